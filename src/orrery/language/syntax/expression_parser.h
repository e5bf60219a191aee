// Parses expressions by precedence climbing, looks up their names and folds what is constant.
#pragma once

#include <algorithm>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "orrery/language/program/program.h"
#include "orrery/language/syntax/scope.h"
#include "orrery/language/syntax/token_reader.h"
#include "orrery/language/syntax/undeclared.h"

namespace orrery::fsmd {

class ExpressionParser {
 public:
  detail::Scope scope;
  std::vector<Token> calls;    // the name token of each call; a call's `number` indexes this
  bool passes_tables = false;  // some function takes a table
  bool may_read_span = false;
  bool uses_sound = false;           // true once a word that only a sound can use has been parsed
  std::uint64_t named_patterns = 0;  // the sum of the fingerprints of the named patterns used

  ExpressionParser(TokenReader& in, const Names& names) : scope(names), in_(in), names_(names) {}
  // This constructor can add to `names`, so it also accepts patterns and scales.
  ExpressionParser(TokenReader& in, Names& names)
      : scope(names), in_(in), names_(names), growing_(&names) {}

  Expression parse(int weakest = 1) {
    return in_.nested([&] {
      Expression left = operand();
      if (in_.accept("**")) left = combine(Op::pow, std::move(left), parse(prefix_precedence));
      bool compared = false;
      for (const Operator* op = find(infix_operators); op != nullptr && op->precedence >= weakest;
           op = find(infix_operators)) {
        if (op->precedence == comparison_precedence && std::exchange(compared, true)) {
          in_.peek().refuse_here("comparisons cannot be chained: join them with 'and'");
        }
        in_.take();
        left = combine(op->op, std::move(left), parse(op->precedence + 1));
      }
      if (weakest > 1 || !in_.accept("?")) return left;
      Expression then = parse();
      in_.expect(":");
      return combine(Op::conditional, std::move(left), std::move(then), parse());
    });
  }

  // Parses a value that is sent. With `takes_words`, a pattern that stands alone may contain words,
  // which are sent as symbols.
  Expression value_or_word(bool takes_words) {
    const Token& next = in_.peek(1);
    const bool is_alone = next.is(",") || next.is(")") ||
                          (next.kind != Token::Kind::sign && !next.is("and") && !next.is("or"));
    return takes_words && is_alone && at_pattern() ? pattern(true) : parse();
  }

  int named_pattern() {
    if (in_.peek().kind != Token::Kind::pattern)
      in_.peek().refuse_here("expected a pattern in double quotes, found ", in_.peek().shown());
    return pattern(true).name;
  }

  // The table that this name means: a declared one, a function's parameter, a scale, or a
  // recording.
  std::optional<int> table_named(const Token& name) {
    if (const auto variable = scope.variable(name.text)) {
      const auto last = scope.locals.begin() + scope.parameters;
      if (std::find(scope.locals.begin(), last, *variable) == last) return scope.table(name.text);
      passes_tables = true;
      return detail::parameter_as_table(*variable);
    }
    if (const auto declared = scope.table(name.text)) return declared;
    if (const auto scale = scope.table(name.text, true)) return scale;
    if (growing_ == nullptr || scope.pattern(name.text)) return std::nullopt;
    if (const auto scale = detail::add_scale(*growing_, name.text)) return scale;
    // A folder may have a file of any name, which must not hide a note or a word such as `now`.
    const bool is_word =
        note_number(name.text) || detail::is_among(name.text, {"now", "span", "pi", "gate", "age"});
    return name.kind != Token::Kind::name || is_word
               ? std::nullopt
               : detail::add_recorded_table(*growing_, name.text);
  }

  void expect_comma() {
    if (in_.accept(",")) return;
    in_.peek().refuse_here("expected ',' or ')', found ", in_.peek().shown(),
                           in_.at_end() ? " (in a message box, a comma needs a backslash)" : "");
  }

  // Parses the index in square brackets that follows a table, as in notes[i + 1].
  Expression position() {
    in_.expect("[");
    Expression parsed = parse();
    in_.expect("]");
    return parsed;
  }

