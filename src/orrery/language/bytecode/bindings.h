// Tracks each variable's place during compilation, and whether its value is constant or invariant.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "orrery/language/bytecode/instruction.h"
#include "orrery/language/bytecode/survey.h"

namespace orrery::fsmd::detail {

// An invariant value is one that no tick can change. Only `set`, an edit, a reset or a new sample
// rate can.
struct Binding {
  Place place;
  bool is_invariant = false;
  std::optional<double> number{};  // if it is a constant
};

class Bindings {
 public:
  Bindings(const Program& program, const Survey& survey) : program_(program), survey_(survey) {
    all_.reserve(program.variables.size());
    for (int variable = 0; variable < static_cast<int>(program.variables.size()); ++variable)
      all_.push_back({{variable}, survey.is_steady_name(variable)});
  }

  Binding& operator[](int variable) { return all_[variable]; }

  // Returns an expression's value if it is a known constant. The parser has already folded plain
  // numbers, but more is known inside an unrolled loop or an inlined function.
  std::optional<double> number_of(const Expression& value) const {
    if (value.op == Op::constant) return value.number;
    if (value.op == Op::bar) return program_.bar();
    if (value.op == Op::variable) return all_[value.name].number;
    if (value.op == Op::table_size && program_.own_table(value.name) != nullptr)
      return program_.own_table(value.name)->size;
    if (!is_pure(value.op)) return std::nullopt;
    const auto first = number_of(value.operands[0]);
    const auto last = first && value.operands.size() > 1 ? number_of(value.operands[1]) : first;
    return last ? std::optional(evaluate(value.op, *first, *last)) : std::nullopt;
  }

  // `is_inlined(function)` tells whether a call would be inlined. Invariant code can make
  // no real calls.
  template <class IsInlined>
  bool is_invariant(const Expression& value, const IsInlined& is_inlined) const {
    return !value.any([&](const Expression& part) {
      if (part.op == Op::variable) return !all_[part.name].is_invariant;
      if (names_a_table(part.op))
        return part.op == Op::stored_entry || !survey_.is_steady_table(part.name);
      if (part.op != Op::call) return has_effects(part.op) || reads_the_time(part.op);
      const Reach& reach = survey_.reach(part.name);
      return reach.is_lively || reach.has_loops || !is_inlined(part.name);
    });
  }

 private:
  const Program& program_;
  const Survey& survey_;
  std::vector<Binding> all_;  // by variable
};

}  // namespace orrery::fsmd::detail
