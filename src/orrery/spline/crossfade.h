// Hides each change to a voice, by crossfading from a snapshot of the sound just before the change:
//
//   out = live + sum of w (old - live),   each w falling to 0 along a smoothstep
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "orrery/spline/wavetable.h"

namespace orrery::spline {

// A voice is rendered in runs of at most this many samples.
constexpr int max_run = 64;

struct Run {
  int count = 0;
  double speed = 0;                                 // not used, but kept for programs that set it
  std::array<std::uint32_t, max_run + 4> phases{};  // count + 1 are used; 2^32 is one cycle
  std::array<float, max_run> samples{};
};

class Crossfade {
 public:
  static constexpr int fade_samples = 192;

  struct Snapshot {
    Table table;
    Band band;
    std::uint32_t phase = 0;
    std::uint32_t step = 0;  // the phase's step in the last sample
    float share = 0;         // the snapshot's share of the mix when it was taken
    int left = 0;            // samples until the fade ends
  };
  using Glow = Snapshot;  // the struct's name in version 0.1

  // Returns a snapshot for the caller to fill. The snapshot takes over `portion` of the live
  // sound's share of the mix. If changes come so fast that no snapshot is free, the oldest is
  // reused, and its last output value is held and faded out.
  Snapshot& add(float portion = 1) {
    const float share = portion * live_share();
    Snapshot& oldest =
        *std::min_element(snapshots_.begin(), snapshots_.end(),
                          [](const Snapshot& a, const Snapshot& b) { return a.left < b.left; });
    if (oldest.left > 0) {
      held_share_ += weight(oldest);
      held_ += weight(oldest) *
               Taps(simd::Counts4{oldest.phase}, oldest.band.bits).read(oldest.table)[0];
    }
    oldest.share = share;
    oldest.left = longest_left_ = fade_samples;
    return oldest;
  }

  // Hides a step in the live sound, by adding an opposite offset that dies away.
  void bridge(float step) { held_ -= step * live_share(); }

  void mix_into(Run& run) {
    if (is_over()) return;
    longest_left_ = std::max(longest_left_ - run.count, 0);
    const auto live = run.samples;
    for (Snapshot& snapshot : snapshots_) {
      if (snapshot.left > 0) mix_snapshot(snapshot, live, run);
    }
    for (int i = 0; i < run.count && is_holding(); ++i) {
      run.samples[i] += held_ - held_share_ * live[i];
      held_ = decayed(held_);
      held_share_ = decayed(held_share_);
    }
  }

 private:
  template <class Real>
  static Real fade(Real samples_left) {
    const Real t = (samples_left > 0 ? samples_left : Real{}) * (1.0F / fade_samples);
    return t * t * (3 - 2 * t);
  }
  static float weight(const Snapshot& snapshot) {
    return snapshot.share * fade(static_cast<float>(snapshot.left));
  }
  static float decayed(float value) { return std::abs(value) > 1e-7F ? value * 0.97F : 0; }
  static double speed_of(std::uint32_t step) {
    return std::abs(static_cast<std::int32_t>(step) * 0x1p-32);
  }

  static void mix_snapshot(Snapshot& snapshot, const std::array<float, max_run>& live, Run& run) {
    // The snapshot follows the voice's phase, unless the pitch has leapt so high that the snapshot
    // would alias. In that case the snapshot keeps its old pitch.
    const double speed = speed_of(run.phases[1] - run.phases[0]);
    const bool follows =
        speed < 1.25 * speed_of(snapshot.step) || !snapshot.band.aliases(speed, 0.55);
    std::array<std::uint32_t, max_run + 4> phases;
    for (int i = 0; i < max_run + 4; ++i)
      phases[i] = snapshot.phase + (follows ? run.phases[i] - run.phases[0] : snapshot.step * i);
    for (int i = 0; i < run.count; i += 4) {
      using simd::Floats4;
      const Floats4 old =
          Taps(simd::load<simd::Counts4>(&phases[i]), snapshot.band.bits).read(snapshot.table);
      const Floats4 left = static_cast<float>(snapshot.left - i) - Floats4{0, 1, 2, 3};
      const Floats4 change = snapshot.share * fade(left) * (old - simd::load<Floats4>(&live[i]));
      simd::store(&run.samples[i], simd::load<Floats4>(&run.samples[i]) + change);
    }
    snapshot.phase = phases[run.count];
    snapshot.step = snapshot.phase - phases[run.count - 1];
    snapshot.left -= run.count;
  }

  float live_share() const {
    float share = 1 - held_share_;
    for (const Snapshot& snapshot : snapshots_) share -= weight(snapshot);
    return share;
  }
  bool is_holding() const { return held_ != 0 || held_share_ != 0; }
  bool is_over() const { return !is_holding() && longest_left_ == 0; }

  // The snapshots lie far apart in memory, so a voice that is not fading reads only these three
  // fields.
  int longest_left_ = 0;  // samples until the last fade ends
  float held_ = 0;        // the offset that is dying away, already weighted
  float held_share_ = 0;
  // A change may need snapshots of two mipmap levels, and the changes of three blocks can be fading
  // at once.
  std::array<Snapshot, 6> snapshots_;
};

using Afterglow = Crossfade;  // the class's name in version 0.1

}  // namespace orrery::spline
