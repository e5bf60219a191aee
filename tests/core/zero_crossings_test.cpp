#include "orrery/dynamics/zero_crossings.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

#include "catch.h"
#include "orrery/numbers.h"
#include "orrery/random.h"

namespace orrery::dynamics {
namespace {

TEST_CASE("The rate over a window is half the share of its samples that cross") {
  Random random(2);
  ZeroCrossingRate meter({50, false});
  std::vector<int> crossed;
  double last = 0;
  for (int i = 0, window = 50; i < 400; ++i) {
    if (i == 200) meter.set_method({window = 7, false});
    const double sample = random.between(-1, 1);
    crossed.push_back(sample * last < 0 ? 1 : 0);
    last = sample;
    const int count = std::min(window, i + 1);
    const double expected = 0.5 * std::accumulate(crossed.end() - count, crossed.end(), 0) / count;
    CAPTURE(i);
    REQUIRE(std::abs(meter.next(sample) - expected) < 1e-12);
  }
}

TEST_CASE("Touching zero, or a sample that is not finite, is no crossing") {
  using Limits = std::numeric_limits<double>;
  ZeroCrossingRate meter({8, false});
  for (const double sample : {-1.0, 0.0, -1.0, Limits::quiet_NaN(), -1.0, Limits::infinity(), 0.0})
    CHECK(meter.next(sample) == 0);
  CHECK(meter.next(1) == 0.5 / 8);
}

TEST_CASE("The rate over crossings is a sine's frequency, and falls when the sine stops") {
  for (const int crossings : {1, 4}) {
    constexpr double frequency = 0.0237;
    ZeroCrossingRate meter({crossings, true});
    double worst = 0;
    for (int i = 0; i < 1000; ++i) {
      const double measured = meter.next(std::sin(two_pi * frequency * i + 1));
      if (i > 200) worst = std::max(worst, std::abs(measured / frequency - 1));
    }
    CAPTURE(crossings);
    CHECK(worst < 1e-4);
    for (int i = 0; i < 10000; ++i) meter.next(0);
    CHECK(std::abs(meter.next(0) / (0.5 * crossings / 10000) - 1) < 0.01);
  }
}

}  // namespace
}  // namespace orrery::dynamics
