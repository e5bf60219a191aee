// Notes as a musician types them from the page: F#4/8. or r/4 or (C4) or G4/1+4.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "orrery/error.h"
#include "orrery/score/score.h"
#include "orrery/text/words.h"

namespace orrery::score {

namespace detail {

// Removes the accidentals from the front of `text`, and returns their sum in semitones.
inline int take_accidentals(std::string_view& text) {
  constexpr std::pair<std::string_view, int> signs[] = {
      {"#", 1}, {"♯", 1}, {"x", 2}, {"𝄪", 2}, {"b", -1}, {"♭", -1}, {"𝄫", -2}, {"n", 0}, {"♮", 0}};
  int semitones = 0;
  for (int count = 0; count < 3; ++count) {
    for (const auto& [sign, shift] : signs) {
      if (!text::starts_with(text, sign)) continue;
      text.remove_prefix(sign.size());
      semitones += shift;
      break;
    }
  }
  return semitones;
}

}  // namespace detail

// Reads a MIDI number, or a note name with its octave. Returns nothing for a rest.
inline std::optional<int> read_pitch(std::string_view word) {
  const std::string name = text::lower(word);
  if (name == "r" || name == "rest") return std::nullopt;
  std::optional<double> pitch = text::to_number(name);
  if (!pitch && !name.empty() && name[0] >= 'a' && name[0] <= 'g') {
    std::string_view rest = std::string_view(name).substr(1);
    const int semitones = static_cast<int>(std::string_view("c d ef g a b").find(name[0])) +
                          detail::take_accidentals(rest);
    if (rest == "-1") pitch = semitones;
    if (rest.size() == 1 && text::is_digit(rest[0])) pitch = 12 * (rest[0] - '0' + 1) + semitones;
  }
  if (!pitch || *pitch < 0 || *pitch > 127 || *pitch != std::floor(*pitch)) {
    refuse(text::quote(word), " is not a pitch (such as C4, F#4, Bb3, 0 to 127, or r for a rest)");
  }
  return static_cast<int>(*pitch);
}

// Reads a note value, and returns its length in ticks. 4 is a quarter, and 12 is a triplet eighth.
// Values may be dotted, and tied with +.
inline int read_duration(std::string_view word) {
  constexpr int whole_note = 16 * ticks_per_sixteenth;
  int ticks = 0;
  bool valid = !word.empty() && word.back() != '+' && word.size() < 256;
  for (std::string_view rest = word; valid && !rest.empty();) {
    const std::string_view tied = text::take_until(rest, "+");
    const std::string_view digits = tied.substr(0, tied.find('.'));
    const double value = text::to_number(digits).value_or(0);
    valid = value >= 1 && value <= 64 && std::fmod(whole_note, value) == 0;
    int part = valid ? static_cast<int>(whole_note / value) : 0;
    ticks += part;
    for (const char dot : tied.substr(digits.size())) {
      valid = valid && dot == '.' && part % 2 == 0;
      ticks += part /= 2;
    }
  }
  if (!valid) refuse(text::quote(word), " is not a note value (such as 4, 16, 8. or 1+4)");
  return ticks;
}

}  // namespace orrery::score
