// Parses a program, as an algorithm or as written-out states: see docs/language.md.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "orrery/fsmd/expression_parser.h"

namespace orrery::fsmd {

struct Statement {
  enum class Kind { act, loop, choice, leave, halt };
  Kind kind;
  std::vector<Action> actions{};
  Expression condition{};
  std::vector<Statement> body{};
  std::vector<Statement> otherwise{};  // an elseif is a choice in here
};

struct WrittenState {
  struct Exit {
    std::optional<Expression> condition;
    Token target;  // a state's name, or `halt`
  };
  Token name;
  std::vector<Action> actions{};
  std::vector<Exit> exits{};
};

// Has statements or states, never both. Its tokens point into the source.
struct Syntax {
  Names names;
  std::vector<Statement> statements;
  std::vector<WrittenState> states;
};

class Parser {
 public:
  Parser(std::string_view source, int inputs) : in_(source), expressions_(in_, syntax_.names) {
    for (int i = 1; i <= inputs; ++i) {
      syntax_.names.variables.push_back({"in" + std::to_string(i), Variable::Kind::input});
    }
  }

  Syntax parse() && {
    if (in_.at_end()) refuse("the program is empty");
    while (!in_.at_end()) {
      const Token& first = in_.peek();
      if (declaration()) continue;
      if (in_.accept("state")) {
        syntax_.states.push_back(state());
      } else if (syntax_.states.empty()) {
        syntax_.statements.push_back(statement());
      } else {
        first.blame("expected an assignment, 'emit', 'when', 'goto', 'halt' or 'state', found ",
                    first.shown());
      }
      if (!syntax_.states.empty() && !syntax_.statements.empty()) {
        first.blame("a program is an algorithm or a list of states, not both");
      }
    }
    return std::move(syntax_);
  }

 private:
  using Block = std::vector<Statement>;

  bool declaration() {
    if (!in_.at("param") && !in_.at("reg") && !in_.at("table")) return false;
    const std::string_view kind = in_.take().text;
    const Token& name = in_.expect_name(kind == "reg"     ? "a register"
                                        : kind == "param" ? "a parameter"
                                                          : "a table");
    Names& names = syntax_.names;
    if (names.find_variable(name.text) || index_of(names.tables, name.text)) {
      name.blame(name.shown(), " is already declared");
    }
    require_room(name, names.variables.size() + names.tables.size(), max_names, "names");
    if (kind == "table") {
      names.tables.emplace_back(name.text);
      return true;
    }
    Expression initial = in_.accept("=") ? expressions_.parse() : Expression{};
    if (kind == "param" && initial.op != Op::constant) {
      name.blame("the default of ", name.shown(), " must be made of numbers alone");
    }
    names.variables.push_back({std::string(name.text),
                               kind == "reg" ? Variable::Kind::reg : Variable::Kind::parameter,
                               std::move(initial)});
    return true;
  }

  static void require_room(const Token& at, std::size_t used, std::size_t limit, const char* what) {
    if (used >= limit) at.blame("too many ", what, " (at most ", limit, ")");
  }

  bool at_action() const { return in_.at("emit") || in_.peek().kind == Token::Kind::name; }

  void add_action(std::vector<Action>& actions) {
    const Token& first = in_.peek();
    require_room(first, actions.size(), max_actions, "assignments in one state");
    Action action = in_.accept("emit") ? emission() : assignment();
    for (const Action& earlier : actions) {
      if (action.kind == Action::Kind::assign && earlier.kind == action.kind &&
          earlier.name == action.name) {
        first.blame(first.shown(), " is assigned twice in one state");
      }
    }
    actions.push_back(std::move(action));
  }