  // Parses a list such as [a, b + 1]. Plain numbers and notes need no commas: [36 c2 -1].
  Expression list() {
    const Token& open = in_.peek();
    const bool has_commas = in_.brackets_hold_a_comma();
    in_.expect("[");
    std::vector<Expression> entries;
    while (!has_commas && at_plain_entry()) entries.push_back(plain_entry());
    if (entries.empty()) {
      while (!in_.at("]") && (entries.empty() || in_.accept(",")) && !in_.at("]"))
        entries.push_back(parse());
    }
    if (!in_.accept("]")) {
      in_.peek().refuse_here(
          "expected ']', found ", in_.peek().shown(),
          " (a table of more than plain numbers and notes, such as fs4, needs commas)");
    }
    if (entries.empty()) open.refuse_here("a table needs at least one entry");
    return node(Op::list, std::move(entries));
  }

  // Parses the values of an emit or a print, written as `a, b` or `(a, b)` or `()`. A single value
  // is returned as it is. Any other number of values is returned as an Op::list.
  Expression values() {
    const Token& first = in_.peek();
    std::vector<Expression> given;
    if (in_.at("(") && (in_.peek(1).is(")") || in_.brackets_hold_a_comma())) {
      given = arguments();
    } else {
      do given.push_back(parse());
      while (in_.accept(","));
    }
    if (given.size() > max_values) first.refuse_here("too many values (at most ", max_values, ")");
    return given.size() == 1 ? std::move(given[0]) : node(Op::list, std::move(given));
  }

  [[noreturn]] void unknown(const Token& name) const { scope.unknown(name, false); }

  // Builds the expression that applies `op` to the operands. The operands are moved, because
  // copying them would make a long sum take quadratic time.
  template <class... Operands>
  Expression combine(Op op, Operands... operands) const {
    std::vector<Expression> all;
    all.reserve(sizeof...(operands));
    (all.push_back(std::move(operands)), ...);
    return node(op, std::move(all));
  }

  Expression node(Op op, std::vector<Expression> operands, int name = 0) const {
    Expression made{op, 0, name, std::move(operands)};
    const std::vector<Expression>& parts = made.operands;
    bool constant = true;
    for (const Expression& part : parts) {
      made.depth = std::max(made.depth, part.depth + 1);
      constant = constant && part.op == Op::constant;
    }
    if (made.depth > max_nesting) {
      in_.peek().refuse_here("the expression is too long (at most ", max_nesting,
                             " operations deep)");
    }
    if (constant && is_pure(op))
      return {Op::constant, evaluate(op, parts[0].number, parts.back().number)};
    if (constant && op == Op::conditional) return parts[parts[0].number != 0 ? 1 : 2];
    if (constant && (op == Op::wrap || op == Op::euclid))
      return {Op::constant, evaluate(op, parts[0].number, parts[1].number, parts[2].number)};
    return made;
  }

 private:
  using Code = detail::Scope::Code;
  using Unit = detail::Unit;

  template <std::size_t count>
  const Operator* find(const Operator (&operators)[count]) const {
    if (in_.peek().kind != Token::Kind::sign && in_.peek().kind != Token::Kind::keyword)
      return nullptr;
    for (const Operator& known : operators) {
      if (in_.at(known.spelling)) return &known;
    }
    return nullptr;
  }

  std::optional<double> plain_value(const Token& token) const {
    if (token.kind == Token::Kind::number) return token.number;
    const auto note = token.kind == Token::Kind::name ? note_number(token.text) : std::nullopt;
    return note && !scope.declares(token.text) ? note : std::nullopt;
  }

  // True if the next list entry is a plain number or note, perhaps with a minus sign. It is not
  // plain if an operator follows, as in [60 - 1] or [60-1]. [60 -1] has two plain entries.
  bool at_plain_entry() const {
    const std::size_t last = in_.at("-") ? 1 : 0;
    const Token &value = in_.peek(last), &next = in_.peek(last + 1), &after = in_.peek(last + 2);
    const bool signs_the_next = next.is("-") && next.text.data() + 1 == after.text.data() &&
                                value.text.data() + value.text.size() != next.text.data();
    return plain_value(value) && (next.kind != Token::Kind::sign || next.is("]") || signs_the_next);
  }

