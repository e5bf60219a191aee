// Band-limiting by mipmap. A cycle has a wavetable for each third of an octave, and each table is
// called a level. The frequency sets a blend of two neighbouring levels sample by sample, so the
// frequency may be modulated at any rate.
//
//   harmonics of level L = 2^((L - 1) / 3)      ideal level = 1 + 3 log2(cutoff / frequency)
#pragma once

#include <algorithm>
#include <cmath>

#include "orrery/spline/wavetable.h"

namespace orrery::spline::detail {

constexpr int mip_levels = 32;  // level 0 is silent

inline Band mip_band(int level, int coefficients) {
  const double harmonics = level == 0 ? 0 : std::exp2((level - 1) / 3.0) + 1e-9;
  return Band::of(std::min(static_cast<int>(harmonics), Band::max_harmonics), coefficients);
}

// The fractional level at which a voice reads. Speeds are in cycles a sample.
class MipLevel {
 public:
  // If the level falls by more than this in one sample, the change would be heard as a step.
  static constexpr double leap = 0.5;

  double value() const { return value_; }

  // At 44.1 kHz, a steady tone's harmonics stop between 16.5 and 20.8 kHz.
  void set_rate(double rate) {
    cutoff_ = 0.857 * Band::ceiling(rate);
    slowest_ = HUGE_VAL;
  }

  bool rests_at(double speed) const { return speed >= slowest_ && speed < fastest_; }

  void jump_to(double speed) {
    if (!rests_at(speed)) set(std::round(ideal(speed)));
  }

  // Returns the level for the next sample. The level settles slowly on the nearest whole number,
  // where only one table is needed. A rising frequency pushes the level down at once, to prevent
  // aliasing. A falling frequency pulls the level up at a limited rate, which bounds how many
  // tables can be asked for.
  double next(double speed) const {
    if (rests_at(speed)) return value_;
    const double wanted = ideal(speed);
    const double settled = value_ + std::clamp(std::round(wanted) - value_, -settling, settling);
    return std::min(std::max(settled, std::min(wanted - 0.5, value_ + fastest_rise)), wanted + 0.5);
  }

  void set(double level) {
    if (level == value_ && slowest_ != HUGE_VAL) return;
    value_ = level;
    slowest_ = HUGE_VAL;
    if (level != std::floor(level)) return;
    slowest_ = level == mip_levels - 1 ? 0 : speed_at(level + 0.5);
    fastest_ = level == 0 ? HUGE_VAL : speed_at(level - 0.5);
  }

 private:
  static constexpr double settling = 1.0 / 256;  // levels a sample
  static constexpr double fastest_rise = 1.0 / 16;

  double ideal(double speed) const {
    const auto ratio = static_cast<float>(cutoff_ / std::max(speed, 1e-9));
    return std::clamp<double>(1 + 3 * std::log2(ratio), 0, mip_levels - 1);
  }
  double speed_at(double level) const { return cutoff_ * std::exp2((1 - level) / 3); }

  double cutoff_ = 0.857 * Band::ceiling(44100);
  double value_ = 0;
  double slowest_ = HUGE_VAL;  // the level stays put at speeds from slowest_ to fastest_
  double fastest_ = 0;
};

}  // namespace orrery::spline::detail
