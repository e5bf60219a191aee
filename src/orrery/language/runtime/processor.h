// What one run of the interpreter works on, and why it stops.
#pragma once

#include <cstdint>

#include "orrery/language/runtime/call_stack.h"
#include "orrery/language/runtime/event.h"
#include "orrery/random.h"

namespace orrery::fsmd::detail {

enum class Stop { finished, tick_ends, waits, halts, overworked, too_deep };

constexpr bool has_run_away(Stop stop) {
  return stop == Stop::overworked || stop == Stop::too_deep;
}

struct Processor {
  const Bytecode& code;
  double* memory;
  Random* random;
  Random* own_random;  // replaces `random` after a `seed` statement
  std::int64_t seed;   // of the patterns
  HeldNotes& notes;
  CallStack& stack;
  std::int64_t credit;           // the work that may still be done
  std::int64_t work_a_tick = 0;  // the credit that each further tick brings
  std::int64_t work = 0;         // done so far
  int address = 0;               // where to start; afterwards, where the interpreter stopped
};

}  // namespace orrery::fsmd::detail
