// Holopainen's auto-detuning pair of oscillators (his equation 2, with the divisors K).
//
// sin a + sin b = 2 sin((a + b) / 2) cos((a - b) / 2), and only its size matters. So the two
// divided phases are kept as the distances of those half angles from the nearest zero of their
// factor. The lock is then at 0, where a double is exact however close it comes: rounding cannot
// carry it across. Each step is a kick from the drive and an exact glide, which is second order.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "orrery/dynamics/phase_glide.h"
#include "orrery/dynamics/sine.h"
#include "orrery/numbers.h"

namespace orrery::dynamics {

class Autodetune {
 public:
  static constexpr double max_coupling = 1e4;

  struct Settings {
    double timescale = 0;  // Hz; 0 follows the frequency
    double first_divisor = 1;
    double second_divisor = 1;
  };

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
    // Undivided again, the drive must hear the very phases that sound.
    if (redivided && settings.first_divisor == 1 && settings.second_divisor == 1) {
      now_.sum = nearest_zero(now_.centre);
      now_.difference = nearest_zero(now_.spread - 0.25);
    }
  }

  // In radians. If the pair is sounding, the phases that are heard glide there.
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
  static constexpr int run_length = 64;
  static constexpr double longest_step = 0.2;  // radians; longer ones are divided
  static constexpr int max_steps = 16;

  // Phases in turns.
  struct State {
    double centre = 0;  // of the two audible phases
    double spread = 0;  // from the centre to each
    double sum = 0;
    double difference = -0.25;
    double detuning = 0;  // before the kick that is due now
  };

  // The constants of a step at one frequency.
  struct Step {
    int count;          // a sample
    double time;        // in the equations' units
    double turn;        // of the centre
    double fade;        // of the detuning
    double glide;       // of the spread, for each unit of detuning
    double mean, skew;  // of the divisors' reciprocals
    double per_width;   // 1 over how far the sum moves

    // |sin| of the sum, averaged over the step. Its corner, met at the same place in every cycle
    // when the frequency divides the sample rate, would otherwise bias the drive.
    double sum_factor(double sum) const {
      const double width = std::min(std::abs(turn * mean), 0.25);
      const double near = std::max(0.5 * width - std::abs(sum), 0.0);
      return (std::abs(sum) + near * near * per_width) * sine_over(sum) *
             (1 - (pi * pi / 6) * width * width);
    }
  };

  static double nearest_zero(double turns) { return turns - 0.5 * std::nearbyint(2 * turns); }
  static double within(double value, double limit) {
    return std::isnan(value) ? 0 : std::clamp(value, -limit, limit);
  }

  Step step_at(double hertz) const {
    const double turn = within(hertz * per_rate_, 0.5);
    const double time =
        two_pi *
        (settings_.timescale > 0 ? std::min(settings_.timescale * per_rate_, 0.5) : std::abs(turn));
    const double a = 1 / settings_.first_divisor, b = 1 / settings_.second_divisor;
    const double longest = std::max(std::max(time, two_pi * std::abs(turn)) * std::max(a, b), time);
    const int count =
        1 + static_cast<int>(std::min<double>(longest * (1 / longest_step), max_steps - 1));
    const double h = time / count;
    const double lost =
        h * (1 - h / 2 * (1 - h * (1.0 / 3) * (1 - h / 4 * (1 - h * 0.2))));  // 1 - e^-h
    const double width = std::abs(turn / count * (a + b) / 2);
    return {count,
            h,
            turn / count,
            1 - lost,
            lost * (1 / two_pi),
            (a + b) / 2,
            (a - b) / 2,
            1 / std::max(width, 1e-100)};
  }

