// Spellings that people type out of habit from other languages, with advice on what to write here.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "orrery/language/syntax/lexer.h"

namespace orrery::fsmd::detail {

struct Habit {
  std::string_view first, second;  // the habit's tokens; `second` is empty if there is only one
  std::string_view advice;
};

inline constexpr Habit habits[] = {{"+", "+", "'x += 1'"},
                                   {"~", "=", "'!='"},
                                   {"<", ">", "'!='"},
                                   {"==", "=", "'=='"},
                                   {":", "=", "'='"},
                                   {"!=", "=", "'!='"},
                                   {"/", "*", "'#' before each line of a comment"},
                                   {"stop", "", "'halt'"},
                                   {"_", "", "a number for a rest, such as 0, and test for it"},
                                   {"sleep", "", "'wait'"},
                                   {"delay", "", "'wait'"},
                                   {"live_loop", "", "'voice NAME ... end'"},
                                   {"loop", "", "'while true do' or 'voice NAME'"},
                                   {"var", "", "'reg' or 'let'"},
                                   {"local", "", "'let'"},
                                   {"const", "", "'param' or 'let'"},
                                   {"def", "", "'function'"},
                                   {"fn", "", "'function'"},
                                   {"func", "", "'function'"},
                                   {"elif", "", "'elseif'"},
                                   {"elsif", "", "'elseif'"},
                                   {"endif", "", "'end'"},
                                   {"continue", "", "an 'if' round the rest of the loop"},
                                   {"in", "", "'for i = 0 to 7 do'"},
                                   {"step", "", "'by'"},
                                   {"times", "", "'repeat 4 do'"},
                                   {"mod", "", "'%'"},
                                   {"xor", "", "'^'"},
                                   {"rand", "", "'random(n)' or 'random()'"},
                                   {"rrand", "", "'random(low, high)'"},
                                   {"randint", "", "'random(low, high)'"},
                                   {"len", "", "'size'"},
                                   {"length", "", "'size'"},
                                   {"clamp", "", "'clip'"},
                                   {"sr", "", "'samplerate'"},
                                   {"SR", "", "'samplerate'"}};

struct Advice {
  const Token* at;
  std::string text;
};

inline bool touches(const Token& first, const Token& second) {
  return first.text.data() + first.text.size() == second.text.data();
}

// Returns advice if a habit from another language explains the mistake at tokens[wrong].
inline std::optional<Advice> explain_by_habit(const std::vector<Token>& tokens, std::size_t wrong) {
  const auto pair_at = [&](std::size_t at, std::string_view first, std::string_view second) {
    return at + 1 < tokens.size() && tokens[at].is(first) && tokens[at + 1].is(second) &&
           touches(tokens[at], tokens[at + 1]);
  };
  if (wrong > 0 && tokens[wrong - 1].is("on")) return std::nullopt;
  if (pair_at(wrong, "delay", "(") && wrong > 0 && tokens[wrong - 1].line == tokens[wrong].line)
    return std::nullopt;  // this is the unit generator delay(), and not a misspelt `wait`
  for (const Habit& habit : habits) {
    for (std::size_t at = wrong - (wrong > 0 && !habit.second.empty()); at <= wrong; ++at) {
      if (habit.second.empty() ? !tokens[at].is(habit.first)
                               : !pair_at(at, habit.first, habit.second))
        continue;
      return Advice{&tokens[at], sentence('\'', habit.first, habit.second,
                                          "' is not in the language: write ", habit.advice)};
    }
  }
  for (std::size_t at = wrong + 1; at-- > 0 && tokens[at].line == tokens[wrong].line;) {
    if (!pair_at(at, "-", "-")) continue;
    const bool decrements = at > 0 && touches(tokens[at - 1], tokens[at]);
    return Advice{&tokens[at], sentence("'--' is not in the language: write ",
                                        decrements ? "'x -= 1'" : "'#' before a comment")};
  }
  return std::nullopt;
}

}  // namespace orrery::fsmd::detail
