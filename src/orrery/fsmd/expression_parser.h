// Parses expressions by precedence climbing, looks up their names and folds what is constant.
#pragma once

#include <algorithm>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "orrery/fsmd/program.h"
#include "orrery/fsmd/token_reader.h"

namespace orrery::fsmd {

inline std::optional<int> index_of(const std::vector<std::string>& all, std::string_view name) {
  const auto found = std::find(all.begin(), all.end(), name);
  if (found == all.end()) return std::nullopt;
  return static_cast<int>(found - all.begin());
}

class ExpressionParser {
 public:
  ExpressionParser(TokenReader& in, const Names& names) : in_(in), names_(names) {}

  Expression parse(int weakest = 1) {
    return in_.nested([&] {
      Expression left = operand();
      bool compared = false;
      for (const Operator* op = find(infix_operators); op != nullptr && op->precedence >= weakest;
           op = find(infix_operators)) {
        if (op->precedence == comparison_precedence && std::exchange(compared, true)) {
          in_.peek().blame("comparisons cannot be chained: join them with 'and'");
        }
        in_.take();
        left = combine(op->op, std::move(left), parse(op->precedence + 1));
      }
      return left;
    });
  }

  // The [position] after a table's name.
  Expression position() {
    in_.expect("[");
    Expression parsed = parse();
    in_.expect("]");
    return parsed;
  }

  [[noreturn]] void unknown(const Token& name) const {
    if (text::starts_with(name.text, "in") && text::to_number(name.text.substr(2))) {
      name.blame("there is no signal ", name.shown(), ": give the box more with its flag -in");
    }
    std::vector<std::string_view> known;
    for (const Variable& variable : names_.variables) known.emplace_back(variable.name);
    known.insert(known.end(), names_.tables.begin(), names_.tables.end());
    known.insert(known.end(), std::begin(keywords), std::end(keywords));
    const std::string hint = text::suggestion(name.text, known);
    name.blame("unknown name ", name.shown(),
               hint.empty() ? " (declare it first with 'reg', 'param' or 'table')" : hint);
  }

 private:
  template <std::size_t count>
  const Operator* find(const Operator (&operators)[count]) const {
    for (const Operator& known : operators) {
      if (in_.at(known.spelling)) return &known;
    }
    return nullptr;
  }

  // Moves its operands, as copying them would make a long sum take quadratic time.
  template <class... Operands>
  Expression combine(Op op, Operands... operands) const {
    Expression made{op};
    made.operands.reserve(sizeof...(operands));
    (made.operands.push_back(std::move(operands)), ...);
    bool constant = is_pure(op);
    for (const Expression& part : made.operands) {
      made.depth = std::max(made.depth, part.depth + 1);
      constant = constant && part.op == Op::constant;
    }
    if (made.depth > max_nesting) {
      in_.peek().blame("the expression is too long (at most ", max_nesting, " operations deep)");
    }
    if (!constant) return made;
    return {Op::constant, evaluate(op, made.operands.front().number, made.operands.back().number)};
  }

  Expression operand() {
    if (const Operator* prefix = find(prefix_operators)) {
      in_.take();
      return combine(prefix->op, parse(prefix->precedence));
    }
    if (in_.accept("(")) {
      Expression inner = parse();
      in_.expect(")");
      return inner;
    }
    const Token& token = in_.take();
    if (token.kind == Token::Kind::number) return {Op::constant, token.number};
    if (token.kind != Token::Kind::name) {
      token.blame("expected a number, a name or '(', found ", token.shown());
    }
    if (in_.accept("(")) return call(token);
    if (const auto variable = names_.find_variable(token.text)) return {Op::variable, 0, *variable};
    if (const auto table = index_of(names_.tables, token.text)) {
      Expression read = combine(Op::table_read, position());
      read.name = *table;
      return read;
    }
    if (token.text == "pi") return {Op::constant, pi};
    unknown(token);
  }

  Expression table_size() {
    const Token& name = in_.expect_name("a table");
    const auto table = index_of(names_.tables, name.text);
    if (!table) name.blame(name.shown(), " is not a table");
    in_.expect(")");
    return {Op::table_size, 0, *table};
  }

  Expression call(const Token& name) {
    if (name.text == "size") return table_size();
    std::vector<Expression> given;
    while (!in_.accept(")")) {
      if (!given.empty() && !in_.accept(",")) {
        in_.peek().blame("expected ',' or ')', found ", in_.peek().shown(),
                         in_.at_end() ? " (in a message box, a comma needs a backslash)" : "");
      }
      given.push_back(parse());
    }
    if (name.text == "clip") {
      if (given.size() != 3) name.blame("'clip' takes 3 values, not ", given.size());
      return combine(Op::min, combine(Op::max, given[0], given[1]), given[2]);
    }
    std::optional<std::size_t> arity;
    for (const Function& function : functions) {
      if (!name.is(function.spelling)) continue;
      arity = arity.value_or(function.arity);
      if (function.arity != given.size()) continue;
      if (given.empty()) return {function.op};
      if (given.size() == 1) return combine(function.op, std::move(given[0]));
      return combine(function.op, std::move(given[0]), std::move(given[1]));
    }
    if (arity)
      name.blame(name.shown(), " takes ", *arity, *arity == 1 ? " value" : " values", ", not ",
                 given.size());
    std::vector<std::string_view> known{"size", "clip"};
    for (const Function& function : functions) known.push_back(function.spelling);
    name.blame("unknown function ", name.shown(), text::suggestion(name.text, known));
  }

  TokenReader& in_;
  const Names& names_;
};

}  // namespace orrery::fsmd
