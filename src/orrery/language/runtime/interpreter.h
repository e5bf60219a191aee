// Executes instructions: a register machine with one switch.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <vector>

#include "orrery/language/bytecode/instruction.h"
#include "orrery/language/runtime/work.h"
#include "orrery/language/runtime/world.h"
#include "orrery/random.h"
#include "orrery/simd.h"

namespace orrery::fsmd::detail {

// The calls under way and the frames that they saved, in memory that is fixed when it is made.
struct CallStack {
  std::vector<int> calls;  // instructions
  std::vector<double> values;
  int depth = 0;
  int used = 0;

  CallStack(const Compiled& code, bool makes_calls)
      : calls(makes_calls ? max_call_depth : 0), values((calls.size() + 1) * code.most_saved) {}

  void clear() { depth = used = 0; }
  void save(const double* frame, int count) {
    for (int i = 0; i < count; ++i) values[used++] = frame[i];
  }
  void restore(double* frame, int count) {
    while (count > 0) frame[--count] = values[--used];
  }
};

enum class Stop { at_end, waits, halts, overworked, too_deep };

// Lives for one run of ticks, as a local, so that its members stay in the processor's registers.
struct Interpreter {
  const Instruction* code;
  double* memory;
  double* frame;
  Random* random;
  CallStack* stack;
  std::int64_t work;
  std::int64_t allowed;  // work, which a jump or a call checks
  int spare;             // a place that nothing reads
  int tick = 0;          // in this run
  const Instruction* stopped_at = nullptr;
  // Reading back what was just stored takes as long as three multiplications.
  double result = 0;
  int last_target = spare;

