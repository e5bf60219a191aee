// One instruction, and the typed operands from which it is built.
#pragma once

#include <array>
#include <cassert>
#include <cstddef>
#include <cstdint>

#include "orrery/language/bytecode/opcodes.h"

namespace orrery::fsmd::detail {

// An index into the memory. Until the code is linked, the pool of constants is at -1, -2 and so on.
struct Place {
  int index = 0;

  Place operator+(int offset) const { return {index < 0 ? index - offset : index + offset}; }
  bool operator==(Place other) const { return index == other.index; }
};

// Stands for an address until the code is linked.
struct Label {
  int number;
};

struct NoOperand {};

struct Instruction {
  Opcode opcode;
  // The index into the interpreter's jump table: twice the opcode, plus one if the instruction is
  // chained. A chained instruction's operand a is the result of the instruction before it, which
  // the interpreter still has at hand.
  std::uint16_t entry = 0;
  int target = 0;
  std::array<int, 4> operands{};  // opcodes.h says what each is
  // For `fetch` and `put`: 2^32 divided by the table's size, so that wrapping round
  // needs no division.
  std::uint32_t reciprocal = 0;

  int a() const { return operands[0]; }
  int b() const { return operands[1]; }
  int c() const { return operands[2]; }
  int d() const { return operands[3]; }
  bool is_chained() const { return entry % 2 != 0; }
};

namespace operands {

constexpr bool fits(Place /*given*/, Operand kind) {
  return kind == Operand::value || kind == Operand::slot || kind == Operand::range;
}
constexpr bool fits(int /*given*/, Operand kind) { return kind == Operand::number; }
constexpr bool fits(Label /*given*/, Operand kind) { return kind == Operand::address; }
constexpr bool fits(NoOperand /*given*/, Operand kind) { return kind == Operand::none; }

constexpr int encode(Place place) { return place.index; }
constexpr int encode(int number) { return number; }
constexpr int encode(Label label) { return label.number; }
constexpr int encode(NoOperand /*none*/) { return 0; }

}  // namespace operands

template <class A = NoOperand, class B = NoOperand, class C = NoOperand, class D = NoOperand>
Instruction instruction(Opcode opcode, A a = {}, B b = {}, C c = {}, D d = {}) {
  using operands::encode, operands::fits;
  [[maybe_unused]] const auto& kinds = signature_of(opcode).operands;
  assert(fits(a, kinds[0]) && fits(b, kinds[1]) && fits(c, kinds[2]) && fits(d, kinds[3]));
  return {opcode, 0, 0, {encode(a), encode(b), encode(c), encode(d)}};
}

}  // namespace orrery::fsmd::detail
