// The tags and the message names that mean something before any program declares them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>

namespace orrery::fsmd {

// Which box a program is for. "Time" in docs/live.md lists what differs.
enum class Dialect { fsmd, live };

namespace detail {

// The first value of each is a pitch. The first is the only one that fsmd~ knows.
inline constexpr std::string_view pitched_tags[] = {"note", "noteout", "bass", "pluck",
                                                    "keys", "pad",     "lead", "marimba"};
constexpr int note_instrument = 0, midi_instrument = 1;

inline std::optional<int> pitched_instrument(std::string_view tag) {
  const auto* found = std::find(std::begin(pitched_tags), std::end(pitched_tags), tag);
  if (found == std::end(pitched_tags)) return std::nullopt;
  return static_cast<int>(found - std::begin(pitched_tags));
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

// No number in a program is ever a NaN. So a NaN can carry a word of a pattern to an emit.
inline double word_value(int tag) {
  const std::uint64_t bits = 0x7ff8000000000000 | static_cast<std::uint32_t>(tag);
  double value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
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
