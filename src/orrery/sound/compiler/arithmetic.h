// Builds the language's operators and functions out of the few opcodes that a sound has.
#pragma once

#include <cmath>

#include "orrery/sound/compiler/graph.h"

namespace orrery::sound::detail {

inline Signal is_zero(Signal x) { return Operands(x, 0.0).apply(Opcode::equal); }
inline Signal is_true(Signal x) { return Operands(x, 0.0).apply(Opcode::unequal); }
inline Signal round_down(Signal x) { return apply(Opcode::floor, x); }
inline Signal round_up(Signal x) { return 0.0 - round_down(0.0 - x); }
inline Signal whole_part(Signal x) { return select(x < 0.0, round_up(x), round_down(x)); }

// Multiplies by the reciprocal where possible, because that is far quicker than dividing.
// The result is exact if the divisor is a power of two, and close enough if the dividend is
// an audio wave.
inline Signal quotient(Signal a, Signal b) {
  if (a.is_wave() && !b.is_wave()) return a * (1.0 / b);
  int exponent = 0;
  const double divisor = b.constant().value_or(0);
  return std::frexp(divisor, &exponent) == 0.5 ? a * (1 / divisor) : a / b;
}

inline Signal remainder_of(Signal a, Signal b) {
  return (a - b * round_down(quotient(a, b))) * is_true(b);
}

inline Signal by_scalar_function(fsmd::Op op, Signal a, Signal b) {
  return a.graph->make(Opcode::function, {a, b}, static_cast<int>(op));
}

inline Signal power(Signal base, Signal exponent) {
  if (base.constant() > 0.0) return apply(Opcode::exp2, exponent * std::log2(*base.constant()));
  const double count = exponent.constant().value_or(0);
  if (count < 1 || count > 8 || count != std::floor(count))
    return by_scalar_function(fsmd::Op::pow, base, exponent);
  Signal product = base;
  for (int done = 1; done < count; ++done) product = product * base;
  return product;
}

// `op` must be pure: its value depends on its operands alone. For a unary `op`, pass
// `a` as `b` too.
inline Signal calculate(fsmd::Op op, Signal a, Signal b) {
  using fsmd::Op;
  if (const auto first = a.constant(), second = b.constant(); first && second)
    return a.graph->constant(fsmd::evaluate(op, *first, *second));
  const auto sine_from = [&](double turns) {
    return apply(Opcode::exact_sine, a * (1 / two_pi) + turns);
  };
  switch (op) {
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::divide: return quotient(a, b);
    case Op::remainder: return remainder_of(a, b);
    case Op::equal: return Operands(a, b).apply(Opcode::equal);
    case Op::unequal: return Operands(a, b).apply(Opcode::unequal);
    case Op::less: return a < b;
    case Op::at_most: return Operands(a, b).apply(Opcode::at_most);
    case Op::greater: return b < a;
    case Op::at_least: return Operands(b, a).apply(Opcode::at_most);
    case Op::both: return is_true(a) * is_true(b);
    case Op::either: return greatest(is_true(a), is_true(b));
    case Op::negate: return 0.0 - a;
    case Op::invert: return is_zero(a);
    case Op::abs: return apply(Opcode::abs, a);
    case Op::sign: return (0.0 < a) - (a < 0.0);
    case Op::floor: return round_down(a);
    case Op::ceil: return round_up(a);
    case Op::round: return round_down(a + 0.5);
    case Op::truncate: return whole_part(a);
    case Op::exp: return apply(Opcode::exp2, a * (1 / std::log(2.0)));
    case Op::pow: return power(a, b);
    case Op::sin: return sine_from(0);
    case Op::cos: return sine_from(0.25);
    case Op::tan: return sine_from(0) / sine_from(0.25);
    case Op::tanh: return apply(Opcode::tanh, a);
    case Op::min: return least(a, b);
    case Op::max: return greatest(a, b);
    case Op::mtof: return 440.0 * apply(Opcode::exp2, (a - 69.0) * (1.0 / 12));
    default: return by_scalar_function(op, a, b);
  }
}

}  // namespace orrery::sound::detail