  Expression plain_entry() {
    const double sign = in_.accept("-") ? -1 : 1;
    return {Op::constant, flush_to_zero(sign * plain_value(in_.take()).value_or(0))};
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
    if (in_.at("[")) {
      const Token& open = in_.peek();
      Expression entries = list();
      if (!in_.at("["))
        open.refuse_here(
            "a list is not one value: name it with 'table NAME = [...]', or pick from it, as in "
            "[60 64][i]");
      return combine(Op::pick, std::move(entries), position());
    }
    if (at_pattern()) return pattern(false);
    const Token& token = in_.take();
    if (token.kind == Token::Kind::number) return {Op::constant, token.number};
    if (token.kind != Token::Kind::name) {
      token.refuse_here("expected a number, a name or '(', found ", token.shown());
    }
    if (in_.at("(")) return call(token);
    if (means_the_notes_own(token)) return unit(token.is("gate") ? Unit::gate : Unit::age, {});
    const auto variable = scope.variable(token.text);
    if (variable && !(in_.at("[") && table_named(token))) return {Op::variable, 0, *variable};
    if (const auto table = table_named(token)) {
      if (!in_.at("["))
        token.refuse_here(token.shown(), " is a table: write ", token.text,
                          "[i] for an entry, or size(", token.text, ")");
      Expression read = combine(Op::table_read, position());
      read.name = *table;
      return read;
    }
    if (token.is("now")) return {Op::now};
    if (token.is("samplerate")) return {Op::sample_rate};
    if (token.is("span")) {
      if (!may_read_span)
        token.refuse_here("'span' is the length of an event, so it belongs in a 'play'");
      return {Op::span};
    }
    if (token.is("pi")) return {Op::constant, pi};
    if (token.is("true") || token.is("false")) return {Op::constant, token.is("true") ? 1.0 : 0.0};
    if (const auto note = note_number(token.text)) return {Op::constant, *note};
    unknown(token);
  }

  // True if `name` means the note's own `gate` or `age`. In a sound, those two hide the program's
  // names. In a function, the program's names hide them.
  bool means_the_notes_own(const Token& name) const {
    return (name.is("gate") || name.is("age")) && scope.code != Code::plain &&
           !(scope.code == Code::sound ? scope.is_local(name.text) : scope.declares(name.text));
  }

  Expression unit(Unit which, std::vector<Expression> given) {
    uses_sound = true;
    return node(Op::unit, std::move(given), static_cast<int>(which));
  }

  std::vector<Expression> arguments(bool takes_tables = false) {
    in_.expect("(");
    std::vector<Expression> given;
    while (!in_.accept(")")) {
      if (!given.empty()) expect_comma();
      const bool is_bare = takes_tables && (in_.peek(1).is(",") || in_.peek(1).is(")")) &&
                           !scope.variable(in_.peek().text);
      const bool is_table = is_bare && table_named(in_.peek());
      passes_tables = passes_tables || is_table;
      given.push_back(is_table ? table() : parse());
    }
    return given;
  }

  bool at_pattern() const {
    const Token& token = in_.peek();
    return growing_ != nullptr &&
           (token.kind == Token::Kind::pattern ||
            (scope.pattern(token.text) && !scope.variable(token.text) && !in_.peek(1).is("(")));
  }

  Expression pattern(bool takes_words) {
    const Token& token = in_.take();
    if (scope.code == Code::sound)
      token.refuse_here("a sound cannot read a pattern: give it to the note, as a named value");
    const auto named = scope.pattern(token.text);
    const int index = named ? *named : detail::add_pattern(*growing_, token);
    if (named) named_patterns += names_.patterns[index].fingerprint;
    for (const detail::PatternNode& each : names_.patterns[index].nodes) {
      if (each.word.empty() || takes_words) continue;
      (named ? token : detail::word_in_pattern(token, each))
          .refuse_here(text::quote(each.word),
                       " is not a number, or a note with its octave such as c4");
    }
    return {Op::pattern, 0, index};
  }

