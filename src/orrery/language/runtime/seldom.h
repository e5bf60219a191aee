// The instructions that take long or are seldom run. Keeping them out of interpret() leaves the
// CPU's registers free for the quick instructions.
#pragma once

#include <cassert>
#include <cstdint>

#include "orrery/language/pattern/cursor.h"
#include "orrery/language/runtime/processor.h"

namespace orrery::fsmd::detail {

// One generation of an elementary automaton on a ring. Any entry but 0 is alive.
template <class Read, class Write>
void evolve(int size, double rule, Read read, Write write) {
  if (size == 0) return;
  const auto is_alive = [&](int cell) { return static_cast<int>(read(cell) != 0); };
  const int first = is_alive(0);
  int window = is_alive(size - 1) << 1 | first;
  for (int cell = 0; cell < size; ++cell) {
    window = (window << 1 & 7) | (cell + 1 < size ? is_alive(cell + 1) : first);
    write(cell, static_cast<double>(whole(rule) >> window & 1));
  }
}

// Lagrange's cubic through four points, between the middle two. [tabread4~] uses the same.
inline double cubic(const double* y, double t) {
  return (y[3] * (t + 1) - y[0] * (t - 2)) * t * (t - 1) / 6 +
         (y[1] * (t - 1) - y[2] * t) * (t + 1) * (t - 2) / 2;
}

struct Outcome {
  double result = 0;
  std::int64_t work = 0;
};

template <class World>
[[gnu::noinline]] Outcome run_seldom(const Instruction& in, Processor& cpu, World& world) {
  const Bytecode& code = cpu.code;
  double* const memory = cpu.memory;
  Cursor cursor(memory + in.a());
  Outcome out;
  const auto use = [&]([[maybe_unused]] int pattern, const PatternValue& found,
                       [[maybe_unused]] double ticks) {
    if constexpr (notes_words<World>) {
      if (found.node) world.note_word({pattern, *found.node, ticks});
    }
    out.result = found.value;
  };
  switch (in.opcode) {
    case Opcode::seed: cpu.random = &(*cpu.own_random = Random(whole(memory[in.a()]))); break;
    case Opcode::pattern_now:
      use(in.b(),
          value_at(code.patterns[in.b()], just_after(memory[code.now] / code.bar), false, cpu.seed,
                   out.work),
          1);
      break;
    case Opcode::pattern_at:
      use(in.c(), cursor.value_of(code.patterns[in.c()], cpu.seed, out.work), cursor.event_ticks());
      break;
    case Opcode::begin_cycle: cursor.begin_cycle(memory[code.now]); break;
    case Opcode::find_event:
      out.result = flush_to_zero(cursor.find_event(code.patterns[in.c()], cpu.seed, out.work));
      break;
    case Opcode::take_event:
      memory[code.span] = flush_to_zero(cursor.event_ticks());
      use(in.c(), {cursor.event_value(code.patterns[in.c()]), cursor.event_node()},
          cursor.event_ticks());
      break;
    case Opcode::evolve:
      evolve(
          in.c(), memory[in.a()], [&](int cell) { return memory[in.b() + cell]; },
          [&](int cell, double value) { memory[in.b() + cell] = value; });
      out.work = in.c();
      break;
    case Opcode::table_evolve:
      out.work = world.size(in.b());
      evolve(
          static_cast<int>(out.work), memory[in.a()],
          [&](int cell) { return world.read(in.b(), cell); },
          [&](int cell, double value) { world.write(in.b(), cell, value); });
      break;
    case Opcode::emit_event:
      cpu.notes.send(Event::of(in, code, memory), code, world);
      out = {1, emit_work + in.b()};
      break;
    default: assert(false);
  }
  return out;
}

}  // namespace orrery::fsmd::detail
