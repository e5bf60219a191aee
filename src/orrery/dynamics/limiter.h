// A stereo limiter with no delay. Its envelope rises to a peak at once, holds, and falls slowly.
//
// The knee is the level at which limiting begins, and the room is the distance from there to the
// ceiling. Above the knee, a peak p comes out as knee + room * u / (1 + u), with
// u = (p - knee) / room. So the output stays below the ceiling. Limiting an asymmetric wave makes
// DC. That DC is measured at the output and subtracted from the input.
#pragma once

#include <algorithm>
#include <cmath>

#include "orrery/numbers.h"

namespace orrery::dynamics::detail {

class Limiter {
 public:
  Limiter(double knee, double ceiling) : knee_(knee), room_(ceiling - knee) { set_rate(44100); }

  void set_rate(double rate) {
    dc_step_ = two_pi * 1.25 / rate;
    hold_frames_ = static_cast<int>(0.025 * rate);
    fall_ = 1 - 1 / (0.08 * rate);
  }

  // True if samples with this peak would pass unchanged.
  bool is_idle(double peak) const {
    return peak <= knee_ && envelope_ <= knee_ && std::abs(left_dc_) + std::abs(right_dc_) < 1e-9;
  }

  void rest() { envelope_ = left_dc_ = right_dc_ = 0, gain_ = 1; }

  double limited(double level) const {
    const double excess = (level - knee_) / room_;
    return excess <= 0 ? level : knee_ + room_ * excess / (1 + excess);
  }

  void pass(double& left, double& right) {
    left -= left_dc_ / gain_, right -= right_dc_ / gain_;
    const double level = std::max(std::abs(left), std::abs(right));
    held_for_ = level >= envelope_ ? 0 : std::min(held_for_ + 1, hold_frames_);
    envelope_ = std::max(level, held_for_ < hold_frames_ ? envelope_ : envelope_ * fall_);
    gain_ = envelope_ > knee_ ? limited(envelope_) / envelope_ : 1;
    left *= gain_, right *= gain_;
    left_dc_ += dc_step_ * (gain_ < 1 ? left : -left_dc_);
    right_dc_ += dc_step_ * (gain_ < 1 ? right : -right_dc_);
  }

 private:
  double knee_, room_;
  double dc_step_ = 0, fall_ = 0;
  int hold_frames_ = 0, held_for_ = 0;
  double envelope_ = 0, gain_ = 1;
  double left_dc_ = 0, right_dc_ = 0;  // the DC offsets, at the output's scale
};

}  // namespace orrery::dynamics::detail
