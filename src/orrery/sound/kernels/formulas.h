// Functions of a vector of doubles. They use only +, -, * and /, so they give the same bits on
// every processor and for every width of vector.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "orrery/numbers.h"
#include "orrery/sound/kernels/vectors.h"

namespace orrery::sound::detail {

namespace formulas {

template <class V>
ORRERY_KERNEL inline V all(double value) {
  return value - V{};
}

// min() and max() return `b` if `a` is NaN.
template <class V>
ORRERY_KERNEL inline V min(const V& a, const V& b) {
  return a < b ? a : b;
}
template <class V>
ORRERY_KERNEL inline V max(const V& a, const V& b) {
  return a > b ? a : b;
}
template <class V>
ORRERY_KERNEL inline V clamp(const V& x, double low, double high) {
  return min(max(x, all<V>(low)), all<V>(high));
}

template <class V>
ORRERY_KERNEL inline V abs(const V& x) {
  return simd::same_bits<V>(simd::same_bits<WordsOf<V>>(x) & (~std::uint64_t{0} >> 1));
}

// Adding this constant rounds a double to a whole number, as no bits are left for the fraction.
constexpr double rounder = 0x1.8p52;

// Rounds to the nearest whole number. |x| must be below 2^51.
template <class V>
ORRERY_KERNEL inline V nearest(const V& x) {
  return (x + rounder) - rounder;
}

template <class V>
ORRERY_KERNEL inline V floor(const V& x) {
  const V near = abs(x) < all<V>(0x1p51) ? nearest(x) : x;
  return near - (near > x ? all<V>(1) : V{});
}

// polynomial() is c[0] + c[1] x + c[2] x^2 and so on. It sums the even and the odd terms
// separately, so that the processor can work on both at once.
template <int first = 0, class V, std::size_t count>
ORRERY_KERNEL inline auto every_other_term(const V& square, const std::array<double, count>& c) {
  if constexpr (first + 2 >= count) {
    return c[first];
  } else {
    return c[first] + square * every_other_term<first + 2>(square, c);
  }
}
template <class V, std::size_t count>
ORRERY_KERNEL inline V polynomial(const V& x, const std::array<double, count>& c) {
  const V square = x * x;
  return every_other_term<0>(square, c) + x * every_other_term<1>(square, c);
}

// Taylor's series of 2^x.
template <std::size_t count>
constexpr std::array<double, count> exp2_terms() {
  std::array<double, count> terms{1};
  for (std::size_t k = 1; k < count; ++k)
    terms[k] = terms[k - 1] * 0.693147180559945309417 / static_cast<double>(k);
  return terms;
}

// 2^x from `count` terms of the series. 13 terms are as exact as a double, and 8 are within 1e-8.
template <std::size_t count, class V>
ORRERY_KERNEL inline V exp2(const V& exponent) {
  constexpr auto terms = exp2_terms<count>();
  const V x = clamp(exponent, -1000, 1000), shifted = x + rounder;
  const auto whole_power = (simd::same_bits<WordsOf<V>>(shifted) + 1023) << 52;
  return polynomial(x - (shifted - rounder), terms) * simd::same_bits<V>(whole_power);
}

template <class V>
ORRERY_KERNEL inline V tanh(const V& x) {
  const V growth = exp2<8>(x * 2.885390081777926815);  // e^2x
  return (growth - 1) / (growth + 1);
}

// Taylor's series of sin(2 pi x) / x, in x^2.
constexpr std::array<double, 10> sine_terms() {
  std::array<double, 10> terms{two_pi};
  for (std::size_t k = 1; k < terms.size(); ++k)
    terms[k] = -terms[k - 1] * two_pi * two_pi / static_cast<double>(2 * k * (2 * k + 1));
  return terms;
}

template <class V>
ORRERY_KERNEL inline V exact_sine(const V& cycles) {
  constexpr auto terms = sine_terms();
  const V within = cycles - nearest(cycles);
  const V x = max(min(within, 0.5 - within), -0.5 - within);
  return x * polynomial(x * x, terms);
}

// sin(2 pi cycles), by a minimax fit over a whole cycle. The error is within 1e-7.
template <class V>
ORRERY_KERNEL inline V sine(const V& cycles) {
  constexpr std::array terms{6.28318281818,   -41.3414213634, 81.59618295565,
                             -76.58009097113, 41.20535195158, -12.27119307353};
  const V x = cycles - nearest(cycles);
  return x * polynomial(x * x, terms);
}

// A band-limited step (polyBLEP): z times this polynomial in z^2 goes from -1 to 1 in four frames.
// It was found by linear programming, as the step with the least loss of treble whose spectrum is
// 43 dB down above 0.655 of the sample rate. At 44.1 kHz that is what would alias below 15 kHz.
inline constexpr std::array step_terms{2.786637064, -4.448619681, 4.772678217, -2.809179981,
                                       0.698484381};

// A band-limited sawtooth, which jumps at each whole cycle. `sharpness` is 1 / (the cycles in two
// frames).
template <class V>
ORRERY_KERNEL inline V saw(const V& cycles, const V& sharpness) {
  constexpr auto terms = step_terms;
  const V from_jump = cycles - nearest(cycles);
  const V z = clamp(from_jump * sharpness, -1, 1);
  return (from_jump + from_jump) - z * polynomial(z * z, terms);
}

// The step's integral is a band-limited |z| (polyBLAMP). It equals |z| at z = -1 and z = 1.
constexpr std::array<double, 6> corner_terms() {
  std::array<double, 6> terms{1};
  for (std::size_t k = 1; k < terms.size(); ++k)
    terms[0] -= terms[k] = step_terms[k - 1] / static_cast<double>(2 * k);
  return terms;
}

template <class V>
ORRERY_KERNEL inline V rounding_of_corner(const V& distance) {
  constexpr auto terms = corner_terms();
  const V z = min(distance, all<V>(1));
  return polynomial(z * z, terms) - z;
}

template <class V>
ORRERY_KERNEL inline V triangle(const V& cycles, const V& sharpness, const V& width) {
  const V from_bottom = abs((cycles + 0.25) - nearest(cycles + 0.25));
  const V rounding = rounding_of_corner(from_bottom * sharpness) -
                     rounding_of_corner((0.5 - from_bottom) * sharpness);
  return 4 * (from_bottom + width * rounding) - 1;
}

// tan(pi x), by seven terms of Lambert's continued fraction. x is clamped to 0.49,
// short of the pole.
template <class V>
ORRERY_KERNEL inline V prewarp(const V& cycles_a_frame) {
  constexpr std::array above{135135.0, -17325.0, 378.0, -1.0},
      below{135135.0, -62370.0, 3150.0, -28.0};
  const V x = clamp(cycles_a_frame, 0, 0.49) * pi;
  return x * polynomial(x * x, above) / polynomial(x * x, below);
}

template <class V>
ORRERY_KERNEL inline V ease(const V& share) {
  const V left = 1 - clamp(share, 0, 1);
  return left * left * left;
}

// The weights of four points in Lagrange's cubic, at `t` from 0 to 1 between the middle two.
template <class V>
ORRERY_KERNEL inline std::array<V, 4> cubic_weights(const V& t) {
  const V inner = t * (t - 1) * (1.0 / 6), outer = (t + 1) * (t - 2) * 0.5;
  return {inner * (2 - t), outer * (t - 1), outer * (0 - t), inner * (t + 1)};
}

template <class V>
struct FilterOutputs {
  V band, low;
};

// One frame of Simper's filter. `state` has the currents of its two capacitors. The new state is
// found first, in as few steps as possible, because the next frame has to wait for it. Each output
// is then the mean of a capacitor's old and new states.
template <class V>
ORRERY_KERNEL inline FilterOutputs<V> filter(V* state, const V& x, const V& g, const V& gain) {
  const V twice = gain + gain, second = g * twice, third = g * second;
  const V band = state[0], low = state[1], drive = x - low;
  state[0] = (twice - 1) * band + second * drive;
  state[1] = (low + second * band) + third * drive;
  return {0.5 * (band + state[0]), 0.5 * (low + state[1])};
}

// Marsaglia's xorshift, from 0 to 1. `state` holds its 64 bits, and is never used as a number.
template <class V>
ORRERY_KERNEL inline V noise(V& state) {
  auto bits = simd::same_bits<WordsOf<V>>(state);
  bits ^= bits << 13;
  bits ^= bits >> 7;
  bits ^= bits << 17;
  state = simd::same_bits<V>(bits);
  return simd::same_bits<V>(bits >> 12 | std::uint64_t{0x3ff} << 52) - 1;
}

}  // namespace formulas
}  // namespace orrery::sound::detail
