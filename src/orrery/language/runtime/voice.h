// One voice of a timed program as it runs: a coroutine that is resumed when its wait is over.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "orrery/language/runtime/interpreter.h"

namespace orrery::fsmd::detail {

struct Voice {
  enum class Status { playing, halted, failed };
  static constexpr int at_top = -1;

  CallStack stack;
  Status status = Status::playing;
  int wait = at_top;      // the instruction at which it stands
  double ticks_left = 0;  // from the coming tick; it runs at 0 or less
  std::int64_t credit = work_a_block;

  void start(double delay = 0) {
    stack.clear();
    status = Status::playing;
    wait = at_top;
    ticks_left = delay;
  }

  // Runs until it has to wait for a later tick, or stops.
  template <class World>
  ORRERY_KERNEL Stop take_turn(Interpreter& cpu, int top, World& world) {
    cpu.stack = &stack;
    cpu.allowed = cpu.work + credit;
    if (wait != at_top) stack.restore(cpu.frame, cpu.code[wait].e);
    const Instruction* next = cpu.code + (wait == at_top ? top : wait + 1);
    double ahead = ticks_left;
    Stop stop = Stop::waits;
    do {
      stop = cpu.run(next, nullptr, world);
      next = cpu.stopped_at + 1;
    } while (stop == Stop::waits && (ahead = later(ahead, cpu.memory[cpu.stopped_at->a])) <= 0);
    ticks_left = ahead - 1;
    credit = cpu.allowed - cpu.work;
    if (stop == Stop::waits) {
      wait = static_cast<int>(cpu.stopped_at - cpu.code);
      stack.save(cpu.frame, cpu.stopped_at->e);
    } else {
      status = stop == Stop::halts ? Status::halted : Status::failed;
    }
    return stop;
  }

  bool is_due() const { return status == Status::playing && ticks_left <= 0; }

 private:
  // What comes within rounding of a whole tick is that tick, so thirds and tenths never drift.
  ORRERY_KERNEL static double later(double time, double ticks) {
    if (ticks <= 0) return time;
    time += ticks;
    const double error = time - std::floor(time + 0.5);
    return error != 0 && std::abs(error) < 1e-9 ? time - error : time;
  }
};

}  // namespace orrery::fsmd::detail
