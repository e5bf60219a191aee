// Parses what can happen within one state: assignments, emits, calls and choices between them.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "orrery/language/syntax/sending_parser.h"

namespace orrery::fsmd::detail {

class ActionParser {
 public:
  TokenReader& in;
  Dialect dialect = Dialect::fsmd;
  ExpressionParser expressions;
  SendingParser sendings;
  int slots = 0;  // the most locals that have been in scope at once

  ActionParser(TokenReader& tokens, Names& names)
      : in(tokens), expressions(in, names), sendings(in, expressions, names), names_(names) {}

  // True if the next token is `word` and acts as a keyword. Words such as `wait` are keywords only
  // where the program does not use them as names of its own.
  bool at_word(std::string_view word) const {
    return in.at(word) && !expressions.scope.declares(word) &&
           !(in.peek(1).is("(") && expressions.scope.function(word));
  }
  bool at_handler() const { return at_word("on") && in.peek(1).kind == Token::Kind::name; }
  bool at_sound() const {
    return dialect == Dialect::live && (at_word("instrument") || at_word("effect")) &&
           in.peek(1).kind == Token::Kind::name;
  }
  bool at_recording() const {
    return dialect == Dialect::live && (at_word("sample") || at_word("samples")) &&
           in.peek(1).kind != Token::Kind::sign;
  }
  bool at_block_end() const {
    return in.at_end() || in.at("end") || in.at("else") || in.at("elseif");
  }
  bool at_action() const { return in.at("emit") || in.peek().kind == Token::Kind::name; }

  // Runs `parse` in a new scope. The locals that it declares go out of scope when it returns.
  template <class Parse>
  auto scoped(Parse&& parse) {
    const std::size_t outer = expressions.scope.locals.size();
    auto parsed = in.nested(parse);
    expressions.scope.locals.resize(outer);
    return parsed;
  }

  int declare_local(const Token& at, std::string name) {
    std::vector<int>& locals = expressions.scope.locals;
    require_room(at, locals.size(), max_locals, "local names at once");
    require_room(at, names_.variables.size(), 4 * max_states, "local names");
    locals.push_back(static_cast<int>(names_.variables.size()));
    names_.variables.push_back(
        {std::move(name), Variable::Kind::local, {}, static_cast<int>(locals.size()) - 1});
    slots = std::max(slots, static_cast<int>(locals.size()));
    return locals.back();
  }

  // Parses actions that happen together, and stops at the first token that cannot start one.
  std::vector<Action> simultaneous() {
    return scoped([&] {
      std::vector<Action> actions;
      while (at_simultaneous()) add_action(actions);
      return actions;
    });
  }
  bool at_simultaneous() const {
    return in.at("if") || (at_action() && !at_word("function") && !at_word("voice") &&
                           !at_handler() && !at_word("pattern") && !at_sound() && !at_recording());
  }

  void add_action(std::vector<Action>& actions) {
    const Token& first = in.peek();
    require_room(first, actions.size(), max_actions, "assignments in one state");
    Action made = action();
    made.line = first.line;
    made.any([&](const Action& later) {
      const auto clashes = [&](const Action& earlier) {
        return earlier.kind == Action::Kind::assign && earlier.name == later.name;
      };
      for (const Action& earlier : actions) {
        if (later.kind == Action::Kind::assign && earlier.any(clashes))
          first.refuse_here(text::quote(names_.variables[later.name].name),
                            " is assigned twice in one state");
      }
      return false;
    });
    actions.push_back(std::move(made));
  }

 private:
  static constexpr std::size_t max_locals = 256;

