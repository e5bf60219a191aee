// Parses a program, as an algorithm, as voices or as written-out states: see docs/language.md.
#pragma once

#include <cstdint>
#include <cstring>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "orrery/language/syntax/habits.h"
#include "orrery/language/syntax/sound_parser.h"
#include "orrery/random.h"

namespace orrery::fsmd {

struct WrittenState {
  struct Exit {
    std::optional<Expression> condition;
    Token target;  // a state's name, or `halt`
  };
  Token name;
  std::vector<Action> actions{};
  std::vector<Exit> exits{};
};

// A parsed program. It has either statements and voices, or written-out states, but never both. Its
// tokens point into the source text.
struct Syntax {
  Names names;
  std::vector<Statement> statements;
  std::vector<WrittenState> states;
  Routine main{};  // describes the statements outside any voice or function
  std::vector<std::pair<Routine, std::vector<Statement>>> voices{};
  std::vector<std::vector<Statement>> function_bodies{};
  std::vector<std::pair<Token, int>>
      initial_calls{};  // a register or table, and a function that its initial value calls
  bool timed = false;
  std::vector<std::pair<Routine, std::vector<Statement>>> handlers{};
  int waits = 0;
  std::vector<Token> calls{};  // these two are as in ExpressionParser
  bool passes_tables = false;
  detail::SoundSyntax sound{};
};

class Parser {
 public:
  Parser(std::string_view source, int inputs, Dialect dialect = Dialect::fsmd,
         detail::RecordingFinder find_recordings = {})
      : in_(source),
        statements_(in_, syntax_.names),
        sounds_(statements_, syntax_.names, std::move(find_recordings)),
        dialect_(dialect) {
    statements_.dialect = dialect;
    for (int i = 1; i <= inputs; ++i) {
      syntax_.names.variables.push_back({"in" + std::to_string(i), Variable::Kind::input});
    }
    names_used_ = inputs;
  }

  Syntax parse() && {
    if (in_.at_end()) refuse("the program is empty (for silence, write 'halt')");
    try {
      announce_functions();
      if (dialect_ == Dialect::live) sounds_.announce();
      while (!in_.at_end()) top_level();
      sounds_.check_calls();
    } catch (const Mistake& mistake) {
      if (std::strstr(mistake.cause(), "(at most ") != nullptr) throw;
      const std::vector<Token>& tokens = in_.tokens();
      const auto wrong = std::find_if(tokens.begin(), tokens.end() - 1, [&](const Token& token) {
        return token.line == mistake.line && token.column == mistake.column;
      });
      const auto advice = detail::explain_by_habit(tokens, wrong - tokens.begin());
      if (advice &&
          !(wrong->kind == Token::Kind::name && advice->at == &*wrong && is_known(*wrong)))
        advice->at->refuse_here(advice->text);
      throw;
    }
    const bool answers_messages =
        !syntax_.handlers.empty() || !sounds_.sounds.empty() || !syntax_.names.recordings.empty();
    syntax_.timed = is_timed() || (answers_messages && syntax_.states.empty() && only_defines());
    syntax_.sound = {std::move(sounds_.sounds), {}, std::move(statements_.sendings.named_values)};
    syntax_.waits = statements_.waits;
    syntax_.calls = std::move(statements_.expressions.calls);
    syntax_.passes_tables = statements_.expressions.passes_tables;
    return std::move(syntax_);
  }

 private:
  detail::Scope& scope() { return statements_.expressions.scope; }
  bool is_known(const Token& name) {
    return scope().declares(name.text) || scope().function(name.text);
  }
  bool is_timed() const { return statements_.waits > 0 || !syntax_.voices.empty(); }

  bool only_defines() const { return syntax_.statements.size() == lets_.size(); }

  // Returns the fingerprint of the tokens since `start`, combined with those of the named patterns
  // that they use.
  std::uint64_t fingerprint(std::size_t start) {
    return in_.fingerprint(start) + std::exchange(statements_.expressions.named_patterns, 0);
  }

