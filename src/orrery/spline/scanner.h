// The place among the keys in scan mode, where a position signal chooses the place. The signal is
// read every 64 samples, whatever the block size, and the readings are joined by straight lines.
#pragma once

#include <algorithm>
#include <cmath>

namespace orrery::spline::detail {

class Scanner {
 public:
  static constexpr int interval = 64;  // samples

  // The place, measured in keys.
  double place() const { return target_ - slope_ * left_; }
  bool has_arrived() const { return left_ == 0; }

  void glide_to(double target) { head_for(target, (target - place()) / interval); }
  void jump_to(double target) { head_for(target, 0); }
  void advance(int samples) { left_ -= samples; }

  // Returns the number of samples until the scanner reaches its target, or leaves the segment that
  // starts at this key.
  int samples_within(double key) const {
    if (slope_ == 0) return left_;
    const double room = ((slope_ > 0 ? key + 1 : key) - place()) / slope_;
    return static_cast<int>(std::clamp<double>(std::ceil(room), 1, left_));
  }

 private:
  void head_for(double target, double slope) {
    target_ = target;
    slope_ = slope;
    left_ = interval;
  }

  double target_ = 0;
  double slope_ = 0;  // keys a sample
  int left_ = 0;      // samples until the target is reached
};

}  // namespace orrery::spline::detail
