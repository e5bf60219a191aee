// Turns the times of a take, in milliseconds, into beats from its start.
//
// The tempo gives a first guess. Each beat that a clock reports is then pinned to a whole beat, and
// the time since the beat before it is stretched to fit. When the clock jumps, a bar is cut short,
// so that the clock's bar lines stay the take's.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <deque>
#include <optional>
#include <utility>

#include "orrery/numbers.h"
#include "orrery/takes/bar_lines.h"

namespace orrery::takes::detail {

class TempoMap {
 public:
  struct Point {
    double ms, beats;
  };

  const std::deque<Point>& points() const { return points_; }
  const BarLines& bars() const { return bars_; }
  double ms_a_beat() const { return ms_a_beat_; }

  // Starts a new map at this time. If a clock is running, the take begins at the clock's last bar
  // line.
  void begin(double ms) {
    const bool is_running = count_ && ms - points_[pinned_].ms < 1.5 * ms_a_beat_;
    if (!is_running) count_.reset();
    const Point beat{is_running ? points_[pinned_].ms : ms,
                     is_running ? wrap(*count_, cycle()) : 0.0};
    points_ = {beat};
    if (beat.beats > 0) points_.push_front({beat.ms - beat.beats * ms_a_beat_, 0});
    pinned_ = points_.size() - 1;
    bars_ = BarLines(bar_);
  }

  // Returns a map with only what the next take needs: the settings, the tempo and the last beat.
  TempoMap latest() const {
    TempoMap next;
    next.bar_ = bar_;
    next.points_ = {points_[pinned_]}, next.count_ = count_, next.ms_a_beat_ = ms_a_beat_;
    return next;
  }

  void set_tempo(double ms, double bpm) {
    if (ms > points_.back().ms) points_.push_back({ms, beats_at(ms)});
    ms_a_beat_ = 60000 / bpm;
  }

  // Under a clock, the clock's next beat says where the new bars lie. Otherwise they begin at the
  // next bar line.
  void set_bar(double ms, int sixteenths) {
    if (std::exchange(bar_, sixteenths) != sixteenths && !count_)
      bars_.restart_at(bars_.next_line(beats_at(ms)), bar_);
  }

  // `count` is the clock's own number for this beat, and the clock's beat 0 is a bar line. If
  // nothing has been heard yet, pass `is_silent`. The take may then begin earlier than it did, so
  // that the clock's first beat can be reached at the clock's own tempo.
  void mark_beat(double ms, std::int64_t count, bool is_silent) {
    const int into_bar = wrap(count, cycle());
    const bool has_jumped = count_ && *count_ != count - 1;
    if (!count_ && is_silent) {
      lead_up_to(ms, into_bar);
    } else {
      pin(ms, count_ == count - 1);
    }
    // After a jump, the new bars run from the next bar line, as the beats before it have been
    // played.
    const int since_line = has_jumped && into_bar > 0 ? into_bar - cycle() : into_bar;
    bars_.restart_at(whole(points_.back().beats + 0.5) - since_line, bar_);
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
  int cycle() const { return BarLines::cycle_of(bar_); }

  void lead_up_to(double ms, int into_bar) {
    const double waited = (ms - points_.front().ms) / ms_a_beat_;
    const double beats = into_bar + cycle() * std::ceil((waited - into_bar) / cycle() - 1e-6);
    points_ = {{ms, std::abs(beats)}};
    if (beats > 0) points_.push_front({ms - beats * ms_a_beat_, 0});
    bars_ = BarLines(bar_);
  }

  // Puts this time on a whole beat. The clock's next beat is one beat later, and whole bars later
  // still if the clock has paused.
  void pin(double ms, bool is_next_beat) {
    if (ms > points_.back().ms) points_.push_back({ms, beats_at(ms)});
    const double before = points_[pinned_].beats, guess = points_.back().beats;
    const double gap = guess - before;
    const double beats = is_next_beat ? 1 + cycle() * std::max(std::round((gap - 1) / cycle()), 0.0)
                                      : std::max(std::round(gap), 1.0);
    if (gap > 1e-6) stretch(before, guess, before + beats);
  }

  void stretch(double from, double guess, double beats) {
    for (std::size_t i = pinned_ + 1; i < points_.size(); ++i)
      points_[i].beats = from + (points_[i].beats - from) * (beats - from) / (guess - from);
  }

  std::deque<Point> points_{{0, 0}};
  std::size_t pinned_ = 0;             // the index of the last beat's point, or else 0
  std::optional<std::int64_t> count_;  // the clock's own number for that beat
  double ms_a_beat_ = 500;
  int bar_ = 16;  // in sixteenths
  BarLines bars_;
};

}  // namespace orrery::takes::detail