  // Records every function's name and number of parameters before parsing begins. This lets a
  // program call a function above its definition.
  void announce_functions() {
    for (std::size_t at = 0; at + 2 < in_.tokens().size(); ++at) {
      const Token& name = in_.peek(at + 1);
      if (!in_.peek(at).is("function") || name.kind != Token::Kind::name ||
          !in_.peek(at + 2).is("(") || (at > 0 && in_.peek(at - 1).is("emit"))) {
        continue;
      }
      std::vector<Routine>& all = syntax_.names.functions;
      if (find_routine(all, name.text))
        name.refuse_here("there is already a function ", name.shown());
      require_room(name, all.size(), max_functions, "functions");
      all.push_back({std::string(name.text), name.line});
      for (std::size_t next = at + 3; in_.peek(next).kind == Token::Kind::name; next += 2) {
        ++all.back().parameters;
        if (!in_.peek(next + 1).is(",")) break;
      }
    }
    syntax_.function_bodies.resize(syntax_.names.functions.size());
  }

  void top_level() {
    const Token& first = in_.peek();
    statements_.expressions.named_patterns = 0;
    if (in_.accept("param") || in_.accept("reg") || in_.accept("table")) {
      do declaration(first);
      while (in_.accept(","));
    } else if (statements_.at_word("function")) {
      function();
    } else if (statements_.at_word("voice")) {
      voice();
    } else if (statements_.at_handler()) {
      handler();
    } else if (statements_.at_sound()) {
      sounds_.sound();
    } else if (statements_.at_recording()) {
      sounds_.recording();
    } else if (statements_.at_word("pattern")) {
      in_.take();
      do pattern();
      while (in_.accept(","));
    } else if (in_.accept("state")) {
      syntax_.states.push_back(state());
    } else if (syntax_.states.empty()) {
      statement();
    } else {
      first.refuse_here("expected an assignment, 'emit', 'when', 'goto', 'halt' or 'state', found ",
                        first.shown());
    }
    if (!syntax_.states.empty() && (!syntax_.statements.empty() || is_timed())) {
      first.refuse_here("a program is ",
                        is_timed() ? "timed, with 'wait' or 'voice'," : "an algorithm",
                        " or a list of states, not both");
    }
  }

  void statement() {
    const std::size_t start = in_.position();
    if (syntax_.statements.empty()) syntax_.main.line = in_.peek().line;
    // A `let` outside any block becomes a register, because voices and functions can use its name.
    const bool defines = statements_.at_word("let");
    const Token& name = in_.peek(1);
    if (defines && index_of(lets_, name.text)) {
      in_.take();  // a second `let` of the same name is parsed as an assignment
    } else if (defines) {
      require_new(name);
    }
    statements_.slots = 0;
    statements_.add_statement(syntax_.statements);
    if (!scope().locals.empty()) {
      syntax_.names.variables[scope().locals[0]].kind = Variable::Kind::reg;
      scope().locals.clear();
      lets_.emplace_back(name.text);
    }
    syntax_.main.locals = std::max(syntax_.main.locals, statements_.slots);
    syntax_.main.fingerprint = scramble(syntax_.main.fingerprint + fingerprint(start));
  }

  void require_new(const Token& name) {
    if (scope().declares(name.text)) name.refuse_here(name.shown(), " is already declared");
    require_room(name, names_used_++, max_names, "names");
  }

