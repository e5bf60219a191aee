// How many ticks one message may ask for.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "orrery/language/runtime/machine.h"

namespace orrery::fsmd {

constexpr std::int64_t max_step_work = 600'000'000;  // in the units of bytecode/work.h

// Refuses a number of ticks that would take too long. It judges by the program's size, and by
// trying the first ticks on a copy of the machine.
template <class World>
void require_quick_step(const Machine& machine, World& world, int ticks) {
  // The host has to answer each emit, so a program that emits counts as ten times as long.
  const int cost = machine.longest_state() * (machine.program().tags.empty() ? 1 : 10);
  const double most =
      std::min<double>(std::max(50'000'000 / cost, 1),
                       std::floor(max_step_work / machine.work_a_tick(world, ticks / 1000)));
  if (ticks > most) refuse_stall(ticks, "ticks", most, " of this program");
}

}  // namespace orrery::fsmd
