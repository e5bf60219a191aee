// Writes bytecode as text, an instruction a line:
//
//   4  y = multiply_add ^w0, k0, y
//
// A variable is shown by its name, a table's entry as t[0], and a constant by its value. The places
// of the frame are w0, w1 and so on. The places of the pool that get written are k0, k1 and so on.
// A ^ marks the result of the instruction before, which is taken without reading the memory.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "orrery/language/bytecode/bytecode.h"
#include "orrery/language/program/program.h"
#include "orrery/text/words.h"

namespace orrery::fsmd::detail {

class Disassembler {
 public:
  Disassembler(const Program& program, const Bytecode& code) : program_(program), code_(code) {
    for (const Instruction& each : code.instructions) {
      if (signature_of(each.opcode).has_result) note_result(each.target);
      if (each.opcode == Opcode::copy_two) note_result(each.b());
    }
  }

  std::string instruction_at(int address) const {
    const Instruction& each = code_.instructions[address];
    const Signature& signature = signature_of(each.opcode);
    std::vector<std::string> operands;
    for (std::size_t i = 0; i < each.operands.size(); ++i) {
      const Operand kind = signature.operands[i];
      if (kind == Operand::none) continue;
      operands.push_back(operands::fits(Place{}, kind)
                             ? place(each.operands[i])
                             : sentence(kind == Operand::address ? "@" : "", each.operands[i]));
    }
    return sentence(signature.has_result ? place(each.target) + " = " : "", signature.name,
                    operands.empty() ? "" : " ", each.is_chained() ? "^" : "",
                    text::join(operands, ", "));
  }

  std::string listing() const {
    std::string text;
    for (int at = 0; at < static_cast<int>(code_.instructions.size()); ++at)
      text += sentence(at, "  ", instruction_at(at), '\n');
    return text;
  }

 private:
  void note_result(int place) {
    if (place >= code_.pool && std::count(results_.begin(), results_.end(), place) == 0)
      results_.push_back(place);
  }

  std::string place(int index) const {
    if (index < code_.span) return program_.variables[index].name;
    if (index == code_.span) return "span";
    if (index == code_.tick_ms) return "tick_ms";
    if (index == code_.now) return "now";
    if (index == code_.sample_rate) return "samplerate";
    if (index >= code_.pool) {
      const auto result = std::find(results_.begin(), results_.end(), index);
      if (result != results_.end()) return sentence('k', result - results_.begin());
      const auto at = static_cast<std::size_t>(index - code_.pool);
      return at < code_.constants.size() ? text::spell(code_.constants[at]) : "-";
    }
    if (index >= code_.frame) return sentence('w', index - code_.frame);
    for (std::size_t table = 0; table < program_.tables.size(); ++table) {
      const OwnTable* own = program_.own_table(table);
      if (own != nullptr && index < code_.tables[table] + own->size)
        return sentence(program_.tables[table], '[', index - code_.tables[table], ']');
    }
    return "(let)";
  }

  const Program& program_;
  const Bytecode& code_;
  std::vector<int> results_;  // the places of the pool that are written
};

}  // namespace orrery::fsmd::detail
