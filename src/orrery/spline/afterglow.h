// What a voice sounded like just before a change, fading out while the new sound fades in.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "orrery/spline/wavetable.h"

namespace orrery::spline {

// A voice is rendered in runs of at most this many samples.
constexpr int max_run = 64;

struct Run {
  int count = 0;
  double speed = 0;                                 // the highest, in cycles a sample
  std::array<std::uint32_t, max_run + 4> phases{};  // one more than there are samples
  std::array<float, max_run> samples{};
};

class Afterglow {
 public:
  static constexpr int fade_samples = 192;

  struct Glow {
    Table table;
    Band band;
    std::uint32_t phase = 0;
    std::uint32_t step = 0;  // a sample, when it was frozen
    float share = 0;         // of the mix, when it was frozen
    int left = 0;            // samples
  };

  // Gives the place for the caller to put the sound. Changes come once a block at most, so four
  // are enough for the oldest to have gone.
  Glow& add() {
    float share = 1;
    for (const Glow& glow : glows_) share -= weight(glow);
    Glow& oldest = *std::min_element(glows_.begin(), glows_.end(),
                                     [](const Glow& a, const Glow& b) { return a.left < b.left; });
    oldest.share = share + weight(oldest);
    oldest.left = fading_ = fade_samples;
    return oldest;
  }

  void mix_into(Run& run) {
    if (fading_ <= 0) return;
    fading_ -= run.count;
    const auto live = run.samples;
    for (Glow& glow : glows_) {
      if (glow.left <= 0) continue;
      // It follows the voice's pitch, unless that has leapt so high that it would alias.
      const bool follows = !glow.band.aliases(run.speed, 0.55);
      std::array<std::uint32_t, max_run + 4> phases;
      for (int i = 0; i < max_run + 4; ++i)
        phases[i] = glow.phase + (follows ? run.phases[i] - run.phases[0] : glow.step * i);
      for (int i = 0; i < run.count; i += 4) {
        using simd::Floats4;
        const Floats4 old =
            Taps(simd::load<simd::Counts4>(&phases[i]), glow.band.bits).read(glow.table);
        const Floats4 left = static_cast<float>(glow.left - i) - Floats4{0, 1, 2, 3};
        const Floats4 change = glow.share * fade(left) * (old - simd::load<Floats4>(&live[i]));
        simd::store(&run.samples[i], simd::load<Floats4>(&run.samples[i]) + change);
      }
      glow.phase = phases[run.count];
      glow.left -= run.count;
    }
  }

 private:
  template <class Real>
  static Real fade(Real samples_left) {
    const Real t = (samples_left > 0 ? samples_left : Real{}) * (1.0F / fade_samples);
    return t * t * (3 - 2 * t);
  }
  static float weight(const Glow& glow) { return glow.share * fade(static_cast<float>(glow.left)); }

  std::array<Glow, 4> glows_;
  int fading_ = 0;
};

}  // namespace orrery::spline
