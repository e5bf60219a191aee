#include "orrery/dynamics/sine.h"

#include <algorithm>
#include <cmath>

#include "catch.h"
#include "orrery/numbers.h"

namespace orrery::dynamics {
namespace {

TEST_CASE("The short polynomial gives the sine within 1e-6") {
  double worst = 0;
  for (int i = -1000; i <= 1000; ++i) {
    const double x = i / 4000.0;
    worst = std::max(worst, std::abs(x * sine_over(x) - std::sin(two_pi * x)));
  }
  CHECK(worst < 1e-6);
}

TEST_CASE("The vector sine is as exact as a float, twice round the circle either way") {
  double worst = 0;
  for (int i = -8000; i < 8000; i += 8) {
    simd::HalfWords phases{};
    for (int lane = 0; lane < 8; ++lane) phases[lane] = fixed_phase((i + lane) / 4000.0);
    const simd::Floats sines = sine(phases);
    for (int lane = 0; lane < 8; ++lane)
      worst = std::max(worst, std::abs(sines[lane] - std::sin(two_pi * (i + lane) / 4000)));
  }
  CHECK(worst < 3e-7);
}

}  // namespace
}  // namespace orrery::dynamics
