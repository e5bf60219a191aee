// A program that has been through a host's own parser, which keeps neither its line breaks nor all
// the digits of its numbers: what the writer most likely typed, and what may have been lost.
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

// Where a Real no longer holds every whole number, only round ones, in decimal or in binary, are
// taken on trust.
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
  return std::min(source.find('#', from), source.find("//", from));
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

// The statements that a comment seems to have swallowed. One that never ends is suspect if it has
// anything like a statement; one that ends, only if the program would compile with its tail.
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
