// Holopainen's auto-detuning pair of oscillators (his equation 2, with the divisors K):
//
//   θ1' = ω + δ      θ2' = ω - δ      δ' = c |sin(θ1 / K1) + sin(θ2 / K2)| - δ
//
// A unit of time is 1 / (2π timescale) seconds, so ω = frequency / timescale. By default ω is 1.
// The equations are integrated by Strang splitting, which is of second order. Each step first adds
// the effect of the drive, c |...|, to δ: this is the "kick". The step then solves the equations
// exactly without the drive.
//
// With the divided phases a = θ1 / K1 and b = θ2 / K2, the drive is c times the absolute value of
//
//   sin a + sin b = 2 sin((a + b) / 2) cos((a - b) / 2)
//
// So the state holds each half angle as its distance from the nearest zero of its sine or cosine.
// The pair locks when the drive stays at 0. In this form the lock lies at 0, where a double keeps
// its precision however close it comes, so rounding cannot carry the state across the lock.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "orrery/dynamics/autodetune_steps.h"
#include "orrery/dynamics/phase_glide.h"
#include "orrery/dynamics/sine.h"
#include "orrery/numbers.h"

namespace orrery::dynamics {

class Autodetune {
 public:
  static constexpr double max_coupling = detail::AutodetuneSteps::max_coupling;
  using Settings = detail::AutodetuneSettings;

  template <class Sample>
  struct Block {
    const Sample* hertz;
    const Sample* coupling;
    Sample* first;
    Sample* second;
    Sample* detuning;
    int count;
  };

  void set_rate(double rate) { per_rate_ = 1 / rate; }

  void configure(const Settings& settings) {
    const bool redivided = settings.first_divisor != settings_.first_divisor ||
                           settings.second_divisor != settings_.second_divisor;
    settings_ = settings;
    // When both divisors return to 1, the drive's phases must again equal the audible phases.
    if (redivided && settings.first_divisor == 1 && settings.second_divisor == 1) {
      now_.sum = nearest_zero(now_.centre);
      now_.difference = nearest_zero(now_.spread - 0.25);
    }
  }

  // The phases are in radians. If the pair is sounding, the audible phases glide to the new values.
  void set_state(double first, double second, double detuning) {
    const State old = now_;
    const double a = first / settings_.first_divisor / two_pi;
    const double b = second / settings_.second_divisor / two_pi;
    now_ = {std::remainder((first + second) / (2 * two_pi), 1),
            std::remainder((first - second) / (2 * two_pi), 1), nearest_zero((a + b) / 2),
            nearest_zero((a - b) / 2 - 0.25), detuning};
    kick_share_ = 0.5;
    if (sounding_) {
      const double centre = old.centre - now_.centre, spread = old.spread - now_.spread;
      glides_[0].make_up_for(centre + spread);
      glides_[1].make_up_for(centre - spread);
    }
  }

  template <class Sample>
  void render(const Block<Sample>& block) {
    for (int done = 0; done < block.count; done += run_length) {
      const int count = std::min(block.count - done, run_length);
      integrate(block.hertz + done, block.coupling + done, block.detuning + done, count);
      for (int i = 0; i < count && !(glides_[0].is_over() && glides_[1].is_over()); ++i) {
        const double first = glides_[0].next(), second = glides_[1].next();
        centres_[i] += fixed_phase((first + second) / 2);
        spreads_[i] += fixed_phase((first - second) / 2);
      }
      sounding_ = true;
      simd::run(path_, [&]() ORRERY_KERNEL {
        for (int i = 0; i < count; i += 8) {
          const auto centre = simd::load<simd::HalfWords>(&centres_[i]);
          const auto spread = simd::load<simd::HalfWords>(&spreads_[i]);
          simd::store(&firsts_[i], sine(centre + spread));
          simd::store(&seconds_[i], sine(centre - spread));
        }
      });
      std::copy_n(firsts_.begin(), count, block.first + done);
      std::copy_n(seconds_.begin(), count, block.second + done);
    }
  }

 private:
  static constexpr int run_length = detail::AutodetuneSteps::run_length;

