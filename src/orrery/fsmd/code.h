// A view of a program's compiled code, for C++ callers that look at its size or make a Handover.
// The instructions that a program compiles to may differ from release to release.
#pragma once

#include <vector>

#include "orrery/fsmd/instruction.h"
#include "orrery/language/runtime/datapath.h"

namespace orrery::fsmd {

struct Code : detail::Bytecode {
  std::vector<Instruction> instructions;
  std::vector<Block> blocks;  // by state
  Block loading;
  std::vector<double> memory;

  explicit Code(const Program& program) : Code(detail::Datapath(program)) {}

 private:
  explicit Code(const detail::Datapath& data) : Bytecode(data.code()), memory(data.memory) {
    for (const detail::Instruction& each : Bytecode::instructions)
      instructions.push_back(
          {op_for(each.opcode), each.target, each.a(), each.b(), each.c(), each.d()});
    for (const int begin : states) {
      if (!blocks.empty()) blocks.back().end = begin;
      blocks.push_back({begin, functions.empty() ? invariants : functions[0].address});
    }
    loading.end = states.empty() ? 0 : states[0];
  }

  static Op op_for(detail::Opcode opcode) {
#define ORRERY_CASE(name) \
  case detail::Opcode::name: return Op::name;
    switch (opcode) {
      ORRERY_UNARY_OPCODES(ORRERY_CASE)
      ORRERY_BINARY_OPCODES(ORRERY_CASE)
      ORRERY_CASE(remainder)
      ORRERY_CASE(table_read)
      ORRERY_CASE(table_write)
      ORRERY_CASE(emit)
      ORRERY_CASE(print)
      ORRERY_CASE(call)
      ORRERY_CASE(wait)
      ORRERY_CASE(halt)
      default: return Op::copy;
    }
#undef ORRERY_CASE
  }
};

}  // namespace orrery::fsmd
