// Lists the words of a program's text and the names that it declares. Unlike the parser, an outline
// accepts a text that is half typed.
#pragma once

#include <algorithm>
#include <optional>
#include <string_view>
#include <vector>

#include "orrery/language/program/tags.h"
#include "orrery/language/syntax/lexer.h"

namespace orrery::editor::detail {

using fsmd::detail::is_among;

// A name, a number, a sign, or a whole pattern with its quotes.
struct Lexeme {
  std::string_view text;
  int line;
};

inline std::vector<Lexeme> lexemes_of(std::string_view source) {
  std::vector<Lexeme> all;
  for (int line = 1; !source.empty();) {
    const auto is_in_word = [](char c) { return fsmd::is_name_character(c) || c == '.'; };
    const bool is_comment = fsmd::detail::starts_comment(source);
    std::size_t length = 1;
    if (is_comment) length = source.find('\n');
    if (source[0] == '"') length = std::min(source.find('"', 1), source.size()) + 1;
    if (is_in_word(source[0]))
      length = std::find_if_not(source.begin(), source.end(), is_in_word) - source.begin();
    const std::string_view word = source.substr(0, length);
    if (!is_comment && !text::is_blank(word[0])) all.push_back({word, line});
    line += static_cast<int>(std::count(word.begin(), word.end(), '\n'));
    source.remove_prefix(word.size());
  }
  return all;
}

struct Declared {
  std::string_view keyword, name;
  int line;
  std::size_t at;                              // the index of its name among the lexemes
  std::vector<std::string_view> parameters{};  // each as it is written, such as `decay = 550`
};

inline bool is_declaring(std::string_view word) {
  return is_among(word, {"param", "reg", "table", "pattern", "let", "for", "function", "voice",
                         "on", "instrument", "effect", "sample"});
}

inline std::string_view name_of_parameter(std::string_view written) {
  return text::take_until(written, " =");
}

class Outline {
 public:
  std::vector<Lexeme> lexemes;
  std::vector<Declared> declared;

  // The outline points into `source`, which must outlive it.
  explicit Outline(std::string_view source) : lexemes(lexemes_of(source)) {
    for (std::size_t at = 1; at < lexemes.size(); ++at) {
      const bool is_listed = word(at - 1) == "," && !declared.empty() && word(at + 1) != ":" &&
                             is_among(declared.back().keyword, {"param", "reg"}) &&
                             declared.back().line == lexemes[at].line;
      if (!fsmd::is_name(word(at)) || !(is_declaring(word(at - 1)) || is_listed)) continue;
      declared.push_back(
          {is_listed ? declared.back().keyword : word(at - 1), word(at), lexemes[at].line, at});
      if (word(at + 1) == "(") read_parameters(at + 2, declared.back());
    }
  }

  // Returns the lexeme at this index, or an empty view if the index is out of range.
  std::string_view word(std::size_t at) const {
    return at < lexemes.size() ? lexemes[at].text : "";
  }

  const Declared* find(std::string_view name,
                       std::initializer_list<std::string_view> keywords) const {
    const auto found = std::find_if(declared.begin(), declared.end(), [&](const Declared& each) {
      return each.name == name && is_among(each.keyword, keywords);
    });
    return found == declared.end() ? nullptr : &*found;
  }

  // Returns the index of the `end` lexeme that closes `block`.
  std::size_t end_of(const Declared& block) const {
    int depth = 1;
    std::size_t at = block.at;
    while (depth > 0 && at + 1 < lexemes.size()) {
      depth += is_among(word(++at), {"if", "while", "for", "repeat", "together"}) ? 1
               : word(at) == "end"                                                ? -1
                                                                                  : 0;
    }
    return at;
  }

  std::optional<std::string_view> voice_at(int line) const {
    for (auto each = declared.rbegin(); each != declared.rend(); ++each) {
      if (each->keyword == "voice" && each->line <= line)
        return lexemes[end_of(*each)].line >= line ? std::optional(each->name) : std::nullopt;
    }
    return std::nullopt;
  }

 private:
  void read_parameters(std::size_t first, Declared& owner) const {
    int depth = 0;
    for (std::size_t at = first; at < lexemes.size() && depth >= 0 && owner.parameters.size() < 64;
         ++at) {
      depth += is_among(word(at), {"(", "["}) ? 1 : is_among(word(at), {")", "]"}) ? -1 : 0;
      if (depth > 0 || (depth == 0 && word(at) != ",")) continue;
      if (at > first)
        owner.parameters.emplace_back(
            word(first).data(), word(at - 1).data() + word(at - 1).size() - word(first).data());
      first = at + 1;
    }
  }
};

}  // namespace orrery::editor::detail
