// The operators and functions of the language: how each is written and what it computes.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "orrery/numbers.h"
#include "orrery/rhythm/patterns.h"
#include "orrery/rhythm/sequencer.h"

namespace orrery::fsmd {

// clang-format off
// What a node of an expression's tree does.
enum class Op : std::uint8_t {
  // The value of each of these depends on its one or two operands alone.
  add, subtract, multiply, divide, remainder,
  equal, unequal, less, at_most, greater, at_least,
  both, either, bit_and, bit_or, bit_xor, shift_left, shift_right,
  negate, invert, complement,
  abs, sign, floor, ceil, round, truncate, sqrt, exp, log, log2, pow,
  sin, cos, tan, atan, tanh, min, max, mtof, ftom, atan2,
  // These read something else too, or have more operands.
  constant, variable, table_read, table_size, random_unit, random_below,
  now, sample_rate, random_between, chance, wrap, euclid, call,
  // The first operand of `pick`, `choose` and `degree` is a `list`, or a `table` by its name.
  // A `stored_entry` is the old value in t[i] += 1.
  conditional, stored_entry, list, table, pick, choose, degree,
  // `interpolated` is read(table, position). `bar` is the default for the `over:` of a `play`.
  // An `event` is the pattern that gives a `play` its rhythm.
  interpolated, mix, uniform, bar, pattern, event, span, ms, every, lfo,
  // No expression uses these. They are kept for fsmd/code.h. The machine's opcodes are in
  // bytecode/opcodes.h.
  table_write, emit, print, copy, sum_of_products, product_of_sums, product_of_sums_plus,
  fetch, put, jump, jump_unless, leave, wait, halt,
  // Only a sound has this. The expression's `name` holds a Unit from program/units.h.
  unit,
};
// clang-format on

struct Operator {
  std::string_view spelling;
  Op op;
  int precedence;  // higher binds tighter
};

constexpr int not_precedence = 3;
constexpr int comparison_precedence = 4;
constexpr int prefix_precedence = 11;

// Unlike C, bit operators bind tighter than comparisons, so that x & 1 == 0 means what it says.
inline constexpr Operator infix_operators[] = {
    {"or", Op::either, 1},   {"||", Op::either, 1},     {"and", Op::both, 2},
    {"&&", Op::both, 2},     {"==", Op::equal, 4},      {"!=", Op::unequal, 4},
    {"<", Op::less, 4},      {"<=", Op::at_most, 4},    {">", Op::greater, 4},
    {">=", Op::at_least, 4}, {"|", Op::bit_or, 5},      {"^", Op::bit_xor, 6},
    {"&", Op::bit_and, 7},   {"<<", Op::shift_left, 8}, {">>", Op::shift_right, 8},
    {"+", Op::add, 9},       {"-", Op::subtract, 9},    {"*", Op::multiply, 10},
    {"/", Op::divide, 10},   {"%", Op::remainder, 10}};

inline constexpr Operator prefix_operators[] = {{"not", Op::invert, not_precedence},
                                                {"!", Op::invert, prefix_precedence},
                                                {"-", Op::negate, prefix_precedence},
                                                {"~", Op::complement, prefix_precedence}};

inline constexpr Operator compound_assignments[] = {
    {"+=", Op::add, 0},         {"-=", Op::subtract, 0},    {"*=", Op::multiply, 0},
    {"/=", Op::divide, 0},      {"%=", Op::remainder, 0},   {"**=", Op::pow, 0},
    {"&=", Op::bit_and, 0},     {"|=", Op::bit_or, 0},      {"^=", Op::bit_xor, 0},
    {"<<=", Op::shift_left, 0}, {">>=", Op::shift_right, 0}};

struct Function {
  std::string_view spelling;
  Op op;
  std::size_t arity;
};

inline constexpr Function functions[] = {{"abs", Op::abs, 1},
                                         {"sign", Op::sign, 1},
                                         {"floor", Op::floor, 1},
                                         {"ceil", Op::ceil, 1},
                                         {"round", Op::round, 1},
                                         {"int", Op::truncate, 1},
                                         {"sqrt", Op::sqrt, 1},
                                         {"exp", Op::exp, 1},
                                         {"log", Op::log, 1},
                                         {"log2", Op::log2, 1},
                                         {"pow", Op::pow, 2},
                                         {"sin", Op::sin, 1},
                                         {"cos", Op::cos, 1},
                                         {"tan", Op::tan, 1},
                                         {"atan", Op::atan, 1},
                                         {"tanh", Op::tanh, 1},
                                         {"min", Op::min, 2},
                                         {"max", Op::max, 2},
                                         {"mtof", Op::mtof, 1},
                                         {"ftom", Op::ftom, 1},
                                         {"random", Op::random_below, 1},
                                         {"random", Op::random_unit, 0},
                                         {"random", Op::random_between, 2},
                                         {"chance", Op::chance, 1},
                                         {"wrap", Op::wrap, 3},
                                         {"euclid", Op::euclid, 3},
                                         {"atan2", Op::atan2, 2},
                                         {"mix", Op::mix, 3},
                                         {"uniform", Op::uniform, 2},
                                         {"ms", Op::ms, 1},
                                         {"every", Op::every, 1},
                                         {"lfo", Op::lfo, 3}};

// True unless the value is 0, a denormal, an infinity or a NaN.
inline bool is_normal(double value) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  // Only an exponent of all zeros or all ones has no upper bits left after 1 is added.
  return (((bits >> 52) + 1) & 0x7fe) != 0;
}

