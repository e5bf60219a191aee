// Executes bytecode. opcodes.h says what each instruction does.
//
// Each instruction ends with its own jump to the next ("threaded code"), which the CPU predicts
// better than one shared `switch`. The last result stays in `result`, the accumulator.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "orrery/language/bytecode/work.h"
#include "orrery/language/runtime/arithmetic.h"
#include "orrery/language/runtime/seldom.h"
#include "orrery/simd.h"

namespace orrery::fsmd::detail {

// A "pace" lets the interpreter go on into the next tick without returning. The interpreter asks
// its pace when a state ends, and at each `wait 1`. OneTurn is a pace that always says no.
struct OneTurn {
  static bool begins_next_tick(int /*state shown*/) { return false; }
};

// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses, readability-function-size)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wpedantic"

// An opcode has two entries. The first reads operand a into the accumulator. A chained instruction
// enters at the second, as its operand is there already.
#define WITH_A(name) name##_first: result = memory[in->a()]; name##_chained
#define WITHOUT_A(name) name##_first: name##_chained
// The empty asm differs in each copy, which keeps the compiler from merging the jumps into one.
#define GO_TO(next) do { \
    in = (next); \
    ++work; \
    const void* entry = entries[in->entry]; \
    asm volatile("" : "+r"(entry) : "i"(__COUNTER__)); \
    goto *entry; \
  } while (false)
#define NEXT GO_TO(in + 1)
#define GIVE(value) do { memory[in->target] = result = (value); NEXT; } while (false)
#define GIVE_FUSED(formula) GIVE(fused_result([](auto a, auto b, auto c) { return formula; }, result, B, C))
#define GIVE_FUSED_4(formula) GIVE(fused_result([](auto a, auto b, auto c, auto d) { return formula; }, result, B, C, D))
#define JUMP_UNLESS(test) if (test) NEXT; GO_TO(code + in->c())
#define B memory[in->b()]
#define C memory[in->c()]
#define D memory[in->d()]

