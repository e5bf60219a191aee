#include "orrery/random.h"

#include <array>
#include <cmath>

#include "catch.h"

namespace orrery {
namespace {

TEST_CASE("The stream is SplitMix64's, and rewinds") {
  Random random;
  CHECK(random.bits() == 0xe220a8397b1dcdaf);
  CHECK(random.bits() == 0x6e789e6aa1b965f4);
  random = Random(1234567);
  CHECK(random.bits() == 6457827717110365317U);
  CHECK(random.bits() == 3203168211198807973U);
  random.rewind();
  CHECK(random.bits() == 6457827717110365317U);
}

TEST_CASE("Each kind of draw has its shares") {
  const std::array<double, 5> weights{0, 0.1, 0, 0.3, 0.1};
  std::array<double, 5> below{}, between{}, weighted{};
  Random random(1);
  for (int i = 0; i < 10000; ++i) {
    below.at(random.below(5)) += 1e-4;
    between.at(static_cast<int>(std::floor(random.between(-2, 3) + 2))) += 1e-4;
    weighted.at(random.weighted(weights)) += 1e-4;
  }
  for (int i = 0; i < 5; ++i) {
    CAPTURE(i);
    CHECK(std::abs(below[i] - 0.2) < 0.016);  // four deviations
    CHECK(std::abs(between[i] - 0.2) < 0.016);
    CHECK(std::abs(weighted[i] - 2 * weights[i]) <= (weights[i] > 0 ? 0.02 : 0));
  }
}

}  // namespace
}  // namespace orrery