  Action emission() {
    const Token& tag = in_.expect_name("what to emit");
    for (const std::string_view taken :
         {"tick", "value", "bang", "float", "symbol", "list", "pointer"}) {
      if (tag.text == taken) tag.blame(tag.shown(), " already means something on the info outlet");
    }
    std::vector<std::string>& tags = syntax_.names.tags;
    if (!index_of(tags, tag.text)) {
      require_room(tag, tags.size(), max_names, "names");
      tags.emplace_back(tag.text);
    }
    return {Action::Kind::emit, index_of(tags, tag.text).value_or(0), expressions_.parse()};
  }

  Action assignment() {
    const Token& name = in_.take();
    if (const auto table = index_of(syntax_.names.tables, name.text)) {
      Expression position = expressions_.position();
      in_.expect("=");
      return {Action::Kind::store, *table, expressions_.parse(), std::move(position)};
    }
    const auto variable = syntax_.names.find_variable(name.text);
    if (!variable) expressions_.unknown(name);
    if (syntax_.names.variables[*variable].kind != Variable::Kind::reg) {
      name.blame(name.shown(), " is not a register, and only those can be assigned");
    }
    in_.expect("=");
    return {Action::Kind::assign, *variable, expressions_.parse()};
  }

  Statement statement() {
    const Token& first = in_.peek();
    if (in_.accept("halt")) return {Statement::Kind::halt};
    if (in_.accept("break")) {
      if (loops_ == 0) first.blame("'break' is outside any 'while'");
      return {Statement::Kind::leave};
    }
    // Two more are derived: the first, which loads, and the last, which halts.
    require_room(first, 2 + statement_states_++, max_states, "states");
    Statement made{Statement::Kind::act};
    if (at_action()) {
      add_action(made.actions);
      return made;
    }
    if (in_.accept("together")) {
      while (at_action()) add_action(made.actions);
    } else if (in_.accept("while")) {
      made = {Statement::Kind::loop, {}, expressions_.parse()};
      in_.expect("do");
      ++loops_;
      made.body = block();
      --loops_;
    } else if (in_.accept("if")) {
      made = choice();
    } else {
      first.blame(
          "expected an assignment, 'while', 'if', 'together', 'emit', 'break' or 'halt', found ",
          first.shown());
    }
    if (!in_.accept("end")) {
      in_.peek().blame("expected 'end' for the ", first.shown(), " of line ", first.line,
                       ", found ", in_.peek().shown());
    }
    return made;
  }

  Statement choice() {
    Statement made{Statement::Kind::choice, {}, expressions_.parse()};
    in_.expect("then");
    made.body = block();
    if (in_.at("elseif")) {
      require_room(in_.take(), 2 + statement_states_++, max_states, "states");
      made.otherwise.push_back(in_.nested([&] { return choice(); }));
    } else if (in_.accept("else")) {
      made.otherwise = block();
    }
    return made;
  }

  Block block() {
    return in_.nested([&] {
      Block made;
      while (!in_.at_end() && !in_.at("end") && !in_.at("else") && !in_.at("elseif")) {
        made.push_back(statement());
      }
      return made;
    });
  }

  WrittenState state() {
    WrittenState made{in_.expect_name("a state")};
    require_room(made.name, syntax_.states.size(), max_states, "states");
    while (true) {
      if (at_action()) {
        add_action(made.actions);
      } else if (in_.at("when") || in_.at("goto") || in_.at("halt")) {
        if (!made.exits.empty() && !made.exits.back().condition) {
          in_.peek().blame("this is never reached: the transition before it always holds");
        }
        made.exits.push_back(exit());
      } else {
        return made;
      }
    }
  }

  WrittenState::Exit exit() {
    std::optional<Expression> condition;
    if (in_.accept("when")) condition = expressions_.parse();
    if (in_.at("halt")) return {std::move(condition), in_.take()};
    in_.expect("goto");
    return {std::move(condition), in_.expect_name("a state")};
  }

  Syntax syntax_;
  TokenReader in_;
  ExpressionParser expressions_;
  int loops_ = 0;
  std::size_t statement_states_ = 0;
};

}  // namespace orrery::fsmd
