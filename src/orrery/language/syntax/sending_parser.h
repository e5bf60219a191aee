// Parses what follows `emit` and `play`: a tag, plain values, and values with names.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "orrery/language/syntax/expression_parser.h"

namespace orrery::fsmd::detail {

// A value that is given by name, so that it can be checked against the sound that gets it.
struct NamedValue {
  std::vector<int> tags;  // several, if they are the words of a pattern
  std::string name;
  int line, column;
};

class SendingParser {
 public:
  std::vector<NamedValue> named_values;
  std::map<std::string_view, bool> own_sounds;  // by declared sound: whether it takes a pitch

  SendingParser(TokenReader& in, ExpressionParser& expressions, Names& names)
      : in_(in), expressions_(expressions), names_(names) {}

  const Token& tag(const char* of_what) {
    const Token& name = in_.expect_name(of_what);
    if (is_taken_on_info_outlet(name.text))
      name.refuse_here(name.shown(), " already means something on the info outlet");
    return name;
  }

  Action emit(const Token& tag) {
    Action made{Action::Kind::emit, add_tag(names_, tag), {}};
    std::vector<Expression> given = values(made, takes_pitch(tag.text));
    for (const char* name : {"over", "reverse"}) {
      if (index_of(made.names, name))
        tag.refuse_here("'", name, ":' belongs to 'play', and not to 'emit'");
    }
    made.value = given.size() == 1 && made.names.empty()
                     ? std::move(given[0])
                     : expressions_.node(Op::list, std::move(given));
    return made;
  }

  // Gives a `wait` whose value is the cycle's length and direction, and whose body is the emit.
  Action play(const Token& keyword) {
    if (in_.peek().kind == Token::Kind::number ||
        (note_number(in_.peek().text) && !has_value_at(1)))
      keyword.refuse_here(
          "'play' takes a pattern, as in play note \"60 64\": for one note write 'emit note'");
    Action sent{Action::Kind::emit, Action::word_is_tag, {}, {}, keyword.line};
    std::vector<Expression> given;
    if (at_untagged_pattern()) {
      const Token& quoted = in_.peek();
      given = values(sent, false);
      if (given[0].op != Op::pattern)
        quoted.refuse_here(
            "a 'play' with no tag takes only a pattern: write the tag first, as in play note ...");
      const std::vector<int> tags = words_as_tags(quoted, names_.patterns[given[0].name]);
      for (std::size_t i = named_values.size() - sent.names.size(); i < named_values.size(); ++i)
        named_values[i].tags = tags;
    } else {
      const Token& name = tag("what to play, or a pattern in double quotes");
      if (!has_value_at(0))
        name.refuse_here(name.shown(), " is not a pattern's name, and no pattern follows it");
      sent.name = add_tag(names_, name);
      given = values(sent, takes_pitch(name.text));
    }
    Expression over = take_named(sent, given, "over", {Op::bar});
    Expression reverse = take_named(sent, given, "reverse", {});
    if (over.op == Op::constant && over.number <= 0)
      keyword.refuse_here("'over:' must be more than 0 ticks");
    sent.value = expressions_.node(Op::list, std::move(given));
    if (!mark_first_pattern(sent.value, keyword, false))
      keyword.refuse_here("this 'play' has no pattern: put one in double quotes, or write 'emit'");
    return {Action::Kind::wait,
            0,
            expressions_.combine(Op::list, std::move(over), std::move(reverse)),
            {},
            keyword.line,
            {std::move(sent)}};
  }

 private:
  bool takes_pitch(std::string_view tag) const {
    const auto own = own_sounds.find(tag);
    return own != own_sounds.end() ? own->second
                                   : is_usually_pitched(tag) && !names_.has_recording(tag);
  }

  // Guesses whether a sound has a parameter of this name, as in `(x, cover = 1)`. True if the
  // program declares a sound, and the name stands anywhere in the text with no colon after it.
  bool is_parameter(std::string_view name) const {
    const std::vector<Token>& all = in_.tokens();
    for (std::size_t at = 1; at + 1 < all.size() && !own_sounds.empty(); ++at) {
      if (all[at].is(name) && !all[at + 1].is(":")) return true;
    }
    return false;
  }