  void declaration(const Token& kind) {
    const Token& name = in_.expect_name(kind.is("reg")     ? "a register"
                                        : kind.is("param") ? "a parameter"
                                                           : "a table");
    require_new(name);
    Names& names = syntax_.names;
    if (kind.is("table")) {
      names.own_tables.push_back(own_table(name));
      names.tables.emplace_back(name.text);
      return;
    }
    const std::size_t start = in_.position();
    Expression initial = in_.accept("=") ? statements_.expressions.parse() : Expression{};
    if (kind.is("param") && initial.op != Op::constant) {
      name.refuse_here("the default of ", name.shown(), " must be made of numbers alone");
    }
    note_calls(name, initial);
    line_fingerprints_[static_cast<int>(names.variables.size())] =
        fingerprint(start) + ingredients_of(initial);
    names.variables.push_back({std::string(name.text),
                               kind.is("reg") ? Variable::Kind::reg : Variable::Kind::parameter,
                               std::move(initial)});
    if (kind.is("param") && statements_.at_word("from")) range(name, names.variables.size() - 1);
  }

  void range(const Token& name, std::size_t parameter) {
    in_.take();
    const Expression first = statements_.expressions.parse();
    in_.expect("to");
    const Expression last = statements_.expressions.parse();
    if (first.op != Op::constant || last.op != Op::constant)
      name.refuse_here("the range of ", name.shown(), " must be made of numbers alone");
    Variable& made = syntax_.names.variables[parameter];
    made.low = std::min(first.number, last.number);
    made.high = std::max(first.number, last.number);
    if (made.initial.number < made.low || made.initial.number > made.high)
      name.refuse_here("the default of ", name.shown(), " is outside its range");
  }

  void pattern() {
    const Token& name = in_.expect_name("a pattern");
    require_new(name);
    in_.expect("=");
    const int index = statements_.expressions.named_pattern();
    syntax_.names.patterns[index].name = name.text;
  }

  // Hashes the declarations of the variables and tables that `value` reads. In live~, this makes a
  // table count as edited when a declaration that its entries read is edited. Returns 0 in fsmd~.
  std::uint64_t ingredients_of(const Expression& value) {
    std::uint64_t sum = 0;
    value.any([&](const Expression& part) {
      const OwnTable* table =
          detail::names_a_table(part.op) ? syntax_.names.own_table(part.name) : nullptr;
      if (table != nullptr) sum = scramble(sum + table->fingerprint);
      if (part.op == Op::variable) sum = scramble(sum + line_fingerprints_[part.name]);
      return false;
    });
    return dialect_ == Dialect::live ? sum : 0;
  }

  void note_calls(const Token& name, const Expression& initial) {
    initial.any([&](const Expression& part) {
      if (part.op == Op::call) syntax_.initial_calls.emplace_back(name, part.name);
      return false;
    });
  }

  std::optional<OwnTable> own_table(const Token& name) {
    const std::size_t start = in_.position();
    OwnTable made;
    double size = 0;
    if (in_.at("[")) {
      const Expression given = statements_.expressions.position();
      if (given.op != Op::constant || given.number < 1)
        name.refuse_here("the size of ", name.shown(),
                         " must be 1 or more, and made of numbers alone");
      size = std::floor(given.number);
    } else if (in_.accept("=")) {
      Expression entries = statements_.expressions.list();
      note_calls(name, entries);
      made.fingerprint = ingredients_of(entries);
      made.entries = std::move(entries.operands);
      size = static_cast<double>(made.entries.size());
    } else {
      return std::nullopt;
    }
    if ((table_values_ += size) > max_table_values) {
      name.refuse_here("the table ", name.shown(), " is too large (at most ", max_table_values,
                       " values in all the program's tables)");
    }
    made.size = static_cast<int>(size);
    made.variables_above = syntax_.names.variables.size();
    made.fingerprint += fingerprint(start);
    return made;
  }

  // Parses the body of a function or a voice, and its 'end'. `start` is the position of the word
  // `function` or `voice`.
  std::vector<Statement> body(Routine& routine, std::size_t start) {
    std::vector<Statement> made = statements_.block();
    in_.expect_end(in_.tokens()[start]);
    routine.locals = statements_.slots;
    routine.fingerprint = fingerprint(start);
    scope().locals.clear();
    return made;
  }

