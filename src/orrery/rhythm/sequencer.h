// Plays a pattern of evenly spread hits, rotated and accented. The pattern can change without the
// sequencer losing its place.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <vector>

#include "orrery/numbers.h"

namespace orrery::rhythm {

constexpr int max_steps = 1 << 18;

enum class Level { rest, hit, accent };

struct Layer {
  int hits = 0;               // negative swaps hits and rests
  std::int64_t rotation = 0;  // positive moves the pattern left
};

struct Settings {
  int steps = 8;
  Layer beat{3, 0};
  Layer accents;
};

// `Pattern` is Euclid or Bjorklund.
template <class Pattern>
class Rhythm {
 public:
  explicit Rhythm(const Settings& settings)
      : settings_(settings), beat_(spread(settings.beat)), accents_(spread(settings.accents)) {}

  int steps() const { return settings_.steps; }

  Level level(int step) const {
    if (!sounds(beat_, settings_.beat, step)) return Level::rest;
    return sounds(accents_, settings_.accents, step) ? Level::accent : Level::hit;
  }

  std::vector<int> levels() const {
    std::vector<int> all(steps());
    for (int step = 0; step < steps(); ++step) all[step] = static_cast<int>(level(step));
    return all;
  }

  // The number of steps from each hit to the next. The last gap wraps round to the first hit.
  std::vector<int> gaps() const {
    std::vector<int> onsets;
    for (int step = 0; step < steps(); ++step) {
      if (level(step) != Level::rest) onsets.push_back(step);
    }
    std::vector<int> gaps(onsets.size());
    for (std::size_t i = 0; i < onsets.size(); ++i) {
      gaps[i] = (i + 1 < onsets.size() ? onsets[i + 1] : onsets[0] + steps()) - onsets[i];
    }
    return gaps;
  }

 private:
  Pattern spread(const Layer& layer) const {
    return Pattern(steps(), std::min(std::abs(layer.hits), steps()));
  }

  bool sounds(const Pattern& pattern, const Layer& layer, int step) const {
    return pattern.hits_at(wrap(step + layer.rotation, steps())) != (layer.hits < 0);
  }

  Settings settings_;
  Pattern beat_;
  Pattern accents_;
};

template <class Pattern>
class Sequencer {
 public:
  struct Step {
    int index;
    Level level;
  };

  explicit Sequencer(const Settings& settings) : wanted_(settings), playing_(settings) {}

  // The latest settings, which under `sync` may still be waiting for step 0.
  const Settings& settings() const { return wanted_; }
  const Rhythm<Pattern>& playing() const { return playing_; }
  std::int64_t changes_taken() const { return changes_taken_; }

  void change(const Settings& settings) {
    wanted_ = settings;
    waiting_ = true;
    if (!sync_) take_change();
  }

  void set_sync(bool on) {
    sync_ = on;
    if (!sync_) take_change();
  }

  void reset() {
    next_ = 0;
    take_change();
  }

  Step play_next() { return play(next_); }

  Step play(std::int64_t count) {
    if (wrap(count, playing_.steps()) == 0) take_change();
    const int index =
        wrap(count, playing_.steps());  // wrapped again, as the length may have changed
    next_ = wrap(index + 1, playing_.steps());
    return {index, playing_.level(index)};
  }

 private:
  void take_change() {
    if (!waiting_) return;
    playing_ = Rhythm<Pattern>(wanted_);
    waiting_ = false;
    ++changes_taken_;
    next_ = wrap(next_, playing_.steps());
  }

  Settings wanted_;
  Rhythm<Pattern> playing_;
  std::int64_t changes_taken_ = 0;
  int next_ = 0;
  bool sync_ = false;
  bool waiting_ = false;
};

}  // namespace orrery::rhythm
