// Runs a program a tick at a time, and takes a new one without stopping. A tick never allocates.
//
// A `World` has what lies outside the machine:
//   int size(int table);   0 if there is no such table
//   double read(int table, int index);   void write(int table, int index, double value);
//   void emit(int tag, double value);
#pragma once

#include <cmath>
#include <cstdint>
#include <utility>

#include "orrery/fsmd/code.h"
#include "orrery/fsmd/work.h"
#include "orrery/numbers.h"
#include "orrery/random.h"

namespace orrery::fsmd {

class Machine {
 public:
  struct Run {
    int end;  // the number after the last tick made
    bool halted;
  };

  template <class World>
  Machine(Program program, World& world) : program_(std::move(program)), code_(program_) {
    reset(world);
  }

  const Program& program() const { return program_; }
  int longest_state() const { return code_.longest_state; }
  StateRegister& control() { return control_; }
  const StateRegister& control() const { return control_; }
  const double& value(int variable) const { return code_.memory[variable]; }
  void set(int variable, double value) { code_.memory[variable] = tame(value); }
  std::int64_t seed() const { return random_.seed(); }
  void set_seed(std::int64_t seed) { random_ = Random(seed); }

  template <class World>
  void reset(World& world) {
    random_.rewind();
    control_.jump(0);
    load_registers(world);
  }

  // Ticks from number `first` up to `end`, but not past a halt. Calls before(tick) and
  // after(tick, state executed) around each.
  template <class World, class Before, class After>
  [[gnu::noinline]] Run run(int first, int end, World& world, Before before, After after) {
    int state = control_.next();
    if (state == StateRegister::halted || first >= end) return {first, false};
    if (!program_.derived && control_.restarts()) load(world, random_);
    if (control_.holds()) end = first + 1;
    const View code = view();
    int tick = first;
    do {
      before(tick);
      const int next = execute(code, &code.blocks[state], world, random_);
      after(tick, state);
      state = next;
    } while (++tick < end && state != StateRegister::halted);
    control_.clock(state);
    return {tick, state == StateRegister::halted};
  }

  // Gives the state executed, or StateRegister::halted if there was none.
  template <class World>
  int tick(World& world) {
    int executed = StateRegister::halted;
    run(
        0, 1, world, [](int) {}, [&](int, int state) { executed = state; });
    return executed;
  }

  // Done so far, in the units of work.h.
  std::int64_t work() const { return work_; }

  // The mean over so many coming ticks, tried on a copy that changes nothing in the world.
  template <class World>
  double work_a_tick(World& world, int ticks) const {
    if (ticks == 0) return 1;
    struct ReadOnly {
      World& real;
      int size(int table) { return real.size(table); }
      double read(int table, int index) { return real.read(table, index); }
      void write(int /*table*/, int /*index*/, double /*value*/) {}
      void emit(int /*tag*/, double /*value*/) {}
    } rehearsal{world};
    Machine copy = *this;
    ticks = std::min(ticks, 1 + 10'000 / longest_state());
    for (int i = 0; i < ticks; ++i) copy.tick(rehearsal);
    return 1 + static_cast<double>(copy.work_ - work_) / ticks;
  }

  // Goes on from where `old` is: what keeps its name keeps its value, and so does the state.
  template <class World>
  void take_over(const Machine& old, World& world) {
    random_ = old.random_;
    control_ = old.control_;
    // A loop that is about to start again still does, and so still loads the registers.
    if (!control_.restarts() || control_.holds()) control_.jump(same_state(old));
    carry_variables(old);
    load_registers(world);  // for the new ones, which may depend on the parameters
    carry_variables(old);
  }

 private:
  // As locals, these stay in registers across a run.
  struct View {
    const Block* blocks;
    const Instruction* instructions;
    double* memory;
  };
  View view() { return {code_.blocks.data(), code_.instructions.data(), code_.memory.data()}; }

  // Has a stream of its own, so that the ticks draw the same numbers whenever this happens.
  template <class World>
  void load_registers(World& world) {
    Random aside(~random_.seed());
    load(world, aside);
  }

  template <class World>
  [[gnu::noinline]] void load(World& world, Random& random) {
    execute(view(), &code_.loading, world, random);
  }

  void carry_variables(const Machine& old) {
    for (std::size_t i = 0; i < program_.variables.size(); ++i) {
      const Variable& now = program_.variables[i];
      const auto place = old.program_.find_variable(now.name);
      if (!place) continue;
      const Variable& before = old.program_.variables[*place];
      const bool new_default =
          now.kind == Variable::Kind::parameter &&
          (before.kind != now.kind || before.initial.number != now.initial.number);
      if (!new_default) code_.memory[i] = old.value(*place);
    }
  }

  int same_state(const Machine& old) const {
    const int number = old.control_.next();
    const auto count = static_cast<int>(program_.states.size());
    if (number == StateRegister::halted) return 0;
    for (int i = 0; i < count && !program_.derived; ++i) {
      if (program_.states[i].name == old.program_.states[number].name) return i;
    }
    return number < count ? number : 0;
  }

  template <class World>
  [[gnu::always_inline]] int execute(const View& code, const Block* block, World& world,
                                     Random& random) {
    double* memory = code.memory;
    for (;; block = &code.blocks[block->otherwise]) {
      for (int at = block->begin, end = block->end; at < end; ++at) {
        const Instruction& it = code.instructions[at];
        if (it.op == Op::add) {
          memory[it.target] = tame(memory[it.a] + memory[it.b]);
        } else if (it.op == Op::subtract) {
          memory[it.target] = tame(memory[it.a] - memory[it.b]);
        } else {
          run_other(it, world, random);
        }
      }
      if (block->outcomes == Block::always) return block->then;
      const double a = memory[block->a];
      const double b = memory[block->b];
      if ((block->outcomes & (a < b ? Block::below : a > b ? Block::above : Block::same)) != 0) {
        return block->then;
      }
      if (!block->continues) return block->otherwise;
    }
  }

  template <class World>
  [[gnu::noinline]] void run_other(const Instruction& it, World& world, Random& random) {
    double* memory = code_.memory.data();
    const double a = memory[it.a];
    if (it.op == Op::emit) return world.emit(it.b, a);
    double& target = memory[it.target];
    if (is_pure(it.op)) {
      work_ += detail::plain_work + detail::extra_work(it.op, a, memory[it.b]);
      target = evaluate(it.op, a, memory[it.b]);
    } else if (it.op == Op::random_unit) {
      target = random.unit();
    } else if (it.op == Op::random_below) {
      target = tame(std::floor(random.unit() * std::trunc(a)));
    } else if (const int size = world.size(it.b); it.op == Op::table_size) {
      target = size;
    } else if (it.op == Op::table_read) {
      target = size > 0 ? tame(world.read(it.b, wrap(whole(a), size))) : 0;
    } else if (size > 0) {
      world.write(it.b, wrap(whole(a), size), target);
    }
  }

  Program program_;
  Code code_;
  StateRegister control_;
  Random random_;
  std::int64_t work_ = 0;
};

}  // namespace orrery::fsmd
