// The tags and the message names that mean something before any program declares them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>

namespace orrery::fsmd {

// Which box a program is for. "What differs from fsmd~" in docs/live.md lists what differs.
enum class Dialect { fsmd, live };

namespace detail {

// The first value sent with each of these tags is a pitch, unless the program declares its own
// sound of that name.
inline constexpr std::string_view pitched_tags[] = {"note", "noteout", "bass", "pluck",
                                                    "keys", "pad",     "lead", "marimba"};

inline bool is_usually_pitched(std::string_view tag) {
  return std::find(std::begin(pitched_tags), std::end(pitched_tags), tag) != std::end(pitched_tags);
}

inline bool is_among(std::string_view word, std::initializer_list<std::string_view> all) {
  return std::find(all.begin(), all.end(), word) != all.end();
}

inline bool is_taken_on_info_outlet(std::string_view tag) {
  return is_among(tag, {"tick", "value", "bang", "float", "symbol", "list", "pointer"});
}

inline bool is_message_of_box(std::string_view name, Dialect dialect) {
  return is_among(name,
                  {"bang",     "float", "symbol", "list",    "pointer", "signal", "dsp",   "click",
                   "describe", "at",    "reset",  "program", "read",    "text",   "watch", "sync",
                   "write",    "set",   "get",    "seed",    "graph",   "open",   "close"}) ||
         (dialect == Dialect::live ? is_among(name, {"stop", "mute", "solo"})
                                   : is_among(name, {"step", "hold", "loop", "export"}));
}

// Packs a word of a pattern into the spare bits of a NaN, to carry it to an emit. This is safe
// because no number in a program is ever a NaN. The low 32 bits are the word's tag, and the next 16
// are its variant: the 2 of `kick:2`.
inline double word_value(int tag, std::int64_t variant = 0) {
  const std::uint64_t bits = 0x7ff8000000000000 | static_cast<std::uint32_t>(tag) |
                             std::uint64_t{static_cast<std::uint16_t>(variant)} << 32;
  double value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

inline int variant_of(double word) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &word, sizeof bits);
  return static_cast<std::int16_t>(bits >> 32);
}

}  // namespace detail

// If an emitted value is a word, gives its index among the program's tags.
inline std::optional<int> word_of(double value) {
  if (!std::isnan(value)) return std::nullopt;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return static_cast<int>(bits & 0x7fffffff);
}

}  // namespace orrery::fsmd
