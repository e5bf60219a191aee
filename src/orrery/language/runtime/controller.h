// Runs a program that is not timed: one state a tick, whether the states were derived or written
// out.
#pragma once

#include <algorithm>

#include "orrery/language/runtime/datapath.h"

namespace orrery::fsmd::detail {

class Controller {
 public:
  struct Outcome {
    int next_state;  // or StateRegister::halted
    bool has_run_away;
  };

  explicit Controller(const Datapath& data)
      : stack_(data.code(),
               data.code().can_run_away && !data.program().is_timed() ? max_call_depth : 0) {}

  void restore_credit() { credit_ = {}; }

  // Plays ticks from `state` on, until `loop` has run out of ticks or the machine halts.
  template <class World, class Loop>
  Outcome play_ticks(int state, Datapath& data, World& world, Loop& loop) {
    loop.open_until = loop.end;
    loop.begin_tick();
    credit_.refill(data.work_a_tick);
    begin_turn(world);
    stack_.clear();
    const auto [why, at, was_seeded] =
        data.run(data.code().states[state], stack_, credit_, {data.random}, nullptr, world, loop);
    if (why == Stop::tick_ends) {
      loop.end_tick(at.a());
      return {at.b(), false};
    }
    loop.end_tick(state_of(stack_.outermost_call().value_or(data.address_of(at)), data.code()));
    return {StateRegister::halted, has_run_away(why)};
  }

 private:
  static int state_of(int address, const Bytecode& code) {
    return static_cast<int>(std::upper_bound(code.states.begin(), code.states.end(), address) -
                            code.states.begin()) -
           1;
  }

  CallStack stack_;
  Credit credit_;
};

}  // namespace orrery::fsmd::detail
