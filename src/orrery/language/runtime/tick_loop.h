// A run of ticks, with what its caller wants done before and after each.
#pragma once

namespace orrery::fsmd::detail {

template <class Before, class After>
struct TickLoop {
  int tick;
  int end;
  Before before;
  After after;
  // While this is above the next tick's number, the interpreter may go on into that tick by itself.
  int open_until = 0;

  bool is_over() const { return tick >= end; }
  void begin_tick() { before(tick); }
  void end_tick(int state_shown) { after(tick++, state_shown); }

  [[gnu::always_inline]] bool begins_next_tick(int state_shown) {
    const int ended = tick;
    if (ended + 1 >= open_until) return false;
    tick = ended + 1;
    after(ended, state_shown);
    before(ended + 1);
    return true;
  }
};

}  // namespace orrery::fsmd::detail
