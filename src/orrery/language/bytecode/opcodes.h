// The machine's instruction set. Each opcode is declared here once, with the kinds of its operands.
// The assembler's checks, the linker, the disassembler and the interpreter's jump table all come
// from this list.
//
// All values live in one array, the memory. A "place" is an index into it.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace orrery::fsmd::detail {

enum class Operand : std::uint8_t {
  none,
  value,    // a place that is read
  slot,     // a place that is written
  range,    // the first of several places; the next operand says how many
  number,   // a plain whole number
  address,  // of an instruction
};

// clang-format off

// These work out the operator or function of the same name in the program's tree.
#define ORRERY_UNARY_OPCODES(X) \
  X(negate) X(invert) X(complement) X(abs) X(sign) X(floor) X(ceil) X(round) X(truncate) \
  X(sqrt) X(exp) X(log) X(log2) X(sin) X(cos) X(tan) X(atan) X(tanh) X(mtof) X(ftom)
#define ORRERY_BINARY_OPCODES(X) \
  X(add) X(subtract) X(multiply) X(divide) X(pow) X(atan2) X(min) X(max) X(shift_left) X(shift_right) \
  X(equal) X(unequal) X(less) X(at_most) X(greater) X(at_least) X(both) X(either)

// X(opcode, whether it writes a result to its target, a, b, c, d)
#define ORRERY_OTHER_OPCODES(X) \
  X(copy,              true,  value,   none,    none,    none)   /* a */ \
  X(copy_two,          true,  value,   slot,    value,   none)   /* a; and then b = c */ \
  X(remainder,         true,  value,   value,   none,    none)   /* a % b */ \
  X(bit_and,           true,  value,   value,   number,  number) /* a >> c & b >> d */ \
  X(bit_or,            true,  value,   value,   number,  number) /* a >> c | b >> d */ \
  X(bit_xor,           true,  value,   value,   number,  number) /* a >> c ^ b >> d */ \
  X(wrap,              true,  value,   value,   value,   none)   /* wrap(a, b, c) */ \
  X(euclid,            true,  value,   value,   value,   none)   /* euclid(a, b, c) */ \
  /* Two or three operations in one instruction: see fusion.h. */ \
  X(add_add,           true,  value,   value,   value,   none)   /* a + b + c */ \
  X(add_subtract,      true,  value,   value,   value,   none)   /* a + b - c */ \
  X(add_multiply,      true,  value,   value,   value,   none)   /* (a + b) * c */ \
  X(add_remainder,     true,  value,   value,   value,   none)   /* (a + b) % c */ \
  X(subtract_add,      true,  value,   value,   value,   none)   /* a - b + c */ \
  X(subtract_multiply, true,  value,   value,   value,   none)   /* (a - b) * c */ \
  X(multiply_add,      true,  value,   value,   value,   none)   /* a * b + c */ \
  X(multiply_subtract, true,  value,   value,   value,   none)   /* a * b - c */ \
  X(multiply_multiply, true,  value,   value,   value,   none)   /* a * b * c */ \
  X(add_product,       true,  value,   value,   value,   none)   /* a + b * c */ \
  X(subtract_product,  true,  value,   value,   value,   none)   /* a - b * c */ \
  X(add_products,      true,  value,   value,   value,   value)  /* a * b + c * d */ \
  X(subtract_products, true,  value,   value,   value,   value)  /* a * b - c * d */ \
  X(interpolate,       true,  value,   value,   value,   value)  /* (a - b) * c + d */ \
  /* Chance. */ \
  X(random_unit,       true,  none,    none,    none,    none)   /* random() */ \
  X(random_below,      true,  value,   none,    none,    none)   /* random(a) */ \
  X(random_between,    true,  value,   value,   none,    none)   /* random(a, b) */ \
  X(chance,            true,  value,   none,    none,    none)   /* chance(a) */ \
  X(seed,              false, value,   none,    none,    none)   /* seed a */ \
  /* Patterns. Operand a is a cursor: a `play`'s position in its cycle. See pattern/cursor.h. */ \
  X(pattern_now,       true,  none,    number,  none,    none)   /* pattern b, at `now` */ \
  X(pattern_at,        true,  range,   number,  number,  none)   /* pattern c, at cursor a */ \
  X(begin_cycle,       false, range,   number,  none,    none)   /* of cursor a */ \
  X(find_event,        true,  range,   number,  number,  none)   /* ticks to c's next event */ \
  X(take_event,        true,  range,   number,  number,  none)   /* its value; sets `span` */ \
  /* Tables. A Pd array is known by its table number. */ \
  X(fetch,             true,  value,   range,   number,  none)   /* b[a] */ \
  X(put,               false, value,   range,   number,  value)  /* b[a] = d */ \
  X(table_size,        true,  none,    number,  none,    none)   /* size(table b) */ \
  X(table_read,        true,  value,   number,  none,    none)   /* table b[a] */ \
  X(table_write,       false, value,   number,  value,   none)   /* table b[a] = c */ \
  X(cubic,             true,  range,   number,  value,   none)   /* a[1] to a[2], at fraction c */ \
  X(evolve,            false, value,   range,   number,  none)   /* eca(b, a) */ \
  X(table_evolve,      false, value,   number,  none,    none)   /* eca(table b, a) */ \
  /* Output. The result is 1, which shows the editor that the line has been reached. */ \
  X(emit,              true,  range,   number,  number,  none)   /* the values a, with tag c */ \
  X(emit_event,        true,  range,   number,  number,  number) /* likewise, with sendings[d] */ \
  X(print,             true,  range,   number,  none,    none)   /* the values a */ \
  /* Control. Only `loop` and `call` can make a program run away, so only they check its work. */ \
  X(jump,              false, address, none,    none,    none)   /* forwards to a */ \
  X(loop,              false, address, none,    none,    none)   /* back to a */ \
  X(unless_equal,      false, value,   value,   address, none)   /* to c, unless a == b */ \
  X(unless_unequal,    false, value,   value,   address, none)   /* to c, unless a != b */ \
  X(unless_less,       false, value,   value,   address, none)   /* to c, unless a < b */ \
  X(unless_at_most,    false, value,   value,   address, none)   /* to c, unless a <= b */ \
  X(call,              true,  range,   number,  address, number) /* c(a), saving d places */ \
  X(leave,             false, value,   none,    none,    none)   /* return a */ \
  X(wait,              false, value,   number,  none,    number) /* for a ticks, in state b, saving d places */ \
  X(end_tick,          false, number,  number,  address, none)   /* of state a; state b, at c, is next */ \
  X(halt,              false, none,    none,    none,    none)   /* stops the voice or the machine */ \
  X(finish,            false, none,    none,    none,    none)   /* see below */
