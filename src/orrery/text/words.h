// Lines, words and numbers in decoded text. Nothing here depends on the locale.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

namespace orrery::text {

constexpr std::string_view blanks = " \t\n\r\f\v";

constexpr bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
// A byte of UTF-8 that belongs to the character before it.
constexpr bool is_continuation(char c) { return (c & 0xc0) == 0x80; }

constexpr bool starts_with(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}

constexpr bool ends_with(std::string_view text, std::string_view end) {
  return text.size() >= end.size() && text.substr(text.size() - end.size()) == end;
}

inline std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

inline std::string lower(std::string_view text) {
  std::string out(text);
  for (char& c : out) c = is_letter(c) ? static_cast<char>(c | 0x20) : c;
  return out;
}

// Removes and returns the text up to the first of the separators, and drops that separator.
inline std::string_view take_until(std::string_view& text, std::string_view separators) {
  const std::string_view taken = text.substr(0, text.find_first_of(separators));
  text.remove_prefix(std::min(text.size(), taken.size() + 1));
  return taken;
}

inline std::vector<std::string_view> words(std::string_view text,
                                           std::string_view separators = blanks) {
  std::vector<std::string_view> found;
  while (!text.empty()) {
    const std::string_view word = take_until(text, separators);
    if (!word.empty()) found.push_back(word);
  }
  return found;
}

template <class Words>
std::string join(const Words& all, std::string_view separator) {
  std::string out;
  for (const auto& word : all) out.append(separator).append(word);
  return out.erase(0, separator.size());
}

inline std::optional<double> to_number(std::string_view word) {
  // Short whole numbers are nearly all that we read, and a stream is slow to set up.
  if (!word.empty() && word.size() < 16 && std::all_of(word.begin(), word.end(), is_digit)) {
    double whole = 0;
    for (const char digit : word) whole = whole * 10 + (digit - '0');
    return whole;
  }
  std::istringstream in{std::string(word)};
  in.imbue(std::locale::classic());
  double value = 0;
  if (!(in >> value) || !in.eof() || !std::isfinite(value)) return std::nullopt;
  return value;
}

// The shortest spelling, from six digits up, that reads back as the same number.
template <class Real>
std::string spell(Real value) {
  for (int digits = 6;; ++digits) {
    std::ostringstream out;
    out.imbue(std::locale::classic());
    out.precision(digits);
    out << value;
    if (digits == 17 || static_cast<Real>(to_number(out.str()).value_or(0)) == value) {
      return out.str();
    }
  }
}

// A user's word as an error message shows it: in quotes, and never a screenful.
inline std::string quote(std::string_view word) {
  std::size_t shown = std::min({word.size(), word.find('\n'), std::size_t{40}});
  while (shown > 0 && shown < word.size() && is_continuation(word[shown])) --shown;
  return "'" + std::string(word.substr(0, shown)) + (shown < word.size() ? "...'" : "'");
}

}  // namespace orrery::text
