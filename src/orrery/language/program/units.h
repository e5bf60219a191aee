// The unit generators, and the other names that mean something only in an instrument or an effect.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "orrery/text/words.h"

namespace orrery::fsmd::detail {

// clang-format off
enum class Unit {
  gate, age,
  sine, saw, pulse, triangle, phasor, noise,
  lowpass, highpass, bandpass,
  adsr, decay, delay, smooth, zcr,
};
// clang-format on

struct UnitCall {
  std::string_view spelling;
  Unit unit;
  std::size_t fewest, most;  // how many arguments the unit takes
};

inline constexpr UnitCall unit_calls[] = {
    {"sine", Unit::sine, 1, 2},         {"saw", Unit::saw, 1, 1},
    {"pulse", Unit::pulse, 1, 2},       {"triangle", Unit::triangle, 1, 1},
    {"phasor", Unit::phasor, 1, 1},     {"noise", Unit::noise, 0, 0},
    {"lowpass", Unit::lowpass, 2, 3},   {"highpass", Unit::highpass, 2, 3},
    {"bandpass", Unit::bandpass, 2, 3}, {"adsr", Unit::adsr, 4, 4},
    {"decay", Unit::decay, 1, 1},       {"delay", Unit::delay, 2, 3},
    {"smooth", Unit::smooth, 2, 2},     {"zcr", Unit::zcr, 2, 2}};

// A recording is known by the letters and digits of its name, without regard to capitals. So
// `hat_open` and `HatOpen` both mean the file "Hat Open.wav".
inline std::string recording_key(std::string_view name) {
  std::string key;
  for (const char c : name) {
    if (text::is_letter(c) || text::is_digit(c)) key += c;
  }
  return text::lower(key);
}

}  // namespace orrery::fsmd::detail
