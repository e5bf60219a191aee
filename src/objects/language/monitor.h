// What the window shows of the performance: the piano roll, the pattern words that light up as they
// sound, the bar number and the meters.
#pragma once

#include <algorithm>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "objects/language/frames.h"
#include "orrery/editor/lit_words.h"
#include "orrery/editor/roll.h"

namespace orrery::pd {

class Monitor {
 public:
  explicit Monitor(Deck& deck) : deck_(deck), log_(deck.world.log) {}

  // Call when another program has taken over.
  void take_program() {
    lines_ = editor::lines_of(deck_.programs.playing().source);
    guests_.clear();
    pattern_lines_.clear();
    for (const fsmd::detail::Pattern& pattern : program().patterns)
      pattern_lines_.insert(pattern.line);
  }

  // True if this line has a pattern. Such a line is not lit as a whole, because lighting the
  // pattern's words says more.
  bool has_pattern(int line) const { return pattern_lines_.count(line) > 0; }

  // Returns what has changed in the roll. A stroke is the mark that one note leaves there. The
  // first row has the roll's width in ticks, the playhead, and the ticks whose strokes are to be
  // wiped. A row for each stroke follows.
  std::string roll() {
    const auto changes = roll_.update(log_, logical_ms(), program().bar());
    std::string rows =
        std::to_string(changes.width) + '\t' + frames::digits(changes.playhead, 4) + '\t';
    for (const int tick : changes.wiped) rows += std::to_string(tick) + ' ';
    for (const auto& [id, lane, from, to, height, velocity] : changes.strokes) {
      if ((lane.empty() || fsmd::find_routine(program().handlers, lane)) &&
          guests_.size() < most_guests)
        guests_.insert(lane);
      rows += '\n' + std::to_string(id) + '\t' + shown_name(lane);
      for (const double number :
           {from, to, std::clamp(height, -1e6, 1e6), std::clamp(velocity, 0.0, 127.0)})
        rows += '\t' + frames::digits(number, 5);
    }
    return rows + '\n';
  }

  // Returns a row for each lane of the roll. It has the lane's name, and one of the words heard,
  // muted, solo, unheard and guest. A guest is a lane that belongs to no voice.
  std::string lanes() const {
    const fsmd::detail::Scheduler& scheduler = deck_.machine().parts().scheduler;
    std::string rows;
    for (const fsmd::detail::Voice& voice : scheduler.voices) {
      const std::string& name = voice.strand.routine().name;
      if (name.empty()) continue;
      rows += name + '\t' +
              (voice.is_muted              ? "muted"
               : voice.is_solo             ? "solo"
               : scheduler.is_heard(voice) ? "heard"
                                           : "unheard") +
              '\n';
    }
    for (const std::string& name : guests_) rows += shown_name(name) + "\tguest\n";
    return rows;
  }

  // Returns the line, the first column and the end column of each pattern word that is sounding. A
  // word is lit only if its line has not been edited since it was played.
  std::string lit_words(const editor::LineMap& map) {
    std::set<std::tuple<int, int, int>> places;
    for (const auto& word : log_.words) {
      const auto [played, begin, end] =
          editor::detail::place_of_word(program().patterns[word.pattern], word.node, lines_);
      if (const int line = map.place_of(played); line > 0 && !map.is_new(line))
        places.emplace(line, begin, end);
    }
    const auto is_over = [now = logical_ms()](const auto& word) { return word.until_ms <= now; };
    log_.words.erase(std::remove_if(log_.words.begin(), log_.words.end(), is_over),
                     log_.words.end());
    std::string text;
    for (const auto& [line, begin, end] : places)
      text += std::to_string(line) + ' ' + std::to_string(begin) + ' ' + std::to_string(end) + ' ';
    return text;
  }

  // Returns the bar, the beat and the tempo as text. If the ticks are too quick for that, it
  // returns their rate instead.
  std::string time() const {
    const double tick_ms = deck_.machine().tick_ms(), bar = program().bar();
    if (tick_ms < 10)
      return frames::digits(std::round(1000 / std::max(tick_ms, 1e-3))) + " ticks a second";
    const auto tick = static_cast<double>(std::max<std::int64_t>(deck_.machine().now() - 1, 0));
    const double bars = std::floor(tick / bar), beats = std::floor((tick - bars * bar) / 4);
    return frames::digits(bars + 1) + '.' + frames::digits(beats + 1) + "   " +
           frames::digits(std::round(15000 / tick_ms)) + " bpm";
  }

  // The level in decibels, if the box has one, and the load as a percentage. Both fall back slowly.
  std::string meters() {
    const auto [peak, load] = deck_.transport->read_meters();
    level_ = std::max({20 * std::log10(peak.value_or(0) + 1e-9), level_ - 1.5, -60.0});
    load_ = std::max(load, 0.95 * load_);
    return (peak ? frames::digits(std::round(level_)) : "") + '\t' +
           frames::digits(std::round(100 * load_));
  }

 private:
  static constexpr std::size_t most_guests = 8;

  const fsmd::Program& program() const { return deck_.machine().program(); }
  // A note has no lane name if no voice or handler played it. It then came from the main part of
  // the program, or from a message.
  static std::string shown_name(const std::string& lane) { return lane.empty() ? "(main)" : lane; }

  Deck& deck_;
  editor::detail::Logbook& log_;
  editor::detail::Roll roll_;
  std::vector<std::string_view> lines_;  // the lines of the program that is playing
  std::set<int> pattern_lines_;
  std::set<std::string> guests_;  // lanes that belong to no voice, such as a handler's
  double level_ = -60, load_ = 0;
};

}  // namespace orrery::pd
