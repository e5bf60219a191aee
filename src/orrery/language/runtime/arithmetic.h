// The operations of the interpreter that take more than a line.
#pragma once

#include <cmath>
#include <cstdint>

#include "orrery/language/program/operations.h"
#include "orrery/random.h"

namespace orrery::fsmd::detail {

// The interpreter writes each fused instruction once, as a formula over any type. With doubles it
// is quick. If that gives no normal number, something may have overflowed on the way. The formula
// is then worked out with this type, which flushes each step as separate instructions would.
struct Flushed {
  double value;

  friend Flushed operator+(Flushed a, Flushed b) { return {flush_to_zero(a.value + b.value)}; }
  friend Flushed operator-(Flushed a, Flushed b) { return {flush_to_zero(a.value - b.value)}; }
  friend Flushed operator*(Flushed a, Flushed b) { return {flush_to_zero(a.value * b.value)}; }
};

template <class Formula, class... Numbers>
[[gnu::always_inline]] inline double fused_result(Formula formula, Numbers... numbers) {
  const double quick = formula(numbers...);
  return __builtin_expect(is_normal(quick), 1) ? quick : formula(Flushed{numbers}...).value;
}

// Gives a % b where that is quick to find, and otherwise a negative number.
[[gnu::always_inline]] inline double quick_remainder(double a, double b) {
  if (a > 0 && a < b) return a;
  // With a whole divisor every step here is exact. If the quotient is off by one, the
  // range test fails.
  const double rest = a - round_down(a * (1 / b)) * b;
  return rest > 0 && rest < b && b == round_down(b) && std::abs(a) + b < 0x1p53 ? rest : -1;
}

// Returns the index of the entry at a position. Positions wrap round the table.
[[gnu::always_inline]] inline int entry_at(double position, int size) {
  return position >= 0 && position < size ? static_cast<int>(position)
                                          : wrap(whole(position), size);
}

// Like the above, but multiplies by Instruction::reciprocal in place of dividing. The quotient is
// then right, or too small by one.
[[gnu::always_inline]] inline int entry_at(double position, int size, std::uint32_t reciprocal) {
  if (!(position >= 0 && position < 0x1p31)) return wrap(whole(position), size);
  const auto entry = static_cast<int>(position);
  if (entry < size) return entry;
  const int rest =
      entry -
      size * static_cast<int>(std::uint64_t{reciprocal} * static_cast<unsigned>(entry) >> 32);
  return rest < size ? rest : rest - size;
}

// The results of these operations are always normal numbers or 0, so they need no flushing.
constexpr bool is_always_tame(Op op) {
  return (op >= Op::equal && op <= Op::either) || op == Op::invert || op == Op::complement ||
         op == Op::abs || op == Op::sign || op == Op::min || op == Op::max;
}

template <Op op>
[[gnu::always_inline]] inline double result_of(double a, double b) {
  return is_always_tame(op) ? evaluate_unflushed(op, a, b) : evaluate(op, a, b);
}

inline double random_below(Random& random, double count) {
  return flush_to_zero(std::floor(random.unit() * std::trunc(count)));
}

inline double random_between(Random& random, double low, double high) {
  const bool are_whole = low == std::floor(low) && high == std::floor(high);
  return flush_to_zero(are_whole ? low + random_below(random, high - low)
                                 : random.between(low, high));
}

}  // namespace orrery::fsmd::detail
