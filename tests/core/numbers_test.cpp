#include "orrery/numbers.h"

#include <cmath>
#include <cstdint>
#include <limits>

#include "catch.h"

namespace orrery {
namespace {

TEST_CASE("Wrapping counts round in both directions") {
  for (int value = -12; value <= 12; ++value) CHECK(wrap(value, 4) == (value + 12) % 4);
  CHECK(wrap(-(std::int64_t{1} << 40), 10) == 4);
}

TEST_CASE("A remainder has the sign of its divisor") {
  for (const double b : {-12.0, -2.5, 0.25, 1.0, 12.0}) {
    for (const double a : {-24.0, -7.5, -1.0, 0.0, 0.75, 5.0, 24.0}) {
      CAPTURE(a, b);
      CHECK(floored_remainder(a, b) == a - b * std::floor(a / b));
    }
  }
  CHECK(floored_remainder(5, 0) == 0);
  CHECK(floored_remainder(0x1p70, 3) == 1);
}

TEST_CASE("What is not finite, or does not fit, becomes 0") {
  using Limits = std::numeric_limits<double>;
  for (const double value : {Limits::infinity(), -Limits::infinity(), Limits::quiet_NaN()}) {
    CHECK(finite_or_zero(value) == 0);
    CHECK(whole(value) == 0);
  }
  CHECK(finite_or_zero(-2.5) == -2.5);
  CHECK(whole(-2.5) == -2);
  CHECK(whole(0x1p63) == 0);
}

TEST_CASE("MIDI pitches are equally tempered from A 440") {
  CHECK(midi_to_hz(69) == 440);
  CHECK(std::abs(midi_to_hz(60) - 261.6256) < 1e-4);
}

}  // namespace
}  // namespace orrery
