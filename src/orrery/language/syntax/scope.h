// What each name means at a place in the program.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "orrery/language/syntax/lexer.h"
#include "orrery/language/syntax/vocabulary.h"
#include "orrery/text/suggest.h"

namespace orrery::fsmd {

inline std::optional<int> index_of(const std::vector<std::string>& all, std::string_view name) {
  const auto found = std::find(all.begin(), all.end(), name);
  if (found == all.end()) return std::nullopt;
  return static_cast<int>(found - all.begin());
}

// Returns the MIDI number of a note's name, or nothing if `word` is not one. For example, c4 is 60,
// fs4 is F sharp and bb3 is B flat.
inline std::optional<double> note_number(std::string_view word) {
  constexpr std::string_view octave = "c d ef g a b";
  if (word.size() < 2 || word.size() > 3 || !text::is_letter(word[0])) return std::nullopt;
  const std::size_t step = octave.find(static_cast<char>(word[0] | 0x20));
  const int accidental = word[1] == 's' ? 1 : word[1] == 'b' ? -1 : 0;
  if (step == std::string_view::npos || !text::is_digit(word.back()) ||
      (accidental != 0) != (word.size() == 3)) {
    return std::nullopt;
  }
  return 12 * (word.back() - '0' + 1) + static_cast<int>(step) + accidental;
}

namespace detail {

class Scope {
 public:
  std::vector<int> locals;  // the variables that can be seen, the innermost last

  explicit Scope(const Names& names) : names_(names) {}

  std::optional<int> variable(std::string_view name) const {
    const auto local = std::find_if(locals.rbegin(), locals.rend(), [&](int index) {
      return names_.variables[index].name == name;
    });
    return local != locals.rend() ? *local : names_.find_variable(name);
  }
  std::optional<int> table(std::string_view name) const { return index_of(names_.tables, name); }
  std::optional<int> function(std::string_view name) const {
    return find_routine(names_.functions, name);
  }

  // True if a variable or a table of this name is in scope. Such a name hides a word of the
  // language that is not reserved, such as `wait`.
  bool declares(std::string_view name) const { return variable(name) || table(name); }

  [[noreturn]] void unknown(const Token& name, bool starts_statement) const {
    if (text::starts_with(name.text, "in") && text::to_number(name.text.substr(2))) {
      name.refuse_here("there is no signal ", name.shown(),
                       ": give the box more with its flag -in");
    }
    std::vector<std::string_view> known(names_.tables.begin(), names_.tables.end());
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
    if (function(name.text))
      name.refuse_here(name.shown(), " is a function: write ", name.text, "(...)");
    if (starts_statement) known.insert(known.end(), {"end", "else", "elseif"});
    const std::string hint = text::suggestion(name.text, known);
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
    name.refuse_here("unknown function ", name.shown(), text::suggestion(name.text, known));
  }

 private:
  const Names& names_;
};

}  // namespace detail
}  // namespace orrery::fsmd
