// Lines, words and numbers in decoded text. Nothing here depends on the locale.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdlib>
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

namespace detail {

inline std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

inline bool take_any(std::string_view& text, std::string_view characters) {
  const bool found = text.substr(0, 1).find_first_of(characters) == 0;
  if (found) text.remove_prefix(1);
  return found;
}

}  // namespace detail

// Parses a finite decimal number, with or without a sign, a point and an exponent. The syntax is
// checked here, because standard libraries disagree on what else a stream accepts. The point is
// moved into the exponent, because strtod's decimal point depends on the locale.
inline std::optional<double> to_number(std::string_view word) {
  using detail::take_any, detail::take_digits;
  word.remove_prefix(std::min(word.find_first_not_of(blanks), word.size()));
  std::string plain = starts_with(word, "-") ? "-" : "+";
  take_any(word, "+-");
  plain += take_digits(word);
  const std::string_view fraction = take_any(word, ".") ? take_digits(word) : "";
  plain += fraction;
  if (plain.size() == 1) return std::nullopt;
  long long exponent = 0;
  if (take_any(word, "eE")) {
    const int sign = starts_with(word, "-") ? -1 : 1;
    take_any(word, "+-");
    const std::string_view digits = take_digits(word);
    if (digits.empty()) return std::nullopt;
    for (const char digit : digits) exponent = std::min(exponent * 10 + (digit - '0'), 1LL << 30);
    exponent *= sign;
  }
  if (!word.empty()) return std::nullopt;
  exponent -= static_cast<long long>(fraction.size());
  if (exponent != 0) plain += 'e' + std::to_string(exponent);
  const double value = std::strtod(plain.c_str(), nullptr);
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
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

// Returns at most the first `bytes` bytes of the text, without splitting a UTF-8 character.
inline std::string_view head(std::string_view text, std::size_t bytes) {
  while (bytes > 0 && bytes < text.size() && is_continuation(text[bytes])) --bytes;
  return text.substr(0, bytes);
}

// Quotes a user's word for an error message. The word is cut at a line break or after 40 bytes.
inline std::string quote(std::string_view word) {
  const std::string_view shown = head(word, std::min<std::size_t>(word.find('\n'), 40));
  return "'" + std::string(shown) + (shown.size() < word.size() ? "...'" : "'");
}

}  // namespace orrery::text