  template <class Sample>
  void integrate(const Sample* hertz, const Sample* coupling, Sample* detuning, int count) {
    int changes = 0;
    for (int i = 0; i < count; ++i)
      changes += (hertz[i] != hertz[0]) | (coupling[i] != coupling[0]);
    const Step first = step_at(hertz[0]);
    if (changes == 0 && first.count == 1 && first.skew == 0 && kick_share_ == 1) {
      integrate_steadily(first, 2 * first.time * within(coupling[0], max_coupling), detuning,
                         count);
    } else {
      for (int i = 0; i < count; ++i) {
        detuning[i] = static_cast<Sample>(integrate_sample(changes == 0 ? first : step_at(hertz[i]),
                                                           within(coupling[i], max_coupling), i));
      }
    }
    now_.centre -= std::nearbyint(now_.centre);
    now_.spread -= std::nearbyint(now_.spread);
    // Near the lock the equations are linear, so scaling changes nothing that can be heard. It
    // keeps the state from underflowing to a 0 that no coupling could wake it from.
    const double size = std::abs(now_.difference) + std::abs(now_.detuning);
    if (size < 1e-14) {
      now_.difference = size > 0 ? now_.difference * (1e-14 / size) : -1e-14;
      now_.detuning = size > 0 ? now_.detuning * (1e-14 / size) : 0;
    }
    if (std::abs(now_.detuning) < 1e-30) now_.detuning = 0;
  }

  static void keep_near_zero(double& turns) {
    if (__builtin_expect(std::abs(turns) > 0.25, 0)) turns = nearest_zero(turns);
  }

  // Gives the detuning at the sample.
  double integrate_sample(const Step& step, double coupling, int index) {
    State it = now_;
    centres_[index] = fixed_phase(it.centre);
    spreads_[index] = fixed_phase(it.spread);
    double at_sample = 0;
    for (int n = 0; n < step.count; ++n) {
      const double kick = 2 * step.time * coupling * step.sum_factor(it.sum) *
                          std::abs(it.difference) * sine_over(it.difference);
      if (n == 0) at_sample = it.detuning + (kick_share_ - 0.5) * kick;
      const double kicked = it.detuning + kick_share_ * kick;
      const double glide = kicked * step.glide;
      kick_share_ = 1;
      it = {it.centre + step.turn, it.spread + glide,
            it.sum + step.turn * step.mean + glide * step.skew,
            it.difference + step.turn * step.skew + glide * step.mean, kicked * step.fade};
      keep_near_zero(it.sum);
      keep_near_zero(it.difference);
    }
    now_ = it;
    return at_sample;
  }

  // The same for equal divisors and steady inputs. The sum no longer waits for the detuning, and
  // the rest is ordered so that as little as possible waits for the difference.
  template <class Sample>
  void integrate_steadily(const Step step, double strength, Sample* detuning, int count) {
    State it = now_;
    const double divided_glide = step.glide * step.mean;
    const std::uint32_t centre = fixed_phase(it.centre), turn = fixed_phase(step.turn);
    for (int i = 0; i < count; ++i) centres_[i] = centre + turn * i;
    for (int i = 0; i < count; ++i) {
      spreads_[i] = fixed_phase(it.spread);
      const double drive = strength * step.sum_factor(it.sum) * std::abs(it.difference);
      const double shape = sine_over(it.difference);
      it.difference =
          (it.difference + it.detuning * divided_glide) + (drive * divided_glide) * shape;
      const double kicked = it.detuning + drive * shape;
      detuning[i] = static_cast<Sample>(0.5 * (it.detuning + kicked));
      it.spread += kicked * step.glide;
      it.detuning = kicked * step.fade;
      it.sum += step.turn * step.mean;
      keep_near_zero(it.sum);
      keep_near_zero(it.difference);
    }
    it.centre += step.turn * count;
    now_ = it;
  }

  Settings settings_;
  State now_;
  double kick_share_ = 0.5;  // a state that was set has had half of its first kick
  double per_rate_ = 1 / 44100.0;
  bool sounding_ = false;
  std::array<detail::PhaseGlide, 2> glides_;
  simd::Path path_ = simd::best_path();
  std::array<std::uint32_t, run_length> centres_{}, spreads_{};
  std::array<float, run_length> firsts_{}, seconds_{};
};

}  // namespace orrery::dynamics