  // True if a value starts `ahead` tokens on, and not the next statement, which may be on
  // the same line.
  bool has_value_at(std::size_t ahead) const {
    const Token &token = in_.peek(ahead), &next = in_.peek(ahead + 1);
    if (token.kind != Token::Kind::name)
      return token.kind == Token::Kind::pattern || token.kind == Token::Kind::number ||
             token.is("(") || token.is("[") || token.is("-");
    return !is_among(token.text, {"wait", "play", "let", "for", "repeat", "print", "seed", "return",
                                  "voice", "function", "on", "pattern"}) &&
           !(next.kind == Token::Kind::sign && next.text.back() == '=' &&
             !is_among(next.text, {"==", "!=", "<=", ">="}));
  }

  bool at_untagged_pattern() const {
    const Token& first = in_.peek();
    return first.kind == Token::Kind::pattern ||
           (expressions_.scope.pattern(first.text) &&
            !(has_value_at(1) && in_.peek(1).line == first.line));
  }

  // Returns the tags of a pattern's words, or the tag `note` if it has no words. A number or a note
  // has no tag of its own, so it is sent as a `note`.
  std::vector<int> words_as_tags(const Token& quoted, const Pattern& pattern) {
    const int note = add_tag(names_, {Token::Kind::name, "note", quoted.line, quoted.column});
    std::vector<int> tags;
    for (const PatternNode& node : pattern.nodes) {
      if (is_taken_on_info_outlet(node.word))
        quoted.refuse_here(text::quote(node.word), " already means something on the info outlet");
      if (!node.word.empty()) tags.push_back(node.tag);
    }
    return tags.empty() ? std::vector{note} : tags;
  }

  // Parses values written as `a, b, name: c`, with or without parentheses round them all.
  std::vector<Expression> values(Action& made, bool begins_with_pitch) {
    const Token& first = in_.peek();
    const bool is_enclosed =
        in_.at("(") && (in_.peek(1).is(")") || in_.peek(2).is(":") || in_.brackets_hold_a_comma());
    if (is_enclosed) in_.take();
    std::vector<Expression> given;
    while (!(is_enclosed && in_.accept(")"))) {
      if (is_enclosed && !given.empty()) expressions_.expect_comma();
      const Token& start = in_.peek();
      if (start.kind == Token::Kind::name && in_.peek(1).is(":")) {
        if (index_of(made.names, start.text)) start.refuse_here(start.shown(), " is given twice");
        // Any name is allowed, but one that is a letter away from these is surely a slip.
        for (const std::string_view known : {"over", "reverse", "velocity", "channel"}) {
          if (text::edit_distance(start.text, known) == 1 && !is_parameter(start.text))
            start.refuse_here("unknown name ", start.shown(), " (did you mean '", known, "'?)");
        }
        made.names.emplace_back(in_.take().text);
        named_values.push_back({{made.name}, made.names.back(), start.line, start.column});
        in_.take();
      } else if (!made.names.empty()) {
        start.refuse_here("the values with names come last");
      }
      given.push_back(
          expressions_.value_or_word(made.names.empty() && !(begins_with_pitch && given.empty())));
      if (!is_enclosed && !in_.accept(",")) break;
    }
    if (given.size() > max_values) first.refuse_here("too many values (at most ", max_values, ")");
    return given;
  }

  static Expression take_named(Action& sent, std::vector<Expression>& given, std::string_view name,
                               Expression otherwise) {
    const auto index = index_of(sent.names, name);
    if (!index) return otherwise;
    const auto value = given.end() - static_cast<int>(sent.names.size()) + *index;
    Expression taken = std::move(*value);
    given.erase(value);
    sent.names.erase(sent.names.begin() + *index);
    return taken;
  }

  static bool mark_first_pattern(Expression& value, const Token& keyword, bool is_chosen) {
    if (value.op == Op::pattern) {
      if (is_chosen)
        keyword.refuse_here(
            "the first pattern gives the rhythm, so it cannot stand inside '? :': write 'if' with "
            "a 'play' in each branch");
      value.op = Op::event;
      return true;
    }
    return std::any_of(value.operands.begin(), value.operands.end(), [&](Expression& part) {
      return mark_first_pattern(part, keyword, is_chosen || value.op == Op::conditional);
    });
  }

  TokenReader& in_;
  ExpressionParser& expressions_;
  Names& names_;
};

}  // namespace orrery::fsmd::detail
