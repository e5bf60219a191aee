// All that changes as a machine plays. A copy of it plays on by itself, and shares only the code.
#pragma once

#include <cstdint>
#include <utility>

#include "orrery/language/runtime/controller.h"
#include "orrery/language/runtime/loader.h"
#include "orrery/language/runtime/scheduler.h"

namespace orrery::fsmd::detail {

struct MachineState {
  Datapath data;
  Loader loader{data};
  Controller controller{data};  // plays a program that is not timed
  Scheduler scheduler{data};    // plays one that is
  StateRegister control{};
  std::int64_t now = 0;
  double restart_delay = 0;  // of the voices, when a loop starts again; never above 0
  bool has_failed = false;   // a runaway has stopped it, so that not even `loop` starts it again
  bool has_ticked = false;   // since it last started

  bool is_halted() const { return has_failed || control.next() == StateRegister::halted; }

  void forget_lets() {
    for (const TopLet& each : data.code().top_lets) data.memory[each.flag] = 0;
  }

  // A timed program starts all its voices again.
  void jump(int state) {
    control.jump(state);
    has_failed = has_ticked = false;
    restart_delay = 0;
    forget_lets();
    controller.restore_credit();
    scheduler.start_all();
  }

  // The code reads `now` from the memory.
  void show_now() { data.memory[data.code().now] = static_cast<double>(now); }
};

}  // namespace orrery::fsmd::detail
