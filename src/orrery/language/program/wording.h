// Turns a program's expressions and actions back into text, to label diagrams and patches.
#pragma once

#include <string>
#include <vector>

#include "orrery/language/program/program.h"
#include "orrery/text/words.h"

namespace orrery::fsmd {

// Writes an expression as text. The text is put in parentheses if the expression's operator has a
// lower precedence than `weakest`.
inline std::string to_text(const Expression& expression, const Names& names, int weakest = 0);

namespace detail {

inline std::string operands_text(const Expression& value, const Names& names) {
  std::vector<std::string> given;
  given.reserve(value.operands.size());
  for (const Expression& each : value.operands) given.push_back(to_text(each, names));
  return text::join(given, ", ");
}

}  // namespace detail

inline std::string to_text(const Expression& expression, const Names& names, int weakest) {
  const auto operand = [&](int index, int precedence) {
    return to_text(expression.operands[index], names, precedence);
  };
  const auto grouped = [&](const Operator& op, const std::string& inner) {
    return op.precedence < weakest ? "(" + inner + ")" : inner;
  };
  if (expression.op == Op::constant) return text::spell(expression.number);
  if (expression.op == Op::variable) return names.variables[expression.name].name;
  if (expression.op == Op::table_read)
    return names.tables[expression.name] + "[" + operand(0, 0) + "]";
  if (expression.op == Op::table_size) return "size(" + names.tables[expression.name] + ")";
  if (expression.op == Op::table) return names.tables[expression.name];
  if (expression.op == Op::now) return "now";
  if (expression.op == Op::span) return "span";
  if (expression.op == Op::pattern || expression.op == Op::event) {
    const detail::Pattern& pattern = names.patterns[expression.name];
    return pattern.name.empty() ? '"' + text::join(text::words(pattern.text), " ") + '"'
                                : pattern.name;
  }
  if (expression.op == Op::sample_rate) return "samplerate";
  if (expression.op == Op::list) return "[" + detail::operands_text(expression, names) + "]";
  if (expression.op == Op::pick) return operand(0, 0) + "[" + operand(1, 0) + "]";
  if (expression.op == Op::conditional)
    return grouped({"?", expression.op, 0},
                   operand(0, 1) + " ? " + operand(1, 0) + " : " + operand(2, 0));
  if (expression.op == Op::choose && expression.operands[0].op == Op::list)
    return "choose(" + detail::operands_text(expression.operands[0], names) + ")";
  for (const Operator& op : infix_operators) {
    if (op.op != expression.op) continue;
    const int left = op.precedence + (op.precedence == comparison_precedence);
    return grouped(op, operand(0, left) + " " + std::string(op.spelling) + " " +
                           operand(1, op.precedence + 1));
  }
  for (const Operator& op : prefix_operators) {
    if (op.op != expression.op) continue;
    return grouped(op, std::string(op.spelling) + (op.op == Op::invert ? " " : "") +
                           operand(0, op.precedence));
  }
  std::string call = expression.op == Op::call           ? names.functions[expression.name].name
                     : expression.op == Op::choose       ? "choose"
                     : expression.op == Op::interpolated ? "read"
                                                         : "degree";
  // Drops the tables' names that flowchart/table_arguments.h appends to a function's name.
  call = call.substr(0, call.find(' '));
  for (const Function& function : functions) {
    if (function.op == expression.op) call = function.spelling;
  }
  return call + "(" + detail::operands_text(expression, names) + ")";
}

inline std::string to_text(const Action& action, const Names& names);

inline std::string to_text(const std::vector<Action>& actions, const Names& names,
                           std::string_view separator) {
  std::vector<std::string> each;
  each.reserve(actions.size());
  for (const Action& action : actions) each.push_back(to_text(action, names));
  return text::join(each, separator);
}

namespace detail {

// The tag and the values of an emit or a play.
inline std::string sending_text(const Action& sent, const Names& names) {
  std::vector<std::string> given;
  if (sent.value.op != Op::list) given.push_back(to_text(sent.value, names));
  for (std::size_t i = 0; sent.value.op == Op::list && i < sent.value.operands.size(); ++i) {
    const std::size_t plain = sent.value.operands.size() - sent.names.size();
    given.push_back((i < plain ? "" : sent.names[i - plain] + ": ") +
                    to_text(sent.value.operands[i], names));
  }
  const std::string values = text::join(given, ", ");
  if (sent.name == Action::word_is_tag) return values;
  return names.tags[sent.name] + (values.empty() ? "()" : " " + values);
}

inline std::string play_text(const Action& play, const Names& names) {
  const Expression &over = play.value.operands[0], &reverse = play.value.operands[1];
  return "play " + sending_text(play.body[0], names) +
         (over.op == Op::bar ? "" : ", over: " + to_text(over, names)) +
         (reverse.op == Op::constant && reverse.number == 0
              ? ""
              : ", reverse: " + to_text(reverse, names));
}

}  // namespace detail

inline std::string to_text(const Action& action, const Names& names) {
  const Expression& given = action.value;
  if (detail::is_play(action)) return detail::play_text(action, names);
  if (action.kind == Action::Kind::store) {
    const std::string entry =
        names.tables[action.name] + "[" + to_text(action.position, names) + "] ";
    for (const Operator& op : compound_assignments) {
      if (op.op == given.op && given.operands[0].op == Op::stored_entry)
        return entry + std::string(op.spelling) + " " + to_text(given.operands[1], names);
    }
    return entry + "= " + to_text(given, names);
  }
  std::string value =
      given.op == Op::list ? detail::operands_text(given, names) : to_text(given, names);
  switch (action.kind) {
    case Action::Kind::emit: return "emit " + detail::sending_text(action, names);
    case Action::Kind::seed: return "seed " + value;
    case Action::Kind::evolve: return "eca(" + names.tables[action.name] + ", " + value + ")";
    case Action::Kind::print: return "print " + value;
    case Action::Kind::wait: return "wait " + value;
    case Action::Kind::give: return "return " + value;
    case Action::Kind::call: return value;
    case Action::Kind::choice:
      return "if " + value + " then " + to_text(action.body, names, " ") +
             (action.otherwise.empty() ? "" : " else " + to_text(action.otherwise, names, " ")) +
             " end";
    default: return names.variables[action.name].name + " = " + value;
  }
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
