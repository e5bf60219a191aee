// Remembers what the host has yet to report about a run of ticks, such as one audio block. A halt
// is reported after the tick that caused it. If the host's queue of messages has no room then, the
// halt is reported at the end of the run.
#pragma once

#include <utility>

namespace orrery::fsmd {

class RunReport {
 public:
  enum class Ending { no_tick, tick, halt };

  void note_ticks(bool halted) { last_ = halted ? Ending::halt : Ending::tick; }

  // Reports the halt, if the last tick halted. Call this before running more ticks. try_to_tell()
  // queues the message, and returns false if there was no room for it.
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
