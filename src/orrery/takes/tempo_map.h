// Turns the times of a take, in milliseconds, into beats from its start.
//
// The tempo gives a first guess. Each beat that a clock reports is then pinned to a whole beat, and
// the time since the beat before it is stretched to fit.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <deque>
#include <optional>

#include "orrery/numbers.h"

namespace orrery::takes::detail {

class TempoMap {
 public:
  struct Point {
    double ms, beats;
  };

  int meter = 4;  // beats in a bar
  // If true, the take's start may be moved earlier, so that the first bar has the real tempo.
  bool may_begin_earlier = false;

  const std::deque<Point>& points() const { return points_; }
  double ms_a_beat() const { return ms_a_beat_; }

  // Starts a new map at this time. If a clock is running, the take begins at the clock's last bar
  // line.
  void begin(double ms) {
    const bool is_running = count_ && ms - points_[pinned_].ms < 1.5 * ms_a_beat_;
    if (!is_running) count_.reset();
    const Point beat{is_running ? points_[pinned_].ms : ms,
                     is_running ? wrap(*count_, meter) : 0.0};
    points_ = {beat};
    if (beat.beats > 0) points_.push_front({beat.ms - beat.beats * ms_a_beat_, 0});
    pinned_ = points_.size() - 1;
  }

  // Returns a map with only what the next take needs: the settings, the tempo and the last beat.
  TempoMap latest() const {
    TempoMap next;
    next.meter = meter, next.may_begin_earlier = may_begin_earlier;
    next.points_ = {points_[pinned_]}, next.count_ = count_, next.ms_a_beat_ = ms_a_beat_;
    return next;
  }

  void set_tempo(double ms, double bpm) {
    if (ms > points_.back().ms) points_.push_back({ms, beats_at(ms)});
    ms_a_beat_ = 60000 / bpm;
  }

  // `count` is the clock's own number for this beat. A bar begins at each multiple of the meter.
  void mark_beat(double ms, std::int64_t count) {
    if (ms > points_.back().ms) points_.push_back({ms, beats_at(ms)});
    const Point before = points_[pinned_];
    const double guess = points_.back().beats, into_bar = wrap(count, meter);
    double beats = before.beats + 1;
    if (count_ != count - 1 || guess - before.beats > 4 || ms <= before.ms) {
      beats = into_bar + meter * std::round((guess - into_bar) / meter);
      const double least = !count_ && may_begin_earlier
                               ? guess
                               : before.beats + (guess > before.beats + 1e-3 ? 1 : 0);
      while (beats < least - 1e-6) beats += meter;
    }
    if (!count_ && may_begin_earlier) {
      begin_earlier(beats - guess);
    } else {
      stretch(before.beats, guess, beats);
    }
    pinned_ = points_.size() - 1;
    count_ = count;
  }

  double beats_at(double ms) const {
    const auto after =
        std::upper_bound(points_.begin(), points_.end(), ms,
                         [](double time, const Point& point) { return time < point.ms; });
    if (after == points_.begin()) return 0;
    const Point before = after[-1];
    return before.beats +
           (ms - before.ms) * (after == points_.end()
                                   ? 1 / ms_a_beat_
                                   : (after->beats - before.beats) / (after->ms - before.ms));
  }

 private:
  void begin_earlier(double beats) {
    if (beats < 1e-6) return;
    for (Point& point : points_) point.beats += beats;
    points_.push_front({points_.front().ms - beats * ms_a_beat_, 0});
  }

  void stretch(double from, double guess, double beats) {
    if (guess <= from && beats > from) points_.push_back(points_.back());
    for (std::size_t i = pinned_ + 1; i < points_.size(); ++i)
      points_[i].beats =
          guess > from ? from + (points_[i].beats - from) * (beats - from) / (guess - from) : beats;
  }

  std::deque<Point> points_{{0, 0}};
  std::size_t pinned_ = 0;             // the index of the last beat's point, or else 0
  std::optional<std::int64_t> count_;  // the clock's own number for that beat
  double ms_a_beat_ = 500;
};

}  // namespace orrery::takes::detail