  template <class World>
  ORRERY_KERNEL Stop run(const Instruction* next, const Instruction* end, World& world) {
    // Each result is stored at the top of the loop, which spares its instruction one jump.
    while (true) {
      memory[last_target] = result;
      if (next == end) return Stop::at_end;
      const Instruction& in = *next++;
      if (in.a != last_target) result = memory[in.a];
      const double a = result;
      last_target = in.target;
      ++work;
      // clang-format off
      switch (in.op) {
        case Op::copy:        result = a; break;
        case Op::now:         result = a + tick; break;
        case Op::add:         result = pure<Op::add>(a, in); break;
        case Op::subtract:    result = pure<Op::subtract>(a, in); break;
        case Op::multiply:    result = pure<Op::multiply>(a, in); break;
        case Op::divide:      result = pure<Op::divide>(a, in); break;
        case Op::remainder:   result = remainder(a, in); break;
        case Op::equal:       result = exact<Op::equal>(a, in); break;
        case Op::unequal:     result = exact<Op::unequal>(a, in); break;
        case Op::less:        result = exact<Op::less>(a, in); break;
        case Op::at_most:     result = exact<Op::at_most>(a, in); break;
        case Op::greater:     result = exact<Op::greater>(a, in); break;
        case Op::at_least:    result = exact<Op::at_least>(a, in); break;
        case Op::both:        result = exact<Op::both>(a, in); break;
        case Op::either:      result = exact<Op::either>(a, in); break;
        case Op::invert:      result = exact<Op::invert>(a, in); break;
        case Op::bit_and:     result = bitwise(std::bit_and(), a, in); break;
        case Op::bit_or:      result = bitwise(std::bit_or(), a, in); break;
        case Op::bit_xor:     result = bitwise(std::bit_xor(), a, in); break;
        case Op::complement:  result = exact<Op::complement>(a, in); break;
        case Op::shift_left:  result = pure<Op::shift_left>(a, in); break;
        case Op::shift_right: result = pure<Op::shift_right>(a, in); break;
        case Op::negate:      result = pure<Op::negate>(a, in); break;
        case Op::abs:         result = exact<Op::abs>(a, in); break;
        case Op::sign:        result = exact<Op::sign>(a, in); break;
        case Op::min:         result = exact<Op::min>(a, in); break;
        case Op::max:         result = exact<Op::max>(a, in); break;
        case Op::floor:       result = pure<Op::floor>(a, in); break;
        case Op::ceil:        result = pure<Op::ceil>(a, in); break;
        case Op::round:       result = pure<Op::round>(a, in); break;
        case Op::truncate:    result = pure<Op::truncate>(a, in); break;
        case Op::sqrt:        result = pure<Op::sqrt>(a, in); break;
        case Op::exp:         result = pure<Op::exp>(a, in); break;
        case Op::log:         result = pure<Op::log>(a, in); break;
        case Op::log2:        result = pure<Op::log2>(a, in); break;
        case Op::pow:         result = pure<Op::pow>(a, in); break;
        case Op::sin:         result = pure<Op::sin>(a, in); break;
        case Op::cos:         result = pure<Op::cos>(a, in); break;
        case Op::tan:         result = pure<Op::tan>(a, in); break;
        case Op::atan:        result = pure<Op::atan>(a, in); break;
        case Op::tanh:        result = pure<Op::tanh>(a, in); break;
        case Op::mtof:        result = pure<Op::mtof>(a, in); break;
        case Op::ftom:        result = pure<Op::ftom>(a, in); break;
        case Op::wrap:
        case Op::euclid:      result = ternary(a, in); break;
        // See fusion.h.
        case Op::sum_of_products:      result = sum_of_products(a, in); break;
        case Op::product_of_sums:      result = product_of_sums<false>(a, in); break;
        case Op::product_of_sums_plus: result = product_of_sums<true>(a, in); break;

        case Op::random_unit:    result = random->unit(); break;
        case Op::random_below:   result = random_below(a); break;
        case Op::random_between: result = random_between(a, memory[in.b]); break;
        case Op::chance:         result = random->unit() < a; break;

        // Entry a of the c places from b on; `put` stores memory[d] there.
        case Op::fetch: result = memory[in.b + index(a, in.c)]; break;
        case Op::put:   memory[in.b + index(a, in.c)] = memory[in.d]; break;
        // The same in the world's table b.
        case Op::table_size:  result = world.size(in.b); break;
        case Op::table_read:  result = table_read(a, in, world); break;
        case Op::table_write: table_write(a, in, world); result = 0; break;
        // The d values from place c on, with the tag b.
        case Op::emit:
        case Op::print: send(in, world); result = 1; break;

        // To instruction c; unless comparing a with memory[b] has one of the outcomes d.
        case Op::jump_unless: if (Block::holds(in.d, a, memory[in.b])) break; [[fallthrough]];
        case Op::jump:
          if (work > allowed) return stop(Stop::overworked, in);
          next = code + in.c;
          break;
        // To instruction b, with the d values from place c on, saving e of the frame.
        case Op::call:
          if (work > allowed) return stop(Stop::overworked, in);
          if (stack->depth == max_call_depth) return stop(Stop::too_deep, in);
          next = call(in);
          break;
        case Op::leave: next = leave(); break;
        // For a ticks, in state b, saving e of the frame.
        case Op::wait: return stop(Stop::waits, in);
        case Op::halt: return stop(Stop::halts, in);
        default: __builtin_unreachable();
      }
      // clang-format on
    }
  }

 private:
  ORRERY_KERNEL Stop stop(Stop why, const Instruction& in) {
    stopped_at = &in;
    last_target = spare;  // a call that is refused has no result
    return why;
  }

  template <Op op>
  ORRERY_KERNEL double pure(double a, const Instruction& in) {
    work += extra_work(op, a, memory[in.b]);
    return evaluate(op, a, memory[in.b]);
  }

  // Of operations whose results need no flushing.
  template <Op op>
  ORRERY_KERNEL double exact(double a, const Instruction& in) const {
    return evaluate_unflushed(op, a, memory[in.b]);
  }

  // Of a >> c and memory[b] >> d.
  template <class Combine>
  ORRERY_KERNEL double bitwise(Combine combine, double a, const Instruction& in) const {
    return static_cast<double>(combine(whole(a) >> in.c, whole(memory[in.b]) >> in.d));
  }

