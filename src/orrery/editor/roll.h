// Lays out the piano roll: a page of four bars, which a playhead crosses again and again. The old
// notes are wiped just ahead of the playhead. So a repeating rhythm stays in its place, and only a
// little has to be redrawn.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "orrery/editor/logbook.h"
#include "orrery/numbers.h"

namespace orrery::editor::detail {

// Places are in ticks from the left of the page.
class Roll {
 public:
  static constexpr int bars = 4;

  // A stroke is the mark drawn for one note. While the note lasts, each update gives its stroke
  // again, with the same id and a later `to`.
  struct Stroke {
    std::uint64_t id;
    std::string lane;
    double from, to, height, velocity;
  };
  struct Changes {
    int width;
    double playhead;
    // The ticks whose strokes must be erased before the new strokes are drawn. A stroke belongs to
    // the tick in which it began.
    std::vector<int> wiped{};
    std::vector<Stroke> strokes{};
  };

  Changes update(Logbook& log, double now, double bar) {
    if (!log.notes.empty()) log.keep_moving(now);
    const int width = static_cast<int>(std::clamp(std::round(bars * bar), 4.0, 1024.0));
    const auto place = [&](double position) {
      return position - width * std::floor(position / width);
    };
    Changes made{width, place(log.position_at(now))};
    wipe(whole(std::floor(log.position_at(now))), made);
    for (Logbook::Note& note : log.notes) {
      const double from = place(note.position + 1e-6);
      const double to = from + (std::min(note.end_ms, now) - note.start_ms) / log.tick_ms();
      made.strokes.push_back({note.id, note.lane.data(), from, std::min<double>(to, width),
                              note.height, note.velocity});
      if (to <= width + 0.1) continue;
      // The note runs off the right edge, so it continues from the left as a new stroke.
      note.start_ms += (width - from) * log.tick_ms();
      note.position = 0;
      note.id = log.new_id();
    }
    const auto is_over = [&](const Logbook::Note& note) { return note.end_ms <= now; };
    log.notes.erase(std::remove_if(log.notes.begin(), log.notes.end(), is_over), log.notes.end());
    return made;
  }

 private:
  static constexpr int ticks_ahead = 2;

  void wipe(std::int64_t tick, Changes& made) {
    const bool has_jumped = tick < last_tick_ || tick > last_tick_ + made.width;
    for (std::int64_t each = has_jumped ? tick : last_tick_ + ticks_ahead + 1;
         each <= tick + ticks_ahead; ++each)
      made.wiped.push_back(wrap(each, made.width));
    last_tick_ = tick;
  }

  std::int64_t last_tick_ = 0;
};

}  // namespace orrery::editor::detail
