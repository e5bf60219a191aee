// An offset that hides a jump of an oscillator's phase, and falls to 0 along a smoothstep. Unlike a
// crossfade, it leaves the level as it is.
#pragma once

#include <algorithm>
#include <cmath>

namespace orrery::dynamics::detail {

class PhaseGlide {
 public:
  static constexpr int samples = 256;

  bool is_over() const { return left_ == 0; }

  // The old phase less the new, in turns.
  void make_up_for(double jump) {
    distance_ = std::remainder(offset() + jump, 1);
    left_ = samples;
  }

  double next() {
    const double turns = offset();
    left_ = std::max(left_ - 1, 0);
    return turns;
  }

 private:
  double offset() const {
    const double t = static_cast<double>(left_) / samples;
    return distance_ * t * t * (3 - 2 * t);
  }

  double distance_ = 0;
  int left_ = 0;
};

}  // namespace orrery::dynamics::detail
