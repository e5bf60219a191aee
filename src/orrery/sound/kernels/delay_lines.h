// Reads and writes one note's delay line: a ring buffer that is read with cubic interpolation.
//
// A line is never cleared. Instead, any frame from before the note began reads as 0.
#pragma once

#include <algorithm>

#include "orrery/sound/kernels/formulas.h"
#include "orrery/sound/kernels/pass.h"

namespace orrery::sound::detail {

// Clamps a delay to what the line allows. `frames` may be any value, even NaN.
ORRERY_KERNEL inline double allowed_delay(double frames, const Operation& read,
                                          const DelayLine& line) {
  return frames > read.part ? std::min(frames, line.longest) : read.part;
}

// The four stored frames, and their weights, from which one delayed frame is interpolated.
struct Taps {
  std::int64_t newest;  // how many frames ago
  std::array<double, 4> weights;

  // A delay of under one frame has no newer frame for the cubic, so it is interpolated linearly.
  ORRERY_KERNEL explicit Taps(double delay)
      : newest(std::max<std::int64_t>(static_cast<std::int64_t>(delay) - 1, 0)),
        weights(delay < 1 ? std::array{1 - delay, delay, 0.0, 0.0}
                          : formulas::cubic_weights(delay - static_cast<double>(newest + 1))) {}

  template <class Read>
  ORRERY_KERNEL auto sum(const Read& frames_older) const {
    return (weights[0] * frames_older(0) + weights[1] * frames_older(1)) +
           (weights[2] * frames_older(2) + weights[3] * frames_older(3));
  }
};

// Frame t of the signal that is read or written is at element t * lanes.
template <int lanes>
class Ring {
 public:
  ORRERY_KERNEL Ring(const Player& player, const DelayLine& line)
      : samples_(player.lines + line.offset), mask_(line.mask), made_(player.made) {}

  ORRERY_KERNEL void write(const double* in, int mask, int from, int to) const {
    if (const std::int64_t first = (made_ + from) & mask_;
        mask == Wire::moving && first + (to - from) <= mask_ + 1) {
#pragma GCC unroll 8
      for (std::ptrdiff_t t = 0; t < to - from; ++t) samples_[first + t] = in[(from + t) * lanes];
    } else {
      for (int t = from; t < to; ++t) samples_[(made_ + t) & mask_] = in[t * lanes & mask];
    }
  }

  ORRERY_KERNEL double read(const Taps& taps, int t) const {
    const std::int64_t newest = made_ + t - taps.newest;
    return taps.sum([&](int older) ORRERY_KERNEL {
      return newest >= older ? samples_[(newest - older) & mask_] : 0.0;
    });
  }

  // Reads a vector at a time wherever the frames are contiguous in the ring.
  template <class V>
  ORRERY_KERNEL void read(const Taps& taps, double* out, int from, int to) const {
    for (int t = from; t < to;) {
      const std::int64_t oldest = made_ + t - taps.newest - 3;
      const auto in_a_row = static_cast<int>(
          oldest < 0 ? 0 : std::min<std::int64_t>(to - t, mask_ - 2 - (oldest & mask_)));
      if (in_a_row < width_of<V>) {
        out[t * lanes] = read(taps, t), ++t;
        continue;
      }
      const double* place = samples_ + (oldest & mask_) + 3;
      double* next = out + t * lanes;
      t += in_a_row - in_a_row % width_of<V>;
      for (; next < out + t * lanes; next += width_of<V> * lanes, place += width_of<V>) {
        const V values =
            taps.sum([&](int older) ORRERY_KERNEL { return simd::load<V>(place - older); });
        for (int i = 0; i < width_of<V>; ++i) next[i * lanes] = values[i];
      }
    }
  }

 private:
  double* samples_;
  std::int64_t mask_, made_;
};

}  // namespace orrery::sound::detail
