// A phase offset that hides a jump in an oscillator's phase. The offset falls to 0 along a
// smoothstep. Unlike a crossfade, a glide leaves the level unchanged.
#pragma once

#include <algorithm>
#include <cmath>

namespace orrery::dynamics::detail {

class PhaseGlide {
 public:
  static constexpr int samples = 256;

  bool is_over() const { return left_ == 0; }

  // `jump` is the old phase minus the new phase, in turns.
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