  // A table's name, or a list in its place.
  Expression table() {
    if (in_.at("[")) return list();
    const Token& name = in_.expect_name("a table");
    const auto found = scope.table(name.text) ? scope.table(name.text) : table_named(name);
    if (!found) name.refuse_here(name.shown(), " is not a table");
    return {Op::table, 0, *found};
  }

  bool at_only_a_table() {
    return in_.peek(1).is("[")
               ? !in_.brackets_hold_a_comma() && !list_is_indexed()
               : in_.peek(2).is(")") &&
                     (scope.table(in_.peek(1).text) ||
                      (!scope.variable(in_.peek(1).text) && table_named(in_.peek(1))));
  }

  bool list_is_indexed() const {
    std::size_t ahead = 1;
    for (int depth = 0; in_.peek(ahead).kind != Token::Kind::end;) {
      depth += in_.peek(ahead).is("[") - in_.peek(ahead).is("]");
      ++ahead;
      if (depth == 0) break;
    }
    return in_.peek(ahead).is("[");
  }

  Expression call_on_table(const Token& name) {
    in_.expect("(");
    Expression subject = table();
    if (name.is("degree") || name.is("read")) {
      expect_comma();
      subject =
          combine(name.is("read") ? Op::interpolated : Op::degree, std::move(subject), parse());
    } else if (name.is("choose")) {
      subject = combine(Op::choose, std::move(subject));
    } else if (subject.op == Op::list) {
      subject = {Op::constant, static_cast<double>(subject.operands.size())};
    } else {
      subject.op = Op::table_size;
    }
    in_.expect(")");
    return subject;
  }

  [[noreturn]] static void wrong_count(const Token& name, std::size_t wanted, std::size_t given) {
    name.refuse_here(name.shown(), " takes ", wanted, wanted == 1 ? " value" : " values", ", not ",
                     given);
  }

  Expression call(const Token& name) {
    const auto own = scope.function(name.text);
    if (!own && (name.is("size") || name.is("degree") || name.is("read") ||
                 (name.is("choose") && at_only_a_table())))
      return call_on_table(name);
    if (!own && name.is("eca"))
      name.refuse_here("'eca' gives no value: it is a statement, which changes its table");
    std::vector<Expression> given = arguments(own.has_value());
    if (own) {
      const auto wanted = static_cast<std::size_t>(names_.functions[*own].parameters);
      if (given.size() != wanted) wrong_count(name, wanted, given.size());
      Expression made = node(Op::call, std::move(given), *own);
      made.number = static_cast<double>(calls.size());
      calls.push_back(name);
      return made;
    }
    if (name.is("choose")) {
      if (given.empty()) name.refuse_here("'choose' needs values to choose from");
      return combine(Op::choose, node(Op::list, std::move(given)));
    }
    if (name.is("clip")) {
      if (given.size() != 3) wrong_count(name, 3, given.size());
      Expression raised = combine(Op::max, std::move(given[0]), std::move(given[1]));
      return combine(Op::min, std::move(raised), std::move(given[2]));
    }
    if (name.is("euclid") && given.size() == 3 && given[0].op == Op::constant &&
        given[1].op == Op::constant && given[1].number >= given[0].number + 1) {
      name.refuse_here(
          "there are more hits than steps: the order is euclid(steps, hits, i), so write euclid(",
          given[1].number, ", ", given[0].number, ", ...)");
    }
    std::optional<std::size_t> arity;
    for (const Function& function : functions) {
      if (!name.is(function.spelling)) continue;
      if (function.arity == given.size()) return node(function.op, std::move(given));
      arity = arity.value_or(function.arity);
    }
    for (const detail::UnitCall& known : detail::unit_calls) {
      if (!name.is(known.spelling) || scope.code == Code::plain) continue;
      arity = std::clamp(given.size(), known.fewest, known.most);
      if (arity == given.size()) return unit(known.unit, std::move(given));
    }
    if (arity) wrong_count(name, *arity, given.size());
    scope.unknown_function(name);
  }

  TokenReader& in_;
  const Names& names_;
  Names* growing_ = nullptr;
};

}  // namespace orrery::fsmd
