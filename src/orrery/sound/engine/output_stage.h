// Keeps the mix safe for loudspeakers: a Butterworth high-pass at 5 Hz, and then a limiter.
//
// The limiter follows the peak at once, holds it, and lets it fall slowly. Above the knee, a peak p
// comes out as knee + room u / (1 + u), with u = (p - knee) / room. So it needs no delay.
// Limiting a lopsided wave makes DC of its own, which is measured and taken out ahead of the
// limiter.
#pragma once

#include <algorithm>
#include <cmath>

#include "orrery/sound/engine/buses.h"

namespace orrery::sound::detail {

class OutputStage {
 public:
  double peak = 0;  // of what has come out, since whoever shows it last set it to 0

  void set_rate(double rate) {
    step_ = two_pi * 5 / rate;
    hold_frames_ = static_cast<int>(0.025 * rate);
    fall_ = 1 - 1 / (0.08 * rate);
  }

  template <class Sample>
  void pass(Bus& mix, Sample* left, Sample* right, int frames) {
    const Pair memory = formulas::abs(band_) + formulas::abs(low_);
    if (!mix.is_used && memory[0] + memory[1] < 1e-9) {
      band_ = low_ = offset_ = Pair{};
      envelope_ = 0, gain_ = 1;
      std::fill_n(left, frames, 0);
      std::fill_n(right, frames, 0);
      return;
    }
    mix.is_used = true;
    const double loudest = remove_dc(mix, frames);
    if (loudest > knee || envelope_ > knee || std::abs(offset_[0]) + std::abs(offset_[1]) > 1e-9)
      limit(mix, frames);
    peak = std::max(peak, loudest > knee ? limited(loudest) : loudest);
    std::copy_n(mix.left.begin(), frames, left);
    std::copy_n(mix.right.begin(), frames, right);
  }

 private:
  static constexpr double knee = 0.708, room = 0.98 - knee;  // the knee is at -3 dB

  static double limited(double level) {
    const double excess = (level - knee) / room;
    return knee + room * excess / (1 + excess);
  }

  // A state-variable filter. Gives the peak of its output.
  double remove_dc(Bus& mix, int frames) {
    const double damping = std::sqrt(2.0), step = step_, keep = 1 - step * damping;
    const double gain = 1 - step * damping / 2;  // makes it 1 at high frequencies
    Pair band = band_, low = low_, loudest{};
    for (int t = 0; t < frames; ++t) {
      const Pair drive = Pair{mix.left[t], mix.right[t]} - low,
                 high = (drive - damping * band) * gain;
      low += step * band;
      band = keep * band + step * drive;
      loudest = formulas::max(loudest, formulas::abs(high));
      mix.left[t] = high[0];
      mix.right[t] = high[1];
    }
    band_ = band, low_ = low;
    return std::max(loudest[0], loudest[1]);
  }

  void limit(Bus& mix, int frames) {
    for (int t = 0; t < frames; ++t) {
      const Pair in = Pair{mix.left[t], mix.right[t]} - offset_ / gain_;
      const double level = std::max(std::abs(in[0]), std::abs(in[1]));
      held_for_ = level >= envelope_ ? 0 : std::min(held_for_ + 1, hold_frames_);
      envelope_ = std::max(level, held_for_ < hold_frames_ ? envelope_ : envelope_ * fall_);
      gain_ = envelope_ > knee ? limited(envelope_) / envelope_ : 1;
      const Pair out = in * gain_;
      offset_ += step_ / 4 * (gain_ < 1 ? out : -offset_);
      mix.left[t] = out[0];
      mix.right[t] = out[1];
    }
  }

  double step_ = 0, fall_ = 0, envelope_ = 0;
  int hold_frames_ = 0, held_for_ = 0;
  Pair band_{}, low_{};
  Pair offset_{};  // as it would be at the outlets
  double gain_ = 1;
};

}  // namespace orrery::sound::detail
