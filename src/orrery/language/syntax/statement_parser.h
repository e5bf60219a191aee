// Parses statements and the actions of a state. `for` and `repeat` become `while`.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "orrery/language/syntax/action_parser.h"

namespace orrery::fsmd {

struct Statement {
  enum class Kind { act, loop, choice, leave, halt };
  Kind kind;
  std::vector<Action> actions{};
  Expression condition{};
  std::vector<Statement> body{};
  std::vector<Statement> otherwise{};  // the else branch; an `elseif` is a choice nested in it
  Origin origin{};
};

namespace detail {

class StatementParser : public ActionParser {
 public:
  using Block = std::vector<Statement>;
  using ActionParser::ActionParser;

  bool in_function = false;
  int waits = 0;  // the waits parsed so far; each is a state of a timed program

  // Parses one statement and adds it to `block`. A `for` or a `repeat` adds two: one that sets up
  // the counter, and the loop itself.
  void add_statement(Block& block) {
    const Token& first = in.peek();
    const std::size_t start = in.position();
    if (expressions.scope.code == Scope::Code::sound) refuse_what_no_sound_can_do();
    if (in.accept("halt")) return block.push_back({Statement::Kind::halt});
    if (in.accept("break")) {
      if (loops_ == 0) first.refuse_here("'break' is outside any 'while', 'for' or 'repeat'");
      return block.push_back({Statement::Kind::leave});
    }
    if (at_word("for") || at_word("repeat")) return add_counting_loop(block);
    Statement made = statement();
    made.origin.whole = in.fingerprint(start);
    block.push_back(std::move(made));
  }

  Block block() {
    return scoped([&] {
      Block made;
      while (!at_block_end()) add_statement(made);
      return made;
    });
  }

 private:
  // Makes a statement that will become a state, and counts it against the limit on states. The
  // count includes two more states that lowering adds: the first, which loads the registers, and
  // the last, which halts.
  Statement begin(Statement::Kind kind, std::size_t start) {
    const Token& first = in.tokens()[start];
    require_room(first, 2 + states_++, max_states, "states");
    Statement made{kind};
    made.origin = {first.line, in.fingerprint(start, start + (first.is("emit") ? 2 : 1)),
                   in.fingerprint(start)};
    return made;
  }

  Statement statement() {
    const Token& first = in.peek();
    const std::size_t start = in.position();
    if (in.accept("if")) {
      Statement made = choice(start);
      in.expect_end(first);
      return made;
    }
    if (in.accept("while")) {
      Expression condition = expressions.parse();
      Statement made = begin(Statement::Kind::loop, start);
      made.condition = std::move(condition);
      made.body = loop_body(first);
      return made;
    }
    std::vector<Action> actions;
    if (in.accept("together")) {
      actions = simultaneous();
      in.expect_end(first);
    } else if (at_word("wait")) {
      in.take();
      actions.push_back({Action::Kind::wait, ++waits, expressions.parse(), {}, first.line});
    } else if (at_word("play")) {
      const bool outer = std::exchange(expressions.may_read_span, true);
      actions.push_back(sendings.play(in.take()));
      actions.back().name = ++waits;
      expressions.may_read_span = outer;
    } else if (at_word("return")) {
      if (!in_function)
        first.refuse_here("'return' is outside any function (a voice stops with 'halt')");
      in.take();
      actions.push_back({Action::Kind::give,
                         0,
                         at_block_end() ? Expression{} : expressions.parse(),
                         {},
                         first.line});
    } else if (at_out()) {
      in.take();
      actions.push_back({Action::Kind::out, 0, expressions.values(), {}, first.line});
      if (actions[0].value.op == Op::list && actions[0].value.operands.size() != 2)
        first.refuse_here("'out' takes one value, or a left and a right one");
    } else if (expressions.scope.code != Scope::Code::plain && in.accept("reg")) {
      do actions.push_back(register_of_sound());
      while (in.accept(","));
    } else if (at_action()) {
      add_action(actions);
    } else {
      refuse_statement(first);
    }
    Statement made = begin(Statement::Kind::act, start);
    made.actions = std::move(actions);
    return made;
  }

  // True at an `out` statement. In a sound, `out` hides the program's names, but not a local that
  // is being assigned.
  bool at_out() const {
    const Token& next = in.peek(1);
    return in.at("out") && expressions.scope.code == Scope::Code::sound &&
           !(expressions.scope.is_local("out") && next.kind == Token::Kind::sign &&
             next.text.back() == '=');
  }

  Action register_of_sound() {
    const Token& name = in.expect_name("a register");
    Expression initial = in.accept("=") ? expressions.parse() : Expression{};
    expressions.uses_sound = true;
    return {Action::Kind::keep,
            declare_local(name, std::string(name.text)),
            std::move(initial),
            {},
            name.line};
  }

