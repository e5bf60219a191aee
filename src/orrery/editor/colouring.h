// What to colour in one line of a program, which may be half typed. Columns count characters.
#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "orrery/language/syntax/scope.h"

namespace orrery::editor {

struct Span {
  enum class Kind { keyword, builtin, number, tag, comment };
  Kind kind;
  int begin, end;
};

inline std::vector<Span> colour(std::string_view line,
                                fsmd::Dialect dialect = fsmd::Dialect::fsmd) {
  using fsmd::Word;
  const std::vector<Word> words = fsmd::detail::words_of(dialect);
  std::vector<Span> spans;
  std::string_view previous;
  for (int column = 0; !line.empty();) {
    const auto run = [&](auto belongs) {
      return static_cast<std::size_t>(std::find_if_not(line.begin() + 1, line.end(), belongs) -
                                      line.begin());
    };
    const bool is_comment = fsmd::detail::starts_comment(line);
    const bool is_number = text::is_digit(line[0]) || line[0] == '.';
    const bool is_pattern = line[0] == '"';
    const std::string_view word =
        line.substr(0, is_comment                         ? line.size()
                       : is_pattern                       ? run([](char c) { return c != '"'; }) + 1
                       : is_number                        ? fsmd::detail::number_length(line)
                       : fsmd::is_name_character(line[0]) ? run(fsmd::is_name_character)
                                                          : run(text::is_continuation));
    const int end = column + static_cast<int>(std::count_if(word.begin(), word.end(), [](char c) {
                      return !text::is_continuation(c);
                    }));
    const auto add = [&](Span::Kind kind) { spans.push_back({kind, column, end}); };
    const auto known = std::find_if(words.begin(), words.end(),
                                    [&](const Word& each) { return each.spelling == word; });
    const bool is_reserved =
        std::count(std::begin(fsmd::keywords), std::end(fsmd::keywords), word) > 0;
    if (is_comment) {
      add(Span::Kind::comment);
    } else if (is_number || is_pattern || fsmd::note_number(word)) {
      add(Span::Kind::number);
    } else if (is_reserved ||
               (previous != "emit" && (word == "to" || word == "by" || word == "from"))) {
      add(Span::Kind::keyword);
    } else if (fsmd::is_name(word) &&
               fsmd::detail::is_among(previous, {"emit", "play", "on", "voice", "function", "state",
                                                 "goto", "instrument", "effect", "sample"})) {
      add(Span::Kind::tag);
    } else if (known != words.end()) {
      add(known->kind == Word::Kind::value || known->kind == Word::Kind::function
              ? Span::Kind::builtin
              : Span::Kind::keyword);
    }
    if (!text::is_blank(word[0])) previous = word;
    line.remove_prefix(word.size());
    column = end;
  }
  return spans;
}

}  // namespace orrery::editor