  void function() {
    const std::size_t start = in_.position();
    in_.take();
    const Token& name = in_.expect_name("a function");
    const int index = scope().function(name.text).value_or(0);
    in_.expect("(");
    parameters(syntax_.names.functions[index]);
    scope().parameters = statements_.slots;
    statements_.in_function = statements_.expressions.may_read_span = true;
    sounds_.function(index, [&] {
      syntax_.function_bodies[index] = body(syntax_.names.functions[index], start);
    });
    statements_.in_function = statements_.expressions.may_read_span = false;
    scope().parameters = 0;
  }

  // Parses a routine's parameters, up to the closing parenthesis.
  void parameters(Routine& routine) {
    statements_.slots = 0;
    routine.first_parameter = static_cast<int>(syntax_.names.variables.size());
    while (!in_.accept(")")) {
      if (statements_.slots > 0) in_.expect(",");
      const Token& parameter = in_.expect_name("a parameter");
      require_room(parameter, statements_.slots, max_values, "parameters");
      statements_.declare_local(parameter, std::string(parameter.text));
    }
  }

  void handler() {
    const std::size_t start = in_.position();
    in_.take();
    const Token& name = in_.take();
    if (detail::is_message_of_box(name.text, dialect_) || name.is("table"))
      name.refuse_here(name.shown(),
                       " is one of the box's own messages, so it cannot have a handler");
    for (const auto& other : syntax_.handlers) {
      if (other.first.name == name.text)
        name.refuse_here("there is already a handler ", name.shown());
    }
    require_room(name, syntax_.handlers.size(), max_voices, "handlers");
    Routine made{std::string(name.text), name.line};
    statements_.slots = 0;
    if (in_.accept("(")) parameters(made);
    made.parameters = statements_.slots;
    made.is_handler = true;
    in_.accept("do");
    std::vector<Statement> statements = body(made, start);
    syntax_.handlers.emplace_back(std::move(made), std::move(statements));
  }

  void voice() {
    const std::size_t start = in_.position();
    in_.take();
    const Token& name = in_.expect_name("a voice");
    for (const auto& other : syntax_.voices) {
      if (other.first.name == name.text)
        name.refuse_here("there is already a voice ", name.shown());
    }
    require_room(name, syntax_.voices.size(), max_voices, "voices");
    in_.accept("do");
    Routine made{std::string(name.text), name.line};
    statements_.slots = 0;
    std::vector<Statement> statements = body(made, start);
    syntax_.voices.emplace_back(std::move(made), std::move(statements));
  }

  WrittenState state() {
    WrittenState made{in_.expect_name("a state")};
    require_room(made.name, syntax_.states.size(), max_states, "states");
    while (true) {
      if (statements_.at_simultaneous()) {
        statements_.add_action(made.actions);
      } else if (in_.at("when") || in_.at("goto") || in_.at("halt")) {
        if (!made.exits.empty() && !made.exits.back().condition) {
          in_.peek().refuse_here("this is never reached: the transition before it always holds");
        }
        made.exits.push_back(exit());
      } else {
        scope().locals.clear();
        return made;
      }
    }
  }

  WrittenState::Exit exit() {
    std::optional<Expression> condition;
    if (in_.accept("when")) condition = statements_.expressions.parse();
    if (in_.at("halt")) return {std::move(condition), in_.take()};
    in_.expect("goto");
    return {std::move(condition), in_.expect_name("a state")};
  }

  Syntax syntax_;
  TokenReader in_;
  detail::StatementParser statements_;
  detail::SoundParser sounds_;
  Dialect dialect_;
  std::map<int, std::uint64_t> line_fingerprints_;  // by variable
  std::vector<std::string> lets_;  // the names that a `let` declared outside any block
  std::size_t names_used_ = 0;
  double table_values_ = 0;
};

}  // namespace orrery::fsmd
