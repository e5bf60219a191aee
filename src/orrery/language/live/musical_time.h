// Where a performance is between two ticks. The host's times are in milliseconds.
#pragma once

#include <algorithm>
#include <cstdint>

namespace orrery::fsmd::detail {

class MusicalTime {
 public:
  std::int64_t step = 0;  // the tick that is under way

  double ms() const { return ms_; }
  // How far the present tick has gone, from 0 to 1. The value stays at 1 if the next tick is late.
  double fraction() const { return std::min(fraction_at(ms_), 1.0); }
  double fraction_at(double ms) const { return fraction_ + (ms - since_) / tick_ms_; }
  // A count of ticks that follows the tempo, but never stops or jumps. Handlers wait by this count.
  double free_ticks() const { return free_ticks_ + (ms_ - since_) / tick_ms_; }
  double tick_ms() const { return tick_ms_; }

  double ms_of_fraction(double fraction) const {
    return since_ + (fraction - fraction_) * tick_ms_;
  }
  double ms_of_free_ticks(double ticks) const { return since_ + (ticks - free_ticks_) * tick_ms_; }

  void move_to(double ms) { ms_ = std::max(ms, ms_); }

  // From now on, time passes as if a whole tick took this long.
  void set_tick_ms(double length) {
    if (length == tick_ms_) return;
    mark(fraction());
    tick_ms_ = length;
  }

  void begin_step(std::int64_t number) {
    step = number;
    mark(0);
  }

 private:
  void mark(double fraction) {
    free_ticks_ = free_ticks();
    fraction_ = fraction;
    since_ = ms_;
  }

  double ms_ = 0, tick_ms_ = 125;
  double since_ = 0, fraction_ = 0, free_ticks_ = 0;  // as they were at the last mark()
};

}  // namespace orrery::fsmd::detail