// `finish` ends code that runs outside a tick. In live~ it also ends a voice's body.

#define ORRERY_NAME_ONLY(name) name,
#define ORRERY_NAME_FIRST(name, ...) name,
enum class Opcode : std::uint8_t {
  ORRERY_UNARY_OPCODES(ORRERY_NAME_ONLY)
  ORRERY_BINARY_OPCODES(ORRERY_NAME_ONLY)
  ORRERY_OTHER_OPCODES(ORRERY_NAME_FIRST)
};
#undef ORRERY_NAME_ONLY
#undef ORRERY_NAME_FIRST

struct Signature {
  std::string_view name;
  bool has_result;
  std::array<Operand, 4> operands;
};

#define ORRERY_UNARY(name) {#name, true, {Operand::value}},
#define ORRERY_BINARY(name) {#name, true, {Operand::value, Operand::value}},
#define ORRERY_OTHER(name, result, a, b, c, d) {#name, result, {Operand::a, Operand::b, Operand::c, Operand::d}},
inline constexpr Signature signatures[] = {
  ORRERY_UNARY_OPCODES(ORRERY_UNARY)
  ORRERY_BINARY_OPCODES(ORRERY_BINARY)
  ORRERY_OTHER_OPCODES(ORRERY_OTHER)
};
#undef ORRERY_UNARY
#undef ORRERY_BINARY
#undef ORRERY_OTHER
// clang-format on

constexpr bool is_emit(Opcode opcode) {
  return opcode == Opcode::emit || opcode == Opcode::emit_event;
}

constexpr const Signature& signature_of(Opcode opcode) {
  return signatures[static_cast<int>(opcode)];
}

}  // namespace orrery::fsmd::detail
