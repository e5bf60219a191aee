// Small arithmetic that every subject needs.
#pragma once

#include <cmath>
#include <cstdint>

namespace orrery {

constexpr double pi = 3.14159265358979323846;
constexpr double two_pi = 2 * pi;

// Every whole number up to here is exact in a single-precision float.
constexpr int largest_exact_count = 1 << 24;

// The remainder from 0 to size - 1, for negative values too.
constexpr int wrap(std::int64_t value, int size) {
  const auto remainder = static_cast<int>(value % size);
  return remainder < 0 ? remainder + size : remainder;
}

inline double finite_or_zero(double value) { return std::isfinite(value) ? value : 0; }

// The whole part, or 0 if it does not fit.
inline std::int64_t whole(double value) {
  return std::abs(value) < 0x1p63 ? static_cast<std::int64_t>(value) : 0;
}

// Has the sign of the divisor, so that -1 % 12 is 11.
inline double floored_remainder(double a, double b) {
  if (b == 0) return 0;
  const bool integers = static_cast<double>(whole(a)) == a && static_cast<double>(whole(b)) == b;
  const double rest = integers ? static_cast<double>(whole(a) % whole(b)) : std::fmod(a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

inline double midi_to_hz(double pitch) { return 440 * std::exp2((pitch - 69) / 12); }

}  // namespace orrery
