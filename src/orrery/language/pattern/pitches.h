// The names of notes, chords and scales.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "orrery/text/words.h"

namespace orrery::fsmd {

// Returns the MIDI number of a note's name, or nothing if `word` is not one. For example, c4 is 60,
// fs4 and f#4 are F sharp, and bb3 is B flat.
inline std::optional<double> note_number(std::string_view word) {
  constexpr std::string_view octave = "c d ef g a b";
  if (word.size() < 2 || word.size() > 3 || !text::is_letter(word[0])) return std::nullopt;
  const std::size_t step = octave.find(static_cast<char>(word[0] | 0x20));
  const int accidental = word[1] == 's' || word[1] == '#' ? 1 : word[1] == 'b' ? -1 : 0;
  if (step == std::string_view::npos || !text::is_digit(word.back()) ||
      (accidental != 0) != (word.size() == 3)) {
    return std::nullopt;
  }
  return 12 * (word.back() - '0' + 1) + static_cast<int>(step) + accidental;
}

namespace detail {

struct PitchSet {
  std::string_view names;
  std::string_view semitones;  // above the root
};

inline constexpr PitchSet chords[] = {{"maj major M", "0 4 7"},
                                      {"min minor m", "0 3 7"},
                                      {"dim", "0 3 6"},
                                      {"aug", "0 4 8"},
                                      {"sus2", "0 2 7"},
                                      {"sus4", "0 5 7"},
                                      {"5", "0 7"},
                                      {"6", "0 4 7 9"},
                                      {"min6 m6", "0 3 7 9"},
                                      {"7 dom7", "0 4 7 10"},
                                      {"maj7 major7 M7", "0 4 7 11"},
                                      {"min7 minor7 m7", "0 3 7 10"},
                                      {"dim7", "0 3 6 9"},
                                      {"m7b5", "0 3 6 10"},
                                      {"7sus4", "0 5 7 10"},
                                      {"add9", "0 4 7 14"},
                                      {"9 dom9", "0 4 7 10 14"},
                                      {"maj9 major9 M9", "0 4 7 11 14"},
                                      {"min9 minor9 m9", "0 3 7 10 14"}};

inline constexpr PitchSet scales[] = {{"major ionian", "0 2 4 5 7 9 11"},
                                      {"minor aeolian", "0 2 3 5 7 8 10"},
                                      {"dorian", "0 2 3 5 7 9 10"},
                                      {"phrygian", "0 1 3 5 7 8 10"},
                                      {"lydian", "0 2 4 6 7 9 11"},
                                      {"mixolydian", "0 2 4 5 7 9 10"},
                                      {"locrian", "0 1 3 5 6 8 10"},
                                      {"harmonic_minor", "0 2 3 5 7 8 11"},
                                      {"melodic_minor", "0 2 3 5 7 9 11"},
                                      {"pentatonic major_pentatonic", "0 2 4 7 9"},
                                      {"minor_pentatonic", "0 3 5 7 10"},
                                      {"blues", "0 3 5 6 7 10"},
                                      {"whole_tone", "0 2 4 6 8 10"},
                                      {"octatonic", "0 2 3 5 6 8 9 11"},
                                      {"chromatic", "0 1 2 3 4 5 6 7 8 9 10 11"}};

template <std::size_t count>
std::vector<std::string_view> names_of(const PitchSet (&all)[count]) {
  std::vector<std::string_view> names;
  for (const PitchSet& each : all) {
    for (const std::string_view name : text::words(each.names)) names.push_back(name);
  }
  return names;
}

// Returns an empty vector if there is no set of this name.
template <std::size_t count>
std::vector<int> semitones_of(const PitchSet (&all)[count], std::string_view name) {
  std::vector<int> found;
  for (const PitchSet& each : all) {
    if (each.names.find(name) == std::string_view::npos) continue;
    for (const std::string_view known : text::words(each.names)) {
      if (known != name) continue;
      for (const std::string_view number : text::words(each.semitones))
        found.push_back(static_cast<int>(text::to_number(number).value_or(0)));
    }
  }
  return found;
}

}  // namespace detail
}  // namespace orrery::fsmd
