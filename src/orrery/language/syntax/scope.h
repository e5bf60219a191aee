// What each name means at a place in the program.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "orrery/language/pattern/pitches.h"
#include "orrery/language/syntax/lexer.h"
#include "orrery/language/syntax/vocabulary.h"
#include "orrery/text/suggest.h"

namespace orrery::fsmd {

inline std::optional<int> index_of(const std::vector<std::string>& all, std::string_view name) {
  const auto found = std::find(all.begin(), all.end(), name);
  if (found == all.end()) return std::nullopt;
  return static_cast<int>(found - all.begin());
}

namespace detail {

class Scope {
 public:
  // What kind of code is being parsed. A `sound` is an instrument or an effect. A function of live~
  // may use the words of a sound, and then only sounds can call it.
  enum class Code { plain, function_of_live, sound };

  Code code = Code::plain;
  std::vector<int> locals;  // the variables that can be seen, the innermost last
  int parameters = 0;       // how many of the first `locals` are parameters, which may be tables

  explicit Scope(const Names& names) : names_(names) {}

  std::optional<int> variable(std::string_view name) const {
    const auto local = std::find_if(locals.rbegin(), locals.rend(), [&](int index) {
      return names_.variables[index].name == name;
    });
    return local != locals.rend() ? *local : names_.find_variable(name);
  }
  bool is_local(std::string_view name) const {
    const auto found = variable(name);
    return found && names_.variables[*found].kind == Variable::Kind::local;
  }
  // Finds a declared table. With `is_undeclared`, finds instead a scale or a recording that the
  // program has already used as a table.
  std::optional<int> table(std::string_view name, bool is_undeclared = false) const {
    for (std::size_t i = 0; i < names_.tables.size(); ++i) {
      const OwnTable* own = names_.own_table(i);
      if (names_.tables[i] == name &&
          is_undeclared ==
              (own != nullptr ? own->is_scale : names_.is_recorded(static_cast<int>(i))))
        return static_cast<int>(i);
    }
    return std::nullopt;
  }
  std::optional<int> pattern(std::string_view name) const {
    for (std::size_t i = 0; i < names_.patterns.size() && !name.empty(); ++i) {
      if (names_.patterns[i].name == name) return static_cast<int>(i);
    }
    return std::nullopt;
  }
  std::optional<int> function(std::string_view name) const {
    return find_routine(names_.functions, name);
  }

  // True if a variable, a table or a pattern of this name is in scope. Such a name hides a word of
  // the language that is not reserved, such as `wait`.
  bool declares(std::string_view name) const {
    return variable(name) || table(name) || pattern(name);
  }

  [[noreturn]] void unknown(const Token& name, bool starts_statement) const {
    if (text::starts_with(name.text, "in") && text::to_number(name.text.substr(2))) {
      name.refuse_here("there is no signal ", name.shown(),
                       ": give the box more with its flag -in");
    }
    if (is_among(name.text, {"over", "reverse", "velocity", "channel"}))
      name.refuse_here(
          "unknown name ", name.shown(),
          " (declare it first; or, in a 'play', write a comma before it and a colon after it)");
    std::vector<std::string_view> known(names_.tables.begin(), names_.tables.end());
    if (starts_statement && (pattern(name.text) || names_.has_recording(name.text) ||
                             !semitones_of(scales, name.text).empty()))
      name.refuse_here(name.shown(), " can be read, but not assigned");
    for (const Pattern& each : names_.patterns) known.emplace_back(each.name);
    for (const int local : locals) known.emplace_back(names_.variables[local].name);
    for (const Variable& each : names_.variables) {
      if (each.kind != Variable::Kind::local) known.emplace_back(each.name);
    }
    for (const Word& word : vocabulary) {
      if (name.is(word.spelling) && word.kind != Word::Kind::value)
        name.refuse_here(name.shown(), " cannot stand here like this: write ", word.usage);
      if (name.is(word.spelling)) name.refuse_here(name.shown(), " can be read, but not assigned");
      if (word.kind != Word::Kind::function && (word.kind == Word::Kind::value) != starts_statement)
        known.push_back(word.spelling);
    }
    for (const Word& word : sound_vocabulary) {
      if (name.is(word.spelling)) refuse_sound_word(name, word);
      if (code == Code::sound ? word.kind == Word::Kind::value
                              : starts_statement && word.kind == Word::Kind::declaration)
        known.push_back(word.spelling);
    }
    if (function(name.text))
      name.refuse_here(name.shown(), " is a function: write ", name.text, "(...)");
    if (starts_statement) known.insert(known.end(), {"end", "else", "elseif"});
    std::string hint = text::suggestion(name.text, known);
    if (hint.empty() && !starts_statement) hint = text::suggestion(name.text, names_of(scales));
    const bool may_be_sharp = name.text.size() == 1 && note_number(sentence(name.text, 4));
    name.refuse_here("unknown name ", name.shown(),
                     !hint.empty() ? hint
                     : may_be_sharp
                         ? sentence(" (declare it first with 'reg' or 'let'; a note is written ",
                                    name.text, "4 or ", name.text, "s4)")
                         : " (declare it first with 'reg', 'param' or 'table')");
  }

  [[noreturn]] void unknown_function(const Token& name) const {
    std::vector<std::string_view> known;
    for (const Routine& own : names_.functions) known.emplace_back(own.name);
    for (const Word& word : vocabulary) {
      if (word.kind == Word::Kind::function) known.push_back(word.spelling);
    }
    for (const Word& word : sound_vocabulary) {
      if (name.is(word.spelling)) refuse_sound_word(name, word);
      if (word.kind == Word::Kind::function && code != Code::plain) known.push_back(word.spelling);
    }
    name.refuse_here("unknown function ", name.shown(), text::suggestion(name.text, known));
  }

 private:
  [[noreturn]] void refuse_sound_word(const Token& name, const Word& word) const {
    if (word.kind == Word::Kind::declaration)
      name.refuse_here(name.shown(), " belongs in live~, outside any block: write ", word.usage);
    if (code == Code::sound)
      name.refuse_here(name.shown(), " cannot stand here like this: write ", word.usage);
    name.refuse_here(name.shown(), " belongs in an instrument or an effect, which live~ has");
  }

  const Names& names_;
};

}  // namespace detail
}  // namespace orrery::fsmd
