// A program's parts as text again, for the labels of diagrams and patches.
#pragma once

#include <string>
#include <vector>

#include "orrery/fsmd/program.h"
#include "orrery/text/words.h"

namespace orrery::fsmd {

// In parentheses if it binds more weakly than `weakest`.
inline std::string to_text(const Expression& it, const Names& names, int weakest = 0) {
  const auto operand = [&](int index, int precedence) {
    return to_text(it.operands[index], names, precedence);
  };
  const auto grouped = [&](const Operator& op, const std::string& inner) {
    return op.precedence < weakest ? "(" + inner + ")" : inner;
  };
  if (it.op == Op::constant) return text::spell(it.number);
  if (it.op == Op::variable) return names.variables[it.name].name;
  if (it.op == Op::table_read) return names.tables[it.name] + "[" + operand(0, 0) + "]";
  if (it.op == Op::table_size) return "size(" + names.tables[it.name] + ")";
  for (const Operator& op : infix_operators) {
    if (op.op != it.op) continue;
    const int left = op.precedence + (op.precedence == comparison_precedence);
    return grouped(op, operand(0, left) + " " + std::string(op.spelling) + " " +
                           operand(1, op.precedence + 1));
  }
  for (const Operator& op : prefix_operators) {
    if (op.op != it.op) continue;
    return grouped(op, std::string(op.spelling) + (op.op == Op::invert ? " " : "") +
                           operand(0, op.precedence));
  }
  std::string call;
  for (const Function& function : functions) {
    if (function.op == it.op) call = function.spelling;
  }
  std::vector<std::string> given;
  for (const Expression& each : it.operands) given.push_back(to_text(each, names));
  return call + "(" + text::join(given, ", ") + ")";
}

inline std::string to_text(const Action& action, const Names& names) {
  const std::string value = to_text(action.value, names);
  if (action.kind == Action::Kind::emit) return "emit " + names.tags[action.name] + " " + value;
  if (action.kind == Action::Kind::assign) return names.variables[action.name].name + " = " + value;
  return names.tables[action.name] + "[" + to_text(action.position, names) + "] = " + value;
}

// The registers' initial values, as assignments.
inline std::vector<Action> loading_actions(const Program& program) {
  std::vector<Action> actions;
  int index = 0;
  for (const Variable& variable : program.variables) {
    if (variable.kind == Variable::Kind::reg)
      actions.push_back({Action::Kind::assign, index, variable.initial});
    ++index;
  }
  return actions;
}

}  // namespace orrery::fsmd
