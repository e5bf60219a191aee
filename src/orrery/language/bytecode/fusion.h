// Fuses an instruction with the one before it, where the earlier one only computes its operand.
//
// Going from one instruction to the next costs more than an addition or a multiplication does. The
// joined instruction does the same operations in the same order, so its result is the same.
#pragma once

#include <optional>

#include "orrery/language/bytecode/instruction.h"

namespace orrery::fsmd::detail {

// `first` computes operand a of `second` if `gives_a` is true, and otherwise its operand b.
inline std::optional<Instruction> fused(const Instruction& first, const Instruction& second,
                                        bool gives_a) {
  using O = Opcode;
  const Place a{first.a()}, b{first.b()}, other{gives_a ? second.b() : second.a()};
  const auto are = [&](O earlier, O later) {
    return first.opcode == earlier && second.opcode == later;
  };
  if (are(O::multiply, O::add))
    return gives_a ? instruction(O::multiply_add, a, b, other)
                   : instruction(O::add_product, other, a, b);
  if (are(O::multiply, O::subtract)) {
    return gives_a ? instruction(O::multiply_subtract, a, b, other)
                   : instruction(O::subtract_product, other, a, b);
  }
  if (are(O::multiply, O::multiply)) return instruction(O::multiply_multiply, a, b, other);
  if (are(O::add, O::multiply)) return instruction(O::add_multiply, a, b, other);
  if (are(O::add, O::add)) return instruction(O::add_add, a, b, other);
  if (are(O::subtract, O::multiply)) return instruction(O::subtract_multiply, a, b, other);
  if (are(O::subtract, O::add)) return instruction(O::subtract_add, a, b, other);
  if (are(O::subtract_multiply, O::add))
    return instruction(O::interpolate, a, b, Place{first.c()}, other);
  if (!gives_a) return std::nullopt;
  if (are(O::add, O::remainder)) return instruction(O::add_remainder, a, b, other);
  if (are(O::add, O::subtract)) return instruction(O::add_subtract, a, b, other);
  if (are(O::multiply, O::add_product))
    return instruction(O::add_products, a, b, other, Place{second.c()});
  if (are(O::multiply, O::subtract_product))
    return instruction(O::subtract_products, a, b, other, Place{second.c()});
  return std::nullopt;
}

// Rearranges the instruction so that `place` is its operand a, if that can be done.
inline void bring_to_front(Instruction& in, int place) {
  using O = Opcode;
  auto& [a, b, c, d] = in.operands;
  if (a == place) return;
  const auto rotate_to = [&](O opcode, std::array<int, 4> operands) {
    in.opcode = opcode;
    in.operands = operands;
  };
  if (in.opcode == O::multiply_add && c == place) rotate_to(O::add_product, {c, a, b});
  if (in.opcode == O::add_product && a != place && (b == place || c == place))
    rotate_to(O::multiply_add, {b, c, a});
  if (in.opcode == O::add_products && (c == place || d == place))
    rotate_to(O::add_products, {c, d, a, b});
  for (const O commutes : {O::add, O::multiply, O::add_remainder, O::add_add, O::add_subtract,
                           O::add_multiply, O::multiply_add, O::multiply_subtract,
                           O::multiply_multiply, O::add_products, O::subtract_products}) {
    if (in.opcode == commutes && b == place) std::swap(a, b);
  }
}

}  // namespace orrery::fsmd::detail
