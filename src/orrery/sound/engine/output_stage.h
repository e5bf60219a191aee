// Keeps the mix safe for loudspeakers: a Butterworth high-pass at 5 Hz, and then a limiter.
#pragma once

#include <algorithm>
#include <cmath>

#include "orrery/dynamics/limiter.h"
#include "orrery/sound/engine/buses.h"

namespace orrery::sound::detail {

class OutputStage {
 public:
  double peak = 0;  // the highest output level since the reader last set this to 0

  void set_rate(double rate) {
    step_ = two_pi * 5 / rate;
    limiter_.set_rate(rate);
  }

  template <class Sample>
  void pass(Bus& mix, Sample* left, Sample* right, int frames) {
    const Pair memory = formulas::abs(band_) + formulas::abs(low_);
    if (!mix.is_used && memory[0] + memory[1] < 1e-9) {
      band_ = low_ = Pair{};
      limiter_.rest();
      std::fill_n(left, frames, 0);
      std::fill_n(right, frames, 0);
      return;
    }
    mix.is_used = true;
    const double loudest = remove_dc(mix, frames);
    if (!limiter_.is_idle(loudest)) {
      for (int t = 0; t < frames; ++t) limiter_.pass(mix.left[t], mix.right[t]);
    }
    peak = std::max(peak, limiter_.limited(loudest));
    std::copy_n(mix.left.begin(), frames, left);
    std::copy_n(mix.right.begin(), frames, right);
  }

 private:
  // High-passes the mix in place with a state-variable filter. Returns the peak of the output.
  double remove_dc(Bus& mix, int frames) {
    const double damping = std::sqrt(2.0), step = step_, keep = 1 - step * damping;
    const double gain = 1 - step * damping / 2;  // gives unity gain at high frequencies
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

  dynamics::detail::Limiter limiter_{0.708, 0.98};  // the knee is at -3 dB
  double step_ = 0;
  Pair band_{}, low_{};
};

}  // namespace orrery::sound::detail
