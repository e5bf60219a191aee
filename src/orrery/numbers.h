// Small arithmetic functions and constants that the whole library shares.
#pragma once

#include <cmath>
#include <cstdint>

namespace orrery {

constexpr double pi = 3.14159265358979323846;
constexpr double two_pi = 2 * pi;

// Every whole number up to this one is exact in a single-precision float.
constexpr int largest_exact_count = 1 << 24;

// The remainder from 0 to size - 1, for negative values too.
constexpr int wrap(std::int64_t value, int size) {
  const auto remainder = static_cast<int>(value % size);
  return remainder < 0 ? remainder + size : remainder;
}

inline double finite_or_zero(double value) { return std::isfinite(value) ? value : 0; }

// Truncates towards zero. Returns 0 if the result would not fit in 64 bits.
inline std::int64_t whole(double value) {
  return std::abs(value) < 0x1p63 ? static_cast<std::int64_t>(value) : 0;
}

namespace detail {

// Returns std::fmod(a, b) in bounded time. std::fmod itself can take a step for each bit by which a
// exceeds b, up to 2,000 steps. In units of b's last place, a = x 2^n and b = m. This function
// finds x 2^n mod m by repeated squaring.
inline double bounded_fmod(double a, double b) {
  int a_exponent = 0, b_exponent = 0;
  const double a_mantissa = std::frexp(std::abs(a), &a_exponent);
  const double b_mantissa = std::frexp(std::abs(b), &b_exponent);
  if (a_exponent - b_exponent < 53 || !std::isnormal(a) || !std::isnormal(b))
    return std::fmod(a, b);
  const auto modulus = static_cast<std::int64_t>(b_mantissa * 0x1p53);
  const double reciprocal = 1 / static_cast<double>(modulus);
  // Returns x y mod modulus. The estimated quotient is off by a few at most, so the subtraction is
  // right even though both products overflow.
  const auto times = [&](std::int64_t x, std::int64_t y) {
    using Bits = std::uint64_t;
    const auto quotient =
        static_cast<std::int64_t>(static_cast<double>(x) * static_cast<double>(y) * reciprocal);
    return static_cast<std::int64_t>(static_cast<Bits>(x) * static_cast<Bits>(y) -
                                     static_cast<Bits>(quotient) * static_cast<Bits>(modulus)) %
           modulus;
  };
  const int places = a_exponent - b_exponent;
  std::int64_t power = std::int64_t{1} << (places >> 6);
  for (int bit = 5; bit >= 0; --bit) power = times(power, power) * (1 + (places >> bit & 1));
  const std::int64_t rest = times(power, static_cast<std::int64_t>(a_mantissa * 0x1p53));
  return std::copysign(
      std::ldexp(static_cast<double>(rest < 0 ? rest + modulus : rest), b_exponent - 53), a);
}

}  // namespace detail

// The result has the sign of the divisor, so the remainder of -1 by 12 is 11.
inline double floored_remainder(double a, double b) {
  if (b == 0) return 0;
  const bool integers = static_cast<double>(whole(a)) == a && static_cast<double>(whole(b)) == b;
  const double rest =
      integers ? static_cast<double>(whole(a) % whole(b)) : detail::bounded_fmod(a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

inline double midi_to_hz(double pitch) { return 440 * std::exp2((pitch - 69) / 12); }

}  // namespace orrery
