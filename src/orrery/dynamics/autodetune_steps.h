// The coefficients of Autodetune's integration steps, for a run of samples. They depend on the
// inputs alone, and so can be computed four at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "orrery/dynamics/sine.h"
#include "orrery/numbers.h"

namespace orrery::dynamics::detail {

struct AutodetuneSettings {
  double timescale = 0;  // Hz; 0 follows the frequency
  double first_divisor = 1;
  double second_divisor = 1;

  // Half the sum and half the difference of the divisors' reciprocals.
  double mean_speed() const { return (1 / first_divisor + 1 / second_divisor) / 2; }
  double skew() const { return (1 / first_divisor - 1 / second_divisor) / 2; }
};

class AutodetuneSteps {
 public:
  static constexpr int run_length = 64;
  static constexpr double max_coupling = 1e4;
  using PerSample = std::array<double, run_length>;

  int per_sample = 1;
  PerSample turn{};         // how far the centre phase moves in a step, in turns
  PerSample decay{};        // the detuning's factor, e^-h, for a step of h in the equations' time
  PerSample spread_gain{};  // in turns, for each unit of detuning: (1 - e^-h) / 2π

  template <class Sample>
  ORRERY_KERNEL void plan(const Sample* hertz, const Sample* coupling, int count, double per_rate,
                          const AutodetuneSettings& settings) {
    std::copy_n(hertz, count, turn.begin());
    std::copy_n(coupling, count, strength_.begin());
    for (int i = count; i % 4 != 0; ++i) turn[i] = 0;
    Doubles highest{};
    for (int i = 0; i < count; i += 4) {
      const Doubles turns = within(simd::load<Doubles>(&turn[i]) * per_rate, 0.5);
      highest = size_of(turns) > highest ? size_of(turns) : highest;
      simd::store(&turn[i], turns);
    }
    const double own_time = std::min(settings.timescale * per_rate, 0.5);
    per_sample =
        steps_for(std::max({highest[0], highest[1], highest[2], highest[3]}), own_time, settings);

    const double share = 1.0 / per_sample, mean = settings.mean_speed();
    for (int i = 0; i < count; i += 4) {
      const Doubles turns = share * simd::load<Doubles>(&turn[i]);
      const Doubles h =
          two_pi * (settings.timescale > 0 ? Doubles{} + share * own_time : size_of(turns));
      // The Taylor series of 1 - e^-h.
      const Doubles lost =
          h * ((1 - 0.5 * h) + h * h * (1.0 / 6 - (1.0 / 24) * h + (1.0 / 120) * h * h));
      const Doubles width = within(size_of(turns) * mean, 0.25);
      const Doubles c = within(simd::load<Doubles>(&strength_[i]), max_coupling);
      simd::store(&turn[i], turns);
      simd::store(&decay[i], 1 - lost);
      simd::store(&spread_gain[i], lost * (1 / two_pi));
      simd::store(&half_width_[i], 0.5 * width);
      // A sine's mean over the step is its middle value times sinc(π width), here to second order.
      simd::store(&strength_[i], 2 * h * c * (1 - (pi * pi / 6) * width * width));
    }
  }

  // Returns 2 h c |sin(sum)|, averaged over the step. |sin| has a corner at 0. When the frequency
  // divides the sample rate, the steps meet that corner at the same place in every cycle, which
  // would bias the drive if it were not averaged.
  ORRERY_KERNEL double drive(int i, double sum) const {
    double size = std::abs(sum);
    if (const double near = half_width_[i] - size; near > 0)
      size += 0.5 * near * near / half_width_[i];
    return (strength_[i] * size) * sine_over(sum);
  }

 private:
  using Doubles = simd::Doubles;
  static constexpr double longest_step = 0.2;  // radians; a longer step is subdivided
  static constexpr int max_steps = 16;

  ORRERY_KERNEL static Doubles size_of(const Doubles& values) {
    return values < 0 ? -values : values;
  }

  // A NaN fails every comparison, and gives 0.
  ORRERY_KERNEL static Doubles within(const Doubles& values, double limit) {
    const Doubles top = Doubles{} + limit;
    return size_of(values) <= top ? values : values > 0 ? top : values < 0 ? -top : Doubles{};
  }

  static int steps_for(double turns, double own_time, const AutodetuneSettings& settings) {
    const double time = settings.timescale > 0 ? own_time : turns;
    const double divided =
        std::max(time, turns) / std::min(settings.first_divisor, settings.second_divisor);
    return 1 + static_cast<int>(std::min<double>(two_pi * std::max(divided, time) / longest_step,
                                                 max_steps - 1));
  }

  PerSample strength_{};
  PerSample half_width_{};  // half of how far State::sum moves in a step
};

}  // namespace orrery::dynamics::detail
