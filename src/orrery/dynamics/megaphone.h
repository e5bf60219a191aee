// Holopainen's Megaphone: pairs of self-detuning oscillators whose loudness ranks their pitches.
// For each pair i, with j = i + partner:
//
//   θ' = ω + δ - κ sin(θ - φj)      u = α sin(θ / Mu)      δ' = lag (c |u + v| - δ)
//   φ' = ω - δ - κ sin(φ - θj)      v = α sin(φ / Mv)      A' = τ (u² + v² - γ1 A + γ2 Aj)
//   ω  = g(A)                       α = cos ψ              ψ' = drift (A - k ψ)
//
// θ and φ are the pair's two phases, δ is its detuning, A is its envelope and α is its amplitude.
// The function g and the constants are in megaphone_ranking.h.
//
// The oscillators run every sample. Delta, A and psi change slowly, so they are updated once a tick
// (32 samples), from the oscillators' means over that tick.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "orrery/dynamics/megaphone_bank.h"
#include "orrery/numbers.h"
#include "orrery/random.h"

namespace orrery::dynamics {

class Megaphone {
 public:
  static constexpr int tick_samples = 32;
  static constexpr int fade_ticks = 16;

  struct Slow {
    PerPair detuning{};  // delta, in Hz
    PerPair envelope{};  // A
    PerPair slowest{};   // psi
  };

  MegaphoneConstants constants;

  explicit Megaphone(int pairs, simd::Path path = simd::best_path()) : pairs_(pairs) {
    bank_.path = path;
    // The pairs are panned from left to right with equal power, and scaled so that neither output
    // can exceed 1.
    double total = 0;
    for (int i = 0; i < pairs; ++i) total += 2 * (pan_[i] = std::sin(pi / 2 * (i + 0.5) / pairs));
    for (int i = 0; i < pairs; ++i) pan_[i] /= total;
    begin();
  }

  int pairs() const { return pairs_; }
  const Slow& slow() const { return slow_; }
  // Like slow(), but during the fade-out before a restart, returns the state after the restart.
  Slow coming_slow() const {
    if (!restart_due_) return slow_;
    Megaphone next = *this;
    next.begin();
    return next.slow_;
  }
  void set_rate(double rate) { rate_ = rate; }
  void set_seed(std::int64_t seed) {
    seed_ = seed;
    restart();
  }

  // A sounding Megaphone fades out before it restarts.
  void restart() {
    restart_due_ = true;
    if (fade_ == 0) begin();
  }

  // Calls on_pitch(pair, hertz) whenever a pair's pitch changes. Calls on_settled() once no pitch
  // has changed for `constants.patience` seconds.
  template <class Sample, class OnPitch, class OnSettled>
  void render(Sample* left, Sample* right, int count, OnPitch on_pitch, OnSettled on_settled) {
    for (int done = 0; done < count;) {
      if (into_tick_ == 0) start_tick(on_pitch, on_settled);
      const int run = std::min(count - done, tick_samples - into_tick_);
      bank_.render(pairs_, constants.partner % pairs_, left + done, right + done, run);
      for (const int end = done + run; done < end; ++done, ++into_tick_) {
        fade_ = std::clamp(fade_ + (restart_due_ ? -1 : 1), 0, fade_samples);
        const auto gain = static_cast<Sample>(fade_) / fade_samples;
        left[done] *= gain;
        right[done] *= gain;
      }
      if (into_tick_ == tick_samples) end_tick();
    }
  }

 private:
  static constexpr int fade_samples = fade_ticks * tick_samples;

  void begin() {
    Random random(seed_);
    slow_ = {};
    for (int i = 0; i < pairs_; ++i) {
      for (auto& side : bank_.sides) {
        side.phase[i] = fixed_phase(random.unit());
        side.divided[i] = fixed_phase(random.unit());
      }
      slow_.envelope[i] = random.between(0, 2);
      slow_.slowest[i] = random.between(0, two_pi);
      bank_.amplitude[i] = static_cast<float>(std::cos(slow_.slowest[i]));
      bank_.left_gain[i] = static_cast<float>(pan_[pairs_ - 1 - i]);
      bank_.right_gain[i] = static_cast<float>(pan_[i]);
    }
    into_tick_ = 0;
    afresh_ = true;
    restart_due_ = false;
  }

  template <class OnPitch, class OnSettled>
  void start_tick(OnPitch& on_pitch, OnSettled& on_settled) {
    const std::uint64_t changed =
        ranking_.update(slow_.envelope, pairs_, constants, std::exchange(afresh_, false));
    still_seconds_ = changed != 0 ? 0 : still_seconds_ + tick_samples / rate_;
    const bool settled = still_seconds_ >= constants.patience;
    if (!std::exchange(settled_, settled) && settled) on_settled();

    // The limits for speed and coupling add up to less than half a turn a sample, which is the
    // largest step that a fixed-point phase can take.
    const auto speed = [&](double hertz, double limit) {
      return static_cast<float>(std::clamp(hertz / rate_, -limit, limit) * 0x1p32);
    };
    bank_.coupling = speed(constants.coupling, 0.04);
    bank_.sum_size = bank_.sum_energy = {};
    for (int i = 0; i < pairs_; ++i) {
      const double pitch = ranking_.pitches()[i];
      if ((changed >> i & 1) != 0) on_pitch(i, pitch);
      const double stretch = 1 + constants.wobble * std::sin(slow_.slowest[i]);
      bank_.sides[0].speed[i] = speed(pitch + slow_.detuning[i], 0.45);
      bank_.sides[1].speed[i] = speed(pitch - slow_.detuning[i], 0.45);
      bank_.sides[0].per_divisor[i] =
          static_cast<float>(1 / std::max(constants.first_divisor * stretch, 1.0));
      bank_.sides[1].per_divisor[i] =
          static_cast<float>(1 / std::max(constants.second_divisor * stretch, 1.0));
      bank_.amplitude_step[i] =
          (static_cast<float>(std::cos(slow_.slowest[i])) - bank_.amplitude[i]) / tick_samples;
    }
  }

  void end_tick() {
    into_tick_ = 0;
    if (restart_due_ && fade_ == 0) return begin();
    const double seconds = tick_samples / rate_;
    // Integrates x' = rate (drive - loss x) by backward Euler, which is stable for any constants.
    const auto move = [&](double& value, double rate, double drive, double loss) {
      value = std::min((value + seconds * rate * drive) / (1 + seconds * rate * loss), 1e9);
      if (value < 1e-30) value = 0;
    };
    const PerPair envelopes = slow_.envelope;
    for (int i = 0; i < pairs_; ++i) {
      const double leaked = constants.leak * envelopes[(i + constants.partner) % pairs_];
      move(slow_.detuning[i], constants.lag, constants.detune * bank_.sum_size[i] / tick_samples,
           1);
      move(slow_.envelope[i], constants.follow, double{bank_.sum_energy[i]} / tick_samples + leaked,
           constants.decay);
      move(slow_.slowest[i], constants.drift, envelopes[i], constants.relax);
    }
  }

  int pairs_;
  double rate_ = 44100;
  std::int64_t seed_ = 0;
  PerPair pan_{};
  Slow slow_;
  Ranking ranking_;
  OscillatorBank bank_;
  double still_seconds_ = 0;
  int into_tick_ = 0;
  int fade_ = 0;  // the fade's position, from 0 (silent) to fade_samples (full level)
  bool afresh_ = true;
  bool settled_ = false;
  bool restart_due_ = false;
};

}  // namespace orrery::dynamics
