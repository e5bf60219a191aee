// Sines by minimax polynomials, for phases in turns. They are quick, and give the same bits on
// every platform.
#pragma once

#include <cmath>
#include <cstdint>

#include "orrery/simd.h"

namespace orrery::dynamics {

// Returns base + scale sin(2 pi x) / x for |x| <= 1/4. The quotient is accurate to 2.2e-5, and x
// times the quotient gives the sine to within 1e-6. The polynomial is evaluated by Estrin's scheme,
// in which few operations wait for one another.
inline double add_sine_over(double base, double scale, double x) {
  const double y = x * x;
  return (base + scale * (6.2831640443025 - 41.3371423711225 * y)) +
         (scale * (y * y)) * (81.3407688887 - 70.993433283 * y);
}

// sin(2 pi x) / x. Adding -0 changes no number, and so compiles to nothing.
inline double sine_over(double x) { return add_sine_over(-0.0, 1, x); }

// A phase of 2^32 is one turn. The result is accurate to a float's precision.
ORRERY_KERNEL inline simd::Floats sine(const simd::HalfWords& phase) {
  // The half of the circle that lies beyond a quarter turn is mirrored back.
  const auto beyond =
      simd::same_bits<simd::HalfWords>(simd::same_bits<simd::Ints>(phase + 0x40000000U) >> 31);
  const simd::HalfWords folded = (phase ^ beyond) + (beyond & 0x80000001U);
  const simd::Floats x =
      __builtin_convertvector(simd::same_bits<simd::Ints>(folded), simd::Floats) * 0x1p-32F;
  const simd::Floats y = x * x;
  return x * (6.28318516F +
              y * (-41.3416550F + y * (81.6010041F + y * (-76.5497823F + y * 39.5367061F))));
}

// Converts turns to a fixed-point phase. `turns` must lie between -2^31 and 2^31.
inline std::uint32_t fixed_phase(double turns) {
  return static_cast<std::uint32_t>(static_cast<std::int64_t>(turns * 0x1p32));
}

}  // namespace orrery::dynamics
