// Helps with a program that Pd has parsed first, as it does in a message box. Pd keeps neither the
// line breaks nor all the digits of long numbers. These functions guess what the user typed, and
// detect what may have been lost.
#pragma once

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "orrery/language/flowchart/lowering.h"

namespace orrery::fsmd {

struct RetypedNumber {
  std::string spelling;
  bool may_be_rounded = false;
};

// Spells a number as the user most likely typed it. Above some size (2^24 for a float), a Real
// cannot hold every whole number. A value that large is marked `may_be_rounded` unless it is round,
// which means at most 4 significant decimal digits or 8 significant bits.
template <class Real>
RetypedNumber retype(Real value) {
  const std::string shortest = text::spell(value);
  const double size = std::abs(value);
  if (!std::isfinite(size) || size <= std::ldexp(1.0, std::numeric_limits<Real>::digits))
    return {shortest};
  const auto reads_back = [&](int digits) {
    const auto read = text::to_number(sentence(std::setprecision(digits), value));
    return read && static_cast<Real>(*read) == value;
  };
  if (reads_back(4)) return {shortest};
  int exponent = 0;
  const double top_byte = std::ldexp(std::frexp(size, &exponent), 8);
  const bool is_round = top_byte == std::floor(top_byte);
  if (!is_round && reads_back(6)) return {shortest, true};
  return {sentence(std::fixed, std::setprecision(0), value), !is_round};
}

namespace detail {

inline bool starts_statement(const std::vector<std::string_view>& words, std::size_t at) {
  constexpr std::string_view openers[] = {
      "param", "reg",  "table", "state", "while", "together", "if",       "emit", "when",
      "goto",  "halt", "end",   "wait",  "voice", "let",      "function", "for",  "repeat"};
  return std::count(std::begin(openers), std::end(openers), words[at]) > 0 ||
         (words[at].find('=') != std::string_view::npos && is_name_character(words[at][0])) ||
         (at + 1 < words.size() && words[at + 1].find('=') != std::string_view::npos);
}

inline std::size_t next_comment(std::string_view source, std::size_t from) {
  for (; from < source.size(); ++from) {
    if (starts_comment(source.substr(from))) return from;
    if (source[from] == '"') from = std::min(source.find('"', from + 1), source.size());
  }
  return std::string_view::npos;
}

inline bool compiles(std::string_view source, int inputs) {
  try {
    compile(source, inputs);
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace detail

// Returns the statements that a comment seems to have swallowed because a line break was lost. A
// comment that runs to the end of the source is suspect if it contains anything like a statement. A
// comment that ends at a line break is suspect only if the program compiles with that part of the
// comment moved to a new line.
inline std::optional<std::string> swallowed_by_comment(std::string_view source, int inputs) {
  int trials = 4;
  for (std::size_t start = detail::next_comment(source, 0); start != std::string_view::npos;) {
    const std::size_t end = source.find('\n', start);
    const auto words = text::words(source.substr(start, end - start));
    for (std::size_t at = 1; at < words.size(); ++at) {
      if (!detail::starts_statement(words, at)) continue;
      const auto tail = static_cast<std::size_t>(words[at].data() - source.data());
      const bool commented_out = at == 1 && (words[0] == "#" || words[0] == "//");
      if (end != std::string_view::npos && commented_out) break;
      if (end == std::string_view::npos ||
          (trials-- > 0 && detail::compiles(std::string(source).insert(tail, "\n"), inputs))) {
        return std::string(source.substr(tail, end - tail));
      }
    }
    start = detail::next_comment(source, end);
  }
  return std::nullopt;
}

}  // namespace orrery::fsmd