template <class World, class Pace>
Stop interpret(Processor& cpu, World& world, Pace& pace) {
#define ENTRIES(name) &&name##_first, &&name##_chained,
#define OTHER_ENTRIES(name, ...) ENTRIES(name)
  static const void* const entries[] = {
    ORRERY_UNARY_OPCODES(ENTRIES) ORRERY_BINARY_OPCODES(ENTRIES) ORRERY_OTHER_OPCODES(OTHER_ENTRIES)};

  const Instruction* const code = cpu.code.instructions.data();
  double* const memory = cpu.memory;
  const Instruction* in = nullptr;
  double result = 0;
  std::int64_t work = 0, allowed = cpu.credit;
  const auto stop = [&](Stop why) ORRERY_KERNEL {
    cpu.address = static_cast<int>(in - code);
    cpu.work += work;
    cpu.credit = allowed - work;
    return why;
  };
  const auto begin_tick = [&]() ORRERY_KERNEL {
    memory[cpu.code.now] += 1;
    if (!cpu.code.can_run_away) return;
    allowed = std::min(allowed + cpu.work_a_tick, work + work_a_block);
    begin_turn(world);
  };
  GO_TO(code + cpu.address);

#define UNARY(name) WITH_A(name): work += extra_work(Op::name, result, 0); GIVE(result_of<Op::name>(result, 0));
#define BINARY(name) WITH_A(name): work += extra_work(Op::name, result, B); GIVE(result_of<Op::name>(result, B));
  ORRERY_UNARY_OPCODES(UNARY)
  ORRERY_BINARY_OPCODES(BINARY)

  WITH_A(copy):     GIVE(result);
  WITH_A(copy_two): memory[in->target] = result; B = C; NEXT;
  WITH_A(remainder):
    if (const double rest = quick_remainder(result, B); rest > 0) GIVE(rest);
    work += extra_work(Op::remainder, result, B);
    GIVE(evaluate(Op::remainder, result, B));
  WITH_A(bit_and): GIVE(static_cast<double>(whole(result) >> in->c() & whole(B) >> in->d()));
  WITH_A(bit_or):  GIVE(static_cast<double>(whole(result) >> in->c() | whole(B) >> in->d()));
  WITH_A(bit_xor): GIVE(static_cast<double>(whole(result) >> in->c() ^ whole(B) >> in->d()));
  WITH_A(wrap):    work += extra_work(Op::remainder, result - B, C - B); GIVE(evaluate(Op::wrap, result, B, C));
  WITH_A(euclid):  work += 3; GIVE(evaluate(Op::euclid, result, B, C));

  WITH_A(add_add):           GIVE_FUSED(a + b + c);
  WITH_A(add_subtract):      GIVE_FUSED(a + b - c);
  WITH_A(add_multiply):      GIVE_FUSED((a + b) * c);
  WITH_A(add_remainder):
    if (result += B; result < C && result >= std::numeric_limits<double>::min()) GIVE(result);
    result = flush_to_zero(result);
    if (const double rest = quick_remainder(result, C); rest > 0) GIVE(rest);
    work += extra_work(Op::remainder, result, C);
    GIVE(evaluate(Op::remainder, result, C));
  WITH_A(subtract_add):      GIVE_FUSED(a - b + c);
  WITH_A(subtract_multiply): GIVE_FUSED((a - b) * c);
  WITH_A(multiply_add):      GIVE_FUSED(a * b + c);
  WITH_A(multiply_subtract): GIVE_FUSED(a * b - c);
  WITH_A(multiply_multiply): GIVE_FUSED(a * b * c);
  WITH_A(add_product):       GIVE_FUSED(a + b * c);
  WITH_A(subtract_product):  GIVE_FUSED(a - b * c);
  WITH_A(add_products):      GIVE_FUSED_4(a * b + c * d);
  WITH_A(subtract_products): GIVE_FUSED_4(a * b - c * d);
  WITH_A(interpolate):       GIVE_FUSED_4((a - b) * c + d);

  WITHOUT_A(random_unit): GIVE(cpu.random->unit());
  WITH_A(random_below):   GIVE(random_below(*cpu.random, result));
  WITH_A(random_between): GIVE(random_between(*cpu.random, result, B));
  WITH_A(chance):         GIVE(cpu.random->unit() < result);

  WITH_A(fetch):         GIVE(memory[in->b() + entry_at(result, in->c(), in->reciprocal)]);
  WITH_A(put):           memory[in->b() + entry_at(result, in->c(), in->reciprocal)] = D; NEXT;
  WITHOUT_A(table_size): GIVE(world.size(in->b()));
  WITH_A(table_read):
    if (const int size = world.size(in->b()); size > 0)
      GIVE(flush_to_zero(world.read(in->b(), entry_at(result, size))));
    GIVE(0);
  WITH_A(table_write):
    if (const int size = world.size(in->b()); size > 0) world.write(in->b(), entry_at(result, size), C);
    result = 0;  // nothing needs the old result, so no call has to save it
    NEXT;

  WITHOUT_A(cubic): GIVE(flush_to_zero(cubic(memory + in->a(), C)));

  WITHOUT_A(seed): WITHOUT_A(begin_cycle): WITHOUT_A(evolve): WITHOUT_A(table_evolve):
    work += run_seldom(*in, cpu, world).work;
    result = 0;
    NEXT;
  WITHOUT_A(pattern_now): WITHOUT_A(pattern_at): WITHOUT_A(find_event): WITHOUT_A(take_event): WITHOUT_A(emit_event): {
    const Outcome outcome = run_seldom(*in, cpu, world);
    work += outcome.work;
    GIVE(outcome.result);
  }

  WITHOUT_A(emit):  work += emit_work + in->b(); send(world, in->c(), memory + in->a(), in->b()); GIVE(1);
  WITHOUT_A(print): work += emit_work + in->b(); show(world, memory + in->a(), in->b()); GIVE(1);

  WITHOUT_A(loop): if (work > allowed) return stop(Stop::overworked); GO_TO(code + in->a());
  WITHOUT_A(jump): GO_TO(code + in->a());
  WITH_A(unless_equal):   JUMP_UNLESS(result == B);
  WITH_A(unless_unequal): JUMP_UNLESS(result != B);
  WITH_A(unless_less):    JUMP_UNLESS(result < B);
  WITH_A(unless_at_most): JUMP_UNLESS(result <= B);
  WITHOUT_A(call):
    if (work > allowed) return stop(Stop::overworked);
    if (cpu.stack.is_full()) return stop(Stop::too_deep);
    work += call_work + in->d() / 4;
    cpu.stack.push_call(static_cast<int>(in - code));
    cpu.stack.save(memory + cpu.code.frame, in->d());
    for (int i = 0; i < in->b(); ++i) memory[cpu.code.frame + i] = memory[in->a() + i];
    result = 0;
    GO_TO(code + in->c());
  WITH_A(leave):
    in = code + cpu.stack.pop_call();
    cpu.stack.restore(memory + cpu.code.frame, in->d());
    GIVE(result);
  WITH_A(wait):
    if (result != 1 || !pace.begins_next_tick(in->b())) return stop(Stop::waits);
    begin_tick();
    result = 0;
    if (in[1].opcode == Opcode::loop && work <= allowed) GO_TO(code + in[1].a());
    NEXT;
  WITHOUT_A(end_tick):
    if (in->b() == StateRegister::halted || !pace.begins_next_tick(in->a())) return stop(Stop::tick_ends);
    begin_tick();
    result = 0;
    GO_TO(code + in->c());
  WITHOUT_A(halt):   return stop(Stop::halts);
  WITHOUT_A(finish): return stop(Stop::finished);
}

#undef WITH_A
#undef WITHOUT_A
#undef GO_TO
#undef NEXT
#undef GIVE
#undef GIVE_FUSED
#undef GIVE_FUSED_4
#undef JUMP_UNLESS
#undef B
#undef C
#undef D
#undef ENTRIES
#undef OTHER_ENTRIES
#undef UNARY
#undef BINARY
#pragma GCC diagnostic pop
// NOLINTEND(bugprone-macro-parentheses, readability-function-size)
// clang-format on

}  // namespace orrery::fsmd::detail
