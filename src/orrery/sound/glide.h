// Values that move in straight lines. Times are frames, counted on the engine's own clock.
#pragma once

#include <algorithm>

#include "orrery/simd.h"

namespace orrery::sound::detail {

constexpr double never = 1e18;

// A straight line over the frames that are about to be rendered, clamped between `low` and `high`.
struct Ramp {
  double start, slope = 0, low = -never, high = never;

  ORRERY_KERNEL double at(double frame) const {
    return std::min(std::max(start + slope * frame, low), high);
  }
};

inline Ramp steady(double value) { return {value, 0, value, value}; }

struct Glide {
  double from = 0, to = 0;
  double start = 0, length = 1;

  bool is_over(double frame) const { return from == to || frame >= start + length; }

  Ramp after(double frame) const {
    if (is_over(frame)) return steady(to);
    const double slope = (to - from) / length;
    return {from + slope * (frame - start), slope, std::min(from, to), std::max(from, to)};
  }
  double at(double frame) const { return after(frame).at(0); }

  // Starts a glide to `target` at `frame`. If `frames` is 0, the value jumps there.
  void aim(double target, double frame, double frames) {
    if (target != to)
      *this = {frames > 0 ? at(frame) : target, target, frame, std::max(frames, 1.0)};
  }
};

// From 0 to 1 with no corner at either end. A fade in and a fade out of this shape add up to 1.
inline double smoothstep(double share) { return share * share * (3 - 2 * share); }

}  // namespace orrery::sound::detail
