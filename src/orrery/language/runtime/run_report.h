// What a host has still to say about a run of ticks. A halt is told after the tick that made it,
// and one that found no room is told at the end of the run.
#pragma once

#include <utility>

namespace orrery::fsmd {

class RunReport {
 public:
  enum class Ending { no_tick, tick, halt };

  void note_ticks(bool halted) { last_ = halted ? Ending::halt : Ending::tick; }

  // Before any more ticks. try_to_tell() gives whether there was room.
  template <class Tell>
  void tell_halt(Tell try_to_tell) {
    if (last_ != Ending::halt) return;
    last_ = Ending::tick;
    if (!try_to_tell()) has_untold_halt_ = true;
  }

  Ending finish() {
    const Ending last = std::exchange(last_, Ending::no_tick);
    return std::exchange(has_untold_halt_, false) ? Ending::halt : last;
  }

 private:
  Ending last_ = Ending::no_tick;
  bool has_untold_halt_ = false;
};

}  // namespace orrery::fsmd