  ORRERY_KERNEL double ternary(double a, const Instruction& in) {
    work += extra_work(Op::remainder, a - memory[in.b], memory[in.c] - memory[in.b]);
    return evaluate(in.op, a, memory[in.b], memory[in.c]);
  }

  // With a whole divisor every step here is exact, unless the quotient is off by one, which shows.
  ORRERY_KERNEL double remainder(double a, const Instruction& in) {
    const double b = memory[in.b];
    const double rest = a - std::floor(a * (1 / b)) * b;
    const bool is_exact = rest > 0 && rest < b && b == std::floor(b) && std::abs(a) + b < 0x1p53;
    return __builtin_expect(is_exact, 1) ? rest : pure<Op::remainder>(a, in);
  }

  // An overflow on the way spoils the result, which is then worked out again a step at a time.
  ORRERY_KERNEL double sum_of_products(double a, const Instruction& in) const {
    const double left = a * memory[in.b], right = memory[in.c] * memory[in.d];
    return __builtin_expect(is_normal(left + right), 1)
               ? left + right
               : flush_to_zero(flush_to_zero(left) + flush_to_zero(right));
  }

  template <bool plus>
  ORRERY_KERNEL double product_of_sums(double a, const Instruction& in) const {
    const double ab = a * memory[in.b], de = (in.d == in.a ? a : memory[in.d]) * memory[in.e];
    const double gh = plus ? memory[in.g] * memory[in.h] : 0;
    const double product = (ab + memory[in.c]) * (de + memory[in.f]);
    const double sum = plus ? product + gh : product;
    if (__builtin_expect(is_normal(sum), 1)) return sum;
    return flush_to_zero(flush_to_zero(flush_to_zero(flush_to_zero(ab) + memory[in.c]) *
                                       flush_to_zero(flush_to_zero(de) + memory[in.f])) +
                         flush_to_zero(gh));
  }

  ORRERY_KERNEL double random_below(double count) const {
    return flush_to_zero(std::floor(random->unit() * std::trunc(count)));
  }

  ORRERY_KERNEL double random_between(double low, double high) const {
    const bool whole_numbers = low == std::floor(low) && high == std::floor(high);
    return flush_to_zero(whole_numbers ? low + random_below(high - low)
                                       : random->between(low, high));
  }

  ORRERY_KERNEL static int index(double position, int size) {
    return position >= 0 && position < size ? static_cast<int>(position)
                                            : wrap(whole(position), size);
  }

  template <class World>
  ORRERY_KERNEL static double table_read(double position, const Instruction& in, World& world) {
    const int size = world.size(in.b);
    return size > 0 ? flush_to_zero(world.read(in.b, index(position, size))) : 0;
  }

  template <class World>
  ORRERY_KERNEL void table_write(double position, const Instruction& in, World& world) const {
    if (const int size = world.size(in.b); size > 0)
      world.write(in.b, index(position, size), memory[in.d]);
  }

  template <class World>
  ORRERY_KERNEL void send(const Instruction& in, World& world) {
    work += emit_work + in.d;
    if constexpr (is_full<World>) {
      in.op == Op::emit ? world.emit(in.b, memory + in.c, in.d) : world.print(memory + in.c, in.d);
    } else if (in.op == Op::emit) {
      world.emit(in.b, in.d > 0 ? memory[in.c] : 0);
    }
  }

  ORRERY_KERNEL const Instruction* call(const Instruction& in) {
    work += call_work + in.e / 4;
    stack->calls[stack->depth++] = static_cast<int>(&in - code);
    stack->save(frame, in.e);
    for (int i = 0; i < in.d; ++i) frame[i] = memory[in.c + i];
    last_target = spare;
    return code + in.b;
  }

  ORRERY_KERNEL const Instruction* leave() {
    const Instruction& call = code[stack->calls[--stack->depth]];
    stack->restore(frame, call.e);
    last_target = call.target;
    return &call + 1;
  }
};

}  // namespace orrery::fsmd::detail