// Infinities, NaNs and denormals all become 0, so that no register can be poisoned or slow.
inline double flush_to_zero(double value) {
  return __builtin_expect(is_normal(value), 1) ? value : 0;
}

namespace detail {

// The same as std::floor, which on the oldest x86-64 is a call to the C library.
[[gnu::always_inline]] inline double round_down(double value) {
#if defined(__x86_64__) && !defined(__SSE4_1__)
  if (!(std::abs(value) < 0x1p52)) return value;
  const auto towards_zero = static_cast<double>(static_cast<std::int64_t>(value));
  return towards_zero > value ? towards_zero - 1 : towards_zero;
#else
  return std::floor(value);
#endif
}

constexpr bool names_a_table(Op op) {
  return op == Op::table_read || op == Op::table_size || op == Op::table || op == Op::stored_entry;
}

constexpr bool reads_the_time(Op op) {
  return op == Op::now || (op >= Op::pattern && op <= Op::lfo);
}

}  // namespace detail

[[gnu::always_inline]] inline double shifted(double value, double places) {
  if (places <= 0 && places > -64)
    return static_cast<double>(whole(value) >> -static_cast<int>(places));
  const auto count = static_cast<int>(std::clamp(places, -1000.0, 1000.0));
  if (count <= 0) return static_cast<double>(whole(value) >> std::min(-count, 63));
  const std::uint64_t bits = static_cast<std::uint64_t>(1023 + count) << 52;
  double power_of_two = 0;
  std::memcpy(&power_of_two, &bits, sizeof bits);
  return static_cast<double>(whole(value)) * power_of_two;
}

// True on the hits of the rhythm that [euclid] plays. A negative number of hits swaps hits and
// rests.
inline bool euclid_hits(double steps, double hits, double step) {
  const auto count = static_cast<int>(std::clamp<double>(steps, 0, rhythm::max_steps));
  if (count == 0) return false;
  const rhythm::Euclid pattern(count, static_cast<int>(std::min<double>(std::abs(hits), count)));
  return pattern.hits_at(wrap(whole(step), count)) != (hits <= -1);
}

[[gnu::always_inline]] inline double evaluate_unflushed(Op op, double a, double b) {
  switch (op) {
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::divide: return b == 0 ? 0 : a / b;
    case Op::remainder: return floored_remainder(a, b);
    case Op::equal: return a == b;
    case Op::unequal: return a != b;
    case Op::less: return a < b;
    case Op::at_most: return a <= b;
    case Op::greater: return a > b;
    case Op::at_least: return a >= b;
    case Op::both: return a != 0 && b != 0;
    case Op::either: return a != 0 || b != 0;
    case Op::bit_and: return static_cast<double>(whole(a) & whole(b));
    case Op::bit_or: return static_cast<double>(whole(a) | whole(b));
    case Op::bit_xor: return static_cast<double>(whole(a) ^ whole(b));
    case Op::shift_left: return shifted(a, b);
    case Op::shift_right: return shifted(a, -b);
    case Op::negate: return -a;
    case Op::invert: return a == 0;
    case Op::complement: return static_cast<double>(~whole(a));
    case Op::abs: return std::abs(a);
    case Op::sign: return (a > 0) - (a < 0);
    case Op::floor: return detail::round_down(a);
    case Op::ceil: return std::ceil(a);
    case Op::round: return detail::round_down(a + 0.5);
    case Op::truncate: return std::trunc(a);
    case Op::sqrt: return std::sqrt(a);
    case Op::exp: return std::exp(a);
    case Op::log: return std::log(a);
    case Op::log2: return std::log2(a);
    case Op::pow: return std::pow(a, b);
    case Op::sin: return std::sin(a);
    case Op::cos: return std::cos(a);
    case Op::tan: return std::tan(a);
    case Op::atan: return std::atan(a);
    case Op::atan2: return std::atan2(a, b);
    case Op::tanh: return std::tanh(a);
    case Op::min: return std::min(a, b);
    case Op::max: return std::max(a, b);
    case Op::mtof: return midi_to_hz(a);
    case Op::ftom: return 69 + 12 * std::log2(a / 440);
    default: return a;
  }
}

constexpr bool has_effects(Op op) {
  return op == Op::random_unit || op == Op::random_below || op == Op::random_between ||
         op == Op::chance || op == Op::choose || op == Op::uniform || op == Op::call;
}
constexpr bool is_pure(Op op) { return op < Op::constant; }
[[gnu::always_inline]] inline double evaluate(Op op, double a, double b) {
  return flush_to_zero(evaluate_unflushed(op, a, b));
}

// The operation is Op::wrap or Op::euclid.
inline double evaluate(Op op, double a, double b, double c) {
  return op == Op::euclid
             ? euclid_hits(a, b, c)
             : flush_to_zero(b + floored_remainder(flush_to_zero(a - b), flush_to_zero(c - b)));
}

// These two names were released in 0.1.
inline double tame(double value) { return flush_to_zero(value); }
inline double evaluate_untamed(Op op, double a, double b) { return evaluate_unflushed(op, a, b); }

}  // namespace orrery::fsmd
