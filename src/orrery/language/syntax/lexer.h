// Cuts a program's text into names, numbers and signs, each with its place.
#pragma once

#include <algorithm>
#include <charconv>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include "orrery/error.h"
#include "orrery/language/program/program.h"
#include "orrery/text/words.h"

namespace orrery::fsmd {

// A mistake at one place in a program's text. Lines and columns count from 1.
struct Mistake : Error {
  int line, column, length;
  std::size_t cause_at;  // where the cause starts in what(), after the line and column

  Mistake(int at_line, int at_column, int characters, const std::string& cause)
      : Error(sentence("line ", at_line, ", column ", at_column, ": ", cause)),
        line(at_line),
        column(at_column),
        length(characters),
        cause_at(std::strlen(what()) - cause.size()) {}

  const char* cause() const { return what() + cause_at; }
};

struct Token {
  enum class Kind { name, keyword, number, sign, end, pattern };
  Kind kind;
  std::string_view text;
  int line;
  int column;
  double number = 0;

  // Compares letter by letter, because words are short. A call to memcmp for each word costs a
  // fifth of the time that it takes to compile a program.
  bool is(std::string_view word) const {
    if (text.size() != word.size()) return false;
    for (std::size_t i = 0; i < word.size(); ++i) {
      if (text[i] != word[i]) return false;
    }
    return true;
  }

  std::string shown() const {
    return kind == Kind::end ? "the end of the program" : text::quote(text);
  }

  template <class... Parts>
  [[noreturn]] void refuse_here(const Parts&... parts) const {
    throw Mistake(line, column, static_cast<int>(text.size()), sentence(parts...));
  }
  template <class... Parts>
  [[noreturn]] void blame(const Parts&... parts) const {
    refuse_here(parts...);
  }  // blame() is the name that version 0.1 has for refuse_here().
};

// The words that are always reserved.
inline constexpr std::string_view keywords[] = {
    "param", "reg",  "table",    "while", "do",    "if",   "then", "elseif", "else", "end",
    "break", "halt", "together", "emit",  "state", "when", "goto", "and",    "or",   "not"};

constexpr bool is_name_character(char c) {
  return text::is_letter(c) || text::is_digit(c) || c == '_';
}

inline bool is_name(std::string_view word) {
  return !word.empty() && word.size() <= max_name_length && !text::is_digit(word[0]) &&
         std::all_of(word.begin(), word.end(), is_name_character);
}

namespace detail {

// Returns the length of the number at the start of `rest`. Letters count as part of it, so that
// `2x` is refused as a bad number and is not read as `2` and `x`.
inline std::size_t number_length(std::string_view rest) {
  const bool decimal = !text::starts_with(rest, "0x");
  std::size_t at = 1;
  for (; at < rest.size(); ++at) {
    const bool sign =
        decimal && (rest[at] == '+' || rest[at] == '-') && (rest[at - 1] | 0x20) == 'e';
    if (!is_name_character(rest[at]) && rest[at] != '.' && !sign) break;
  }
  return at;
}

inline double number_of(const Token& token) {
  if (const bool binary = text::starts_with(token.text, "0b");
      binary || text::starts_with(token.text, "0x")) {
    std::uint64_t value = 0;
    const char* end = token.text.data() + token.text.size();
    const auto read = std::from_chars(token.text.data() + 2, end, value, binary ? 2 : 16);
    if (read.ec == std::errc() && read.ptr == end) return static_cast<double>(value);
  } else if (const auto value = text::to_number(token.text)) {
    return flush_to_zero(*value);
  }
  token.refuse_here(
      token.shown(), " is not a number",
      token.text.find('.') == std::string_view::npos
          ? ""
          : " (a dot stands only inside one: write floor(x), size(t) or 'for i = 0 to 3')");
}

inline std::size_t sign_length(std::string_view rest) {
  const auto is_among = [&](std::string_view signs) {
    return signs.find(rest[0]) != std::string_view::npos;
  };
  const std::size_t length = rest.size() > 1 && rest[1] == rest[0] && is_among("*<>&|") ? 2 : 1;
  const bool takes_equals =
      rest.size() > length && rest[length] == '=' && is_among(length == 2 ? "*<>" : "+-*/%&|^!<>=");
  return length + takes_equals;
}

inline bool starts_comment(std::string_view rest) {
  return rest[0] == '#' || text::starts_with(rest, "//");
}

inline Token read_token(std::string_view rest, int line, int column) {
  Token token{Token::Kind::sign, rest.substr(0, 1), line, column};
  if (text::is_digit(rest[0]) || rest[0] == '.') {
    token.kind = Token::Kind::number;
    token.text = rest.substr(0, number_length(rest));
    token.number = number_of(token);
  } else if (is_name_character(rest[0])) {
    token.text = rest.substr(
        0, std::find_if_not(rest.begin(), rest.end(), is_name_character) - rest.begin());
    const bool reserved = std::any_of(std::begin(keywords), std::end(keywords),
                                      [&](std::string_view word) { return token.is(word); });
    token.kind = reserved ? Token::Kind::keyword : Token::Kind::name;
    if (!is_name(token.text))
      token.refuse_here("a name has at most ", max_name_length, " characters");
  } else if (rest[0] == '"') {
    const std::size_t close = rest.find('"', 1);
    if (close == std::string_view::npos) token.refuse_here("this pattern has no closing '\"'");
    token.kind = Token::Kind::pattern;
    token.text = rest.substr(0, close + 1);
  } else if (std::string_view("+-*/%&|^~!<>=()[],?:").find(rest[0]) != std::string_view::npos) {
    token.text = rest.substr(0, sign_length(rest));
  } else {
    token.text = rest.substr(
        0, std::find_if_not(rest.begin() + 1, rest.end(), text::is_continuation) - rest.begin());
    token.refuse_here(token.shown(), " has no meaning in a program",
                      rest[0] == '{' || rest[0] == '}'
                          ? " (a block closes with 'end', and a table has square brackets)"
                      : is_among(token.text, {"'", "`", "\u201c", "\u201d"})
                          ? " (a pattern stands in plain double quotes)"
                          : "");
  }
  return token;
}

}  // namespace detail

// Cuts `source` into tokens. The tokens point into `source`, so it must outlive them. The last
// token is always of kind `end`.
inline std::vector<Token> tokenize(std::string_view source) {
  if (source.size() > max_source_bytes) {
    refuse("the program has ", source.size(), " characters (at most ", max_source_bytes, ")");
  }
  std::vector<Token> tokens;
  tokens.reserve(source.size() / 2);
  int line = 1;
  int column = 1;
  while (!source.empty()) {
    std::size_t length = 1;
    if (source[0] == '\n') {
      ++line;
      column = 0;
    } else if (detail::starts_comment(source)) {
      length = std::min(source.find('\n'), source.size());
    } else if (text::starts_with(source, "\xc2\xa0")) {  // a no-break space, pasted from a web page
      source.remove_prefix(1);
    } else if (!text::is_blank(source[0]) && source[0] != ';') {
      tokens.push_back(detail::read_token(source, line, column));
      length = tokens.back().text.size();
      for (std::size_t i = 0; source[0] == '"' && i < length; ++i) {
        if (source[i] == '\n') ++line, column = -static_cast<int>(i);
      }
    }
    source.remove_prefix(length);
    column += static_cast<int>(length);
  }
  tokens.push_back({Token::Kind::end, {}, line, column});
  return tokens;
}

}  // namespace orrery::fsmd