  // Phases in turns, with a = θ1 / K1 and b = θ2 / K2.
  struct State {
    double centre = 0;          // (θ1 + θ2) / 2
    double spread = 0;          // (θ1 - θ2) / 2
    double sum = 0;             // (a + b) / 2, from the nearest zero of its sine
    double difference = -0.25;  // (a - b) / 2, from the nearest zero of its cosine
    double detuning = 0;        // before the kick that is due now
  };

  static double nearest_zero(double turns) { return turns - 0.5 * std::nearbyint(2 * turns); }

  // The hint makes Clang emit a branch. Without a branch, every step would wait for the rounding.
  static void keep_near_zero(double& turns) {
    if (__builtin_expect(std::abs(turns) > 0.25, 0)) turns = nearest_zero(turns);
  }

  // Each step must wait for the previous step's kick, which moves `difference`. With unequal
  // divisors (`is_skewed`), the kick moves `sum` too.
  template <bool is_skewed, class Sample>
  ORRERY_KERNEL void take_steps(Sample* detuning, int count) {
    const int per_sample = steps_.per_sample;
    const double mean = settings_.mean_speed(), skew = settings_.skew();
    State state = now_;
    double kick_share = std::exchange(kick_share_, 1);
    for (int i = 0; i < count; ++i) {
      centres_[i] = fixed_phase(state.centre);
      spreads_[i] = fixed_phase(state.spread);
      const double turn = steps_.turn[i], gain = steps_.spread_gain[i], divided_gain = gain * mean;
      state.centre += turn * per_sample;
      for (int step = 0; step < per_sample; ++step, kick_share = 1) {
        const double drive = kick_share * steps_.drive(i, state.sum);
        const double difference = state.difference, size = std::abs(difference);
        const double kick = (drive * size) * sine_over(difference), kicked = state.detuning + kick;
        if (step == 0)
          detuning[i] = static_cast<Sample>(state.detuning + (kick_share - 0.5) * kick);
        // The difference gains kicked * divided_gain. That product is multiplied out so that it
        // need not wait for the kick, because this dependency chain limits the loop's speed.
        const double unkicked =
            (is_skewed ? difference + turn * skew : difference) + state.detuning * divided_gain;
        state.difference = add_sine_over(unkicked, drive * divided_gain * size, difference);
        state.sum += is_skewed ? turn * mean + kicked * (gain * skew) : turn * mean;
        state.spread += kicked * gain;
        state.detuning = kicked * steps_.decay[i];
        keep_near_zero(state.sum);
        keep_near_zero(state.difference);
      }
    }
    now_ = state;
  }

  template <class Sample>
  void integrate(const Sample* hertz, const Sample* coupling, Sample* detuning, int count) {
    simd::run(path_, [&]() ORRERY_KERNEL {
      steps_.plan(hertz, coupling, count, per_rate_, settings_);
      settings_.skew() == 0 ? take_steps<false>(detuning, count)
                            : take_steps<true>(detuning, count);
    });
    now_.centre -= std::nearbyint(now_.centre);
    now_.spread -= std::nearbyint(now_.spread);
    // Near the lock the equations are linear, so scaling the state up is inaudible. The scaling
    // keeps the state from underflowing to 0, from which no coupling could move it.
    const double size = std::abs(now_.difference) + std::abs(now_.detuning);
    if (size < 1e-14) {
      now_.difference = size > 0 ? now_.difference * (1e-14 / size) : -1e-14;
      now_.detuning = size > 0 ? now_.detuning * (1e-14 / size) : 0;
    }
    if (std::abs(now_.detuning) < 1e-30) now_.detuning = 0;
  }

  Settings settings_;
  State now_;
  detail::AutodetuneSteps steps_;
  // The share of a whole kick that the next step applies. Strang splitting begins with half a kick,
  // so the share is 0.5 after the state is set, and otherwise 1.
  double kick_share_ = 0.5;
  double per_rate_ = 1 / 44100.0;
  bool sounding_ = false;
  std::array<detail::PhaseGlide, 2> glides_;
  simd::Path path_ = simd::best_path();
  std::array<std::uint32_t, run_length> centres_{}, spreads_{};
  std::array<float, run_length> firsts_{}, seconds_{};
};

}  // namespace orrery::dynamics
