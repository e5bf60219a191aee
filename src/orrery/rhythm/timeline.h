// Converts between times and positions in the music, at a steady tempo or in a tempo glide. Every
// time is worked out from the last change, so no error adds up from step to step.
#pragma once

#include <algorithm>
#include <cmath>

namespace orrery::rhythm {

// Times are in milliseconds, positions in steps, and speeds in steps a millisecond.
class Timeline {
 public:
  explicit Timeline(double speed) : from_(speed), to_(speed) {}

  double speed_at(double time) const {
    return time - time_ >= glide_ ? to_ : from_ + slope() * std::max(time - time_, 0.0);
  }

  double position_at(double time) const {
    const double gliding = std::clamp(time - time_, 0.0, glide_);
    return position_ + gliding * (from_ + slope() * gliding / 2) + (time - time_ - gliding) * to_;
  }

  double time_of(double position) const {
    const double ahead = position - position_, glided = glide_ * (from_ + to_) / 2;
    if (ahead >= glided) return time_ + glide_ + (ahead - glided) / to_;
    if (ahead <= 0) return time_ + ahead / from_;
    return time_ + 2 * ahead / (from_ + std::sqrt(from_ * from_ + 2 * slope() * ahead));
  }

  // Puts this position at this time. A tempo glide that is under way continues.
  void place(double time, double position) {
    from_ = speed_at(time);
    glide_ = std::max(glide_ - (time - time_), 0.0);
    time_ = time;
    position_ = position;
  }

  // Adds `steps` to the position at every time.
  void shift(double steps) { position_ += steps; }

  void change_speed(double time, double speed, double glide = 0) {
    place(time, position_at(time));
    if (glide == 0) from_ = speed;
    to_ = speed;
    glide_ = glide;
  }

 private:
  double slope() const { return glide_ > 0 ? (to_ - from_) / glide_ : 0; }

  double time_ = 0, position_ = 0;
  double from_, to_;
  double glide_ = 0;
};

}  // namespace orrery::rhythm
