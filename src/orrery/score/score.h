// A score of short patterns, such as Terry Riley's "In C", and a player that walks through it a
// sixteenth note at a time.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "orrery/numbers.h"

namespace orrery::score {

// A tick is the score's unit of time. It is fine enough for dotted sixty-fourths and for triplets.
constexpr int ticks_per_sixteenth = 48;
constexpr int max_pattern_sixteenths = 1 << 16;

struct Note {
  int onset;     // ticks from the start of the pattern
  int duration;  // ticks; 0 for a grace note
  int pitch;     // MIDI
};

struct Pattern {
  std::vector<Note> notes;  // in order of onset
  int ticks = 0;            // a whole number of sixteenths, rests included
};

struct Score {
  std::string title;
  std::vector<Pattern> patterns;
};

class Player {
 public:
  struct Sixteenth {
    std::vector<Note> notes;  // onsets counted from this sixteenth
    bool ends_pattern = false;
  };

  const Score& score() const { return score_; }
  void load(Score score) { score_ = std::move(score); }

  // The number wraps round the score, so any value is valid.
  void start_pattern(int number) {
    pattern_ = number;
    position_ = 0;
  }
  void rewind() { position_ = 0; }

  // Needs a score with at least one pattern.
  Sixteenth advance() {
    const auto count = static_cast<int>(score_.patterns.size());
    const Pattern& pattern = score_.patterns[wrap(pattern_, count)];
    const int from = position_ % pattern.ticks;
    position_ = (from + ticks_per_sixteenth) % pattern.ticks;

    Sixteenth sixteenth{{}, position_ == 0};
    auto note = std::partition_point(pattern.notes.begin(), pattern.notes.end(),
                                     [&](const Note& earlier) { return earlier.onset < from; });
    for (; note != pattern.notes.end() && note->onset < from + ticks_per_sixteenth; ++note) {
      sixteenth.notes.push_back({note->onset - from, note->duration, note->pitch});
    }
    return sixteenth;
  }

 private:
  Score score_;
  int pattern_ = 0;
  int position_ = 0;
};

}  // namespace orrery::score
