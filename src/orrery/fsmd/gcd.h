// Euclid's algorithm as the six-state machine of Tavares and Fornari, figure 12.
#pragma once

#include <optional>

#include "orrery/language/program/state_register.h"

namespace orrery::fsmd {

struct GcdMachine {
  // The state that a tick executed, and the registers after it.
  struct Tick {
    int state;
    int x;
    int y;
  };
  static constexpr int final_state = 5;

  // State 0 loads these two numbers into x and y. Both must be at least 1, or the machine may never
  // halt.
  int x0 = 1;
  int y0 = 1;
  StateRegister control;
  int x = 0;
  int y = 0;

  std::optional<Tick> tick() {
    const int state = control.next();
    if (state == StateRegister::halted) return std::nullopt;
    control.clock(execute(state));
    return Tick{state, x, y};
  }

 private:
  int execute(int state) {
    switch (state) {
      case 0: x = x0, y = y0; return 1;
      case 1: return x == y ? final_state : 2;
      case 2: return x < y ? 3 : 4;
      case 3: y -= x; return 1;
      case 4: x -= y; return 1;
      default: return StateRegister::halted;
    }
  }
};

}  // namespace orrery::fsmd
