#include "orrery/fsmd/gcd.h"

#include <numeric>

#include "catch.h"
#include "orrery/random.h"

TEST_CASE("Euclid's machine halts on the divisor, three ticks a subtraction") {
  orrery::Random random(2);
  for (int trial = 0; trial < 500; ++trial) {
    orrery::fsmd::GcdMachine machine;
    machine.x0 = 1 + random.below(2000);
    machine.y0 = 1 + random.below(2000);
    // The quotients of the division form add up to one more than the subtractions.
    int subtractions = -1;
    for (int a = machine.x0, b = machine.y0; b != 0; std::swap(a %= b, b)) subtractions += a / b;

    int ticks = 0;
    while (machine.tick()) ++ticks;
    REQUIRE(machine.x == std::gcd(machine.x0, machine.y0));
    REQUIRE(machine.y == machine.x);
    REQUIRE(ticks == 3 * subtractions + 3);
  }
}

TEST_CASE("The generator gives SplitMix64's published stream") {
  orrery::Random random(1234567);
  REQUIRE(random.bits() == 6457827717110365317U);
  REQUIRE(random.bits() == 3203168211198807973U);
  random.rewind();
  REQUIRE(random.bits() == 6457827717110365317U);
}
