#include "orrery/dynamics/tenney.h"

#include <array>
#include <cmath>
#include <vector>

#include "catch.h"

namespace orrery::dynamics {
namespace {

TEST_CASE("Tenney's chances grow with age, to the power") {
  for (const double power : {0.0, 1.0, 3.0}) {
    // One draw each leaves nothing owed, so that only the ages differ: 3, 2, 1 and 0.
    Tenney aged(4);
    aged.power = power;
    for (int index = 0; index < 4; ++index) aged.observe(index);
    std::array<double, 4> shares{};
    for (int seed = 0; seed < 10000; ++seed) {
      Tenney tenney = aged;
      tenney.random = Random(seed);
      shares[tenney.draw()] += 1e-4;
    }
    const double sum = std::pow(3, power) + std::pow(2, power) + 1;
    for (int index = 0; index < 3; ++index) {
      CAPTURE(power, index);
      CHECK(std::abs(shares[index] - std::pow(3 - index, power) / sum) < 0.02);  // four deviations
    }
    CHECK(shares[3] == 0);
  }
}

TEST_CASE("A goal above a half gets every other draw, and the rest keep their proportion") {
  Tenney tenney(2);
  tenney.set_goal({16, 3, 1});
  for (int i = 0; i < 4000; ++i) tenney.draw();
  const std::array<double, 3> expected{2000, 1500, 500};
  for (int i = 0; i < 3; ++i) CHECK(std::abs(tenney.counts()[i] - expected[i]) < 80);
}

TEST_CASE("The rarest is the first of those furthest below their goal, and has a goal") {
  Tenney tenney(2);
  tenney.set_goal({0, 1, 1, 2});
  for (const int expected : {1, 3, 2, 3}) {
    REQUIRE(tenney.rarest() == expected);
    tenney.observe(expected);
  }
  CHECK(has(refusal([&] { tenney.observe(4); }), "out of range (0 to 3)"));
  CHECK(has(refusal([&] { tenney.set_goal({0, 1}); }), "at least two"));
  CHECK(tenney.counts() == std::vector<double>{0, 1, 1, 2});
}

TEST_CASE("Tenney draws the same again after a reset") {
  Tenney tenney(7);
  tenney.random = Random(3);
  std::vector<int> first(50), again(50);
  for (int& index : first) index = tenney.draw();
  tenney.reset();
  for (int& index : again) index = tenney.draw();
  CHECK(again == first);
}

}  // namespace
}  // namespace orrery::dynamics
