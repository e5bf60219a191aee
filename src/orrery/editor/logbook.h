// Records what a box has just played, for its editor to show. Nothing here allocates after open().
//
// A position is in ticks, like the language's `now`. Any other time is in milliseconds on the
// host's clock. A lane is a row of the editor's piano roll, which shows the notes of one
// voice or handler.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "orrery/language/runtime/world.h"

namespace orrery::editor::detail {

class Logbook {
 public:
  struct Note {
    std::array<char, fsmd::max_name_length + 1> lane{};  // the name of its voice or handler
    double height, velocity;  // the height is the pitch; for a drum, see height_of()
    double position, start_ms, end_ms;
    std::uint64_t serial;  // identifies the note to end(), if its length is not known in advance
    std::uint64_t id;
  };
  struct LitWord {
    int pattern, node;
    double until_ms;
  };
  struct Played {
    std::string_view lane, tag;
    std::optional<double> pitch;
    double velocity;
    std::optional<double> ms;
    std::uint64_t serial = 0;
  };

  std::vector<Note> notes;  // the code that draws the notes removes each once it has ended
  std::vector<LitWord> words;

  // Notes and words are recorded only between open() and close().
  void open() {
    notes.reserve(most_notes);
    words.reserve(most_words);
    is_open_ = true;
  }
  void close() {
    notes.clear();
    words.clear();
    is_open_ = false;
  }
  // Ticks that come faster than any music are not worth showing.
  bool is_kept() const { return is_open_ && tick_ms_ >= 2; }

  // Call on each tick, and whenever the position or the tempo is known better.
  void move(double position, double now, double tick_ms) {
    if (now > ticked_at_ && std::floor(position) != std::floor(position_))
      gap_ms_ = now - ticked_at_;
    position_ = position, moved_at_ = ticked_at_ = now;
    limit_ = std::floor(position) + 0.999;
    tick_ms_ = std::max(tick_ms, 1e-6);
  }
  void stop() { ticked_at_ = -HUGE_VAL, words.clear(); }

  bool is_ticking(double now) const {
    return now - ticked_at_ < std::max(700.0, std::min(2.5 * std::max(gap_ms_, tick_ms_), 10000.0));
  }
  double tick_ms() const { return tick_ms_; }
  double position_at(double now) const {
    return std::min(position_ + (now - moved_at_) / tick_ms_, limit_);
  }

  // With no clock, the position moves on only while something is played.
  void keep_moving(double now) {
    if (is_ticking(now)) return;
    position_ = position_at(now), moved_at_ = now;
    limit_ = position_ + 2;
  }

  void add(const Played& played, double now) {
    if (!is_kept() || notes.size() == most_notes) return;
    keep_moving(now);
    const double ms = played.ms.value_or(played.pitch && played.serial != 0 ? HUGE_VAL : 0);
    notes.push_back({{},
                     played.pitch.value_or(height_of(played.tag)),
                     played.velocity,
                     position_at(now),
                     now,
                     now + (played.pitch ? ms : 0),
                     played.serial,
                     new_id()});
    played.lane.copy(notes.back().lane.data(), fsmd::max_name_length);
  }

  void end(std::uint64_t serial, double now) {
    for (Note& note : notes) {
      if (note.serial == serial) note.end_ms = std::min(note.end_ms, now);
    }
  }

  // Highlights a word of a pattern. The highlight ends a little early, so that a
  // repeated word blinks.
  void light(const fsmd::detail::WordRead& read, double now) {
    if (!is_kept()) return;
    const double ms = read.ticks * tick_ms_, until = now + std::max(ms - 50, ms / 2);
    for (LitWord& word : words) {
      if (word.pattern == read.pattern && word.node == read.node)
        return void(word.until_ms = until);
    }
    if (words.size() < most_words) words.push_back({read.pattern, read.node, until});
  }

  std::uint64_t new_id() { return ++last_id_; }

 private:
  static constexpr std::size_t most_notes = 384, most_words = 128;

  // Low drums are drawn below high ones.
  static double height_of(std::string_view tag) {
    constexpr std::string_view rising[] = {"kick", "bd",   "tom", "snare", "sd",      "clap", "cp",
                                           "rim",  "bell", "hat", "hh",    "openhat", "oh"};
    std::size_t place = std::find(std::begin(rising), std::end(rising), tag) - std::begin(rising);
    if (place == std::size(rising)) {
      for (const char letter : tag)
        place = (place * 7 + static_cast<unsigned char>(letter)) % std::size(rising);
    }
    return static_cast<double>(place);
  }

  bool is_open_ = false;
  double position_ = 0, limit_ = 0, moved_at_ = 0, tick_ms_ = 125;
  double ticked_at_ = -HUGE_VAL, gap_ms_ = 0;
  std::uint64_t last_id_ = 0;
};

}  // namespace orrery::editor::detail