  Action action() {
    const Token& first = in.peek();
    if (in.accept("emit")) return emission();
    if (in.accept("if")) {
      Action made = multiplexer();
      if (in.at("goto") || in.at("halt") || in.at("when"))
        in.peek().refuse_here(
            "an 'if' in a state holds only assignments and emits: write 'when TEST goto NAME' "
            "after it");
      in.expect_end(first);
      return made;
    }
    if (at_word("print")) {
      in.take();
      return {Action::Kind::print, 0, expressions.values()};
    }
    if (at_word("let")) return definition();
    if (at_word("seed") && !in.peek(1).is("=")) {
      in.take();
      return {Action::Kind::seed, 0, expressions.parse()};
    }
    if (in.at("eca") && in.peek(1).is("(") && !expressions.scope.function("eca"))
      return evolution();
    if (at_word("wait") || at_word("for") || at_word("repeat") || at_word("return") ||
        at_word("play"))
      first.refuse_here(first.shown(),
                        " cannot be among things that happen together, in one state");
    if (at_word("voice") || at_word("function") || at_handler() || at_word("pattern") || at_sound())
      first.refuse_here(first.shown(), " belongs outside any block (is an 'end' missing?)");
    if (!in.peek(1).is("(")) return assignment();
    Action made{Action::Kind::call, 0, expressions.parse(prefix_precedence)};
    if (made.value.op != Op::call)
      first.refuse_here("the value of ", first.shown(), " is not used");
    return made;
  }

  Action multiplexer() {
    Action made{Action::Kind::choice, 0, expressions.parse()};
    in.expect("then");
    made.body = simultaneous();
    if (in.accept("elseif")) {
      made.otherwise.push_back(in.nested([&] { return multiplexer(); }));
    } else if (in.accept("else")) {
      made.otherwise = simultaneous();
    }
    return made;
  }

  Action definition() {
    in.take();
    const Token& name = in.expect_name("a local");
    if (expressions.scope.table(name.text)) name.refuse_here(name.shown(), " is already declared");
    Expression value = in.accept("=") ? expressions.parse() : Expression{};
    return {Action::Kind::define, declare_local(name, std::string(name.text)), std::move(value)};
  }

  Action emission() {
    const Token& tag = sendings.tag("what to emit");
    const auto assigns = [&](const Operator& known) { return in.peek(1).is(known.spelling); };
    if (at_block_end() || in.at("emit") || in.at("if") || in.at("while") || at_word("wait") ||
        at_word("for") || at_word("let") || at_word("repeat") || at_word("play") ||
        in.peek(1).is("=") ||
        std::any_of(std::begin(compound_assignments), std::end(compound_assignments), assigns))
      tag.refuse_here(tag.shown(), " has no value: to send it alone, write 'emit ", tag.text,
                      "()'");
    return sendings.emit(tag);
  }

  Action assignment() {
    const Token& name = in.take();
    const bool is_entry = in.at("[") && expressions.table_named(name);
    if (const auto variable = expressions.scope.variable(name.text); variable && !is_entry) {
      const Variable::Kind kind = names_.variables[*variable].kind;
      if (kind != Variable::Kind::reg && kind != Variable::Kind::local) {
        name.refuse_here(name.shown(), " is not a register, and only those can be assigned");
      }
      return {Action::Kind::assign, *variable, assigned({Op::variable, 0, *variable})};
    }
    const int table = table_to_write(name);
    Expression position = expressions.position();
    return {Action::Kind::store, table, assigned({Op::stored_entry, 0, table}),
            std::move(position)};
  }

  int table_to_write(const Token& name) {
    if (expressions.scope.code == Scope::Code::sound && expressions.scope.table(name.text))
      name.refuse_here("a sound can read a table, but not change it");
    const auto table =
        expressions.scope.declares(name.text) ? expressions.table_named(name) : std::nullopt;
    if (!table && expressions.scope.variable(name.text))
      name.refuse_here(name.shown(), " is not a table");
    if (!table) expressions.scope.unknown(name, true);
    return *table;
  }

  Action evolution() {
    in.take();
    in.expect("(");
    const int table = table_to_write(in.expect_name("a table"));
    expressions.expect_comma();
    Action made{Action::Kind::evolve, table, expressions.parse()};
    in.expect(")");
    return made;
  }

  // Parses an assignment from its operator on, and returns the value to assign. An operator such as
  // '+=' combines `old`, the target's present value, with the right side.
  Expression assigned(Expression old) {
    for (const Operator& known : compound_assignments) {
      if (in.accept(known.spelling))
        return expressions.combine(known.op, std::move(old), expressions.parse());
    }
    in.expect("=");
    return expressions.parse();
  }

  Names& names_;
};

}  // namespace orrery::fsmd::detail