  void refuse_what_no_sound_can_do() const {
    for (const char* word :
         {"wait", "play", "emit", "print", "seed", "halt", "break", "together"}) {
      if (at_word(word))
        in.peek().refuse_here(in.peek().shown(),
                              " cannot stand in a sound, which runs once a sample");
    }
  }

  [[noreturn]] static void refuse_statement(const Token& first) {
    if (first.kind == Token::Kind::number)
      first.refuse_here("expected a statement, found ", first.shown(),
                        " (several values need commas between them)");
    if (first.is("reg") || first.is("param") || first.is("table"))
      first.refuse_here(
          first.shown(),
          " belongs outside any block (is an 'end' missing?); for a local name write 'let'");
    first.refuse_here(
        "expected an assignment, 'emit', 'wait', 'if', 'while' or another statement, found ",
        first.shown());
  }

  Statement choice(std::size_t start) {
    Expression condition = expressions.parse();
    Statement made = begin(Statement::Kind::choice, start);
    made.condition = std::move(condition);
    in.expect("then");
    made.body = block();
    if (const std::size_t next = in.position(); in.accept("elseif")) {
      made.otherwise.push_back(in.nested([&] { return choice(next); }));
      made.otherwise[0].origin.whole = in.fingerprint(next);
    } else if (in.accept("else")) {
      made.otherwise = block();
    }
    return made;
  }

  Block loop_body(const Token& opener) {
    in.expect("do");
    ++loops_;
    Block body = block();
    --loops_;
    in.expect_end(opener);
    return body;
  }

  struct Range {
    std::string name;
    Expression first, last, step;
  };

  Range range(const Token& opener) {
    const Expression one{Op::constant, 1};
    if (opener.is("repeat")) return {"(turn)", one, expressions.parse(), one};
    Range made{std::string(in.expect_name("a counter").text), {}, {}, one};
    in.expect("=");
    made.first = expressions.parse();
    if (!in.accept(",")) in.expect("to");
    made.last = expressions.parse();
    if (in.accept("by") || in.accept(",")) made.step = expressions.parse();
    if (made.step.op == Op::constant && made.step.number == 0)
      opener.refuse_here("a step of 0 never ends");
    return made;
  }

  // Parses a `for` or a `repeat` as a setup statement and a `while` loop. The counter's last value
  // and its step are worked out once, in the setup.
  void add_counting_loop(Block& block) {
    const std::size_t start = in.position();
    const Token& opener = in.take();
    Range counted = range(opener);
    Statement setup = begin(Statement::Kind::act, start),
              loop = begin(Statement::Kind::loop, start), next = begin(Statement::Kind::act, start);
    scoped([&] {
      const auto keep = [&](std::string name, const Expression& value) {
        const int local = declare_local(opener, std::move(name));
        setup.actions.push_back({Action::Kind::define, local, value});
        return Expression{Op::variable, 0, local};
      };
      const auto keep_unless_constant = [&](std::string name, const Expression& value) {
        const Expression kept = keep(std::move(name), value);
        return value.op == Op::constant ? value : kept;
      };
      const Expression counter = keep(counted.name, counted.first);
      const Expression last = keep_unless_constant("(last)", counted.last);
      const Expression step = keep_unless_constant("(step)", counted.step);
      loop.condition = has_not_passed(counter, last, step);
      loop.body = loop_body(opener);
      next.actions.push_back(
          {Action::Kind::assign, counter.name, expressions.combine(Op::add, counter, step)});
      return 0;
    });
    std::uint64_t part = 0;
    for (Statement* each : {&setup, &loop, &next}) {
      ++part;
      each->origin = {opener.line, each->origin.kind + part, each->origin.head + part,
                      in.fingerprint(start) + part};
    }
    loop.body.push_back(std::move(next));
    block.push_back(std::move(setup));
    block.push_back(std::move(loop));
  }

  Expression has_not_passed(const Expression& counter, const Expression& last,
                            const Expression& step) {
    if (step.op == Op::constant && step.number == std::floor(step.number))
      return expressions.combine(step.number > 0 ? Op::at_most : Op::at_least, counter, last);
    // The test allows for rounding, because three steps of 0.1 do not add up to exactly 0.3.
    const Expression steps_left =
        expressions.combine(Op::divide, expressions.combine(Op::subtract, last, counter), step);
    return expressions.combine(Op::greater, steps_left, Expression{Op::constant, -1e-6});
  }

  int loops_ = 0;
  std::size_t states_ = 0;
};

}  // namespace detail
}  // namespace orrery::fsmd
