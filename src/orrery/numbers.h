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

inline double midi_to_hz(double pitch) { return 440 * std::exp2((pitch - 69) / 12); }

}  // namespace orrery
