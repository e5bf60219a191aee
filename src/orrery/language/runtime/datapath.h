// The datapath holds the values that a program works on. Copies of a datapath share the
// compiled code.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "orrery/language/bytecode/compiler.h"
#include "orrery/language/runtime/interpreter.h"

namespace orrery::fsmd::detail {

// A program with its bytecode. It never changes.
struct Compiled {
  Program program;
  Bytecode code = Compiler::compile(program);
};

// The work (see bytecode/work.h) that a voice may still do. Each tick adds credit, up to what one
// audio block allows. A voice that uses up its credit has "run away", and is stopped.
class Credit {
 public:
  std::int64_t left = work_a_block;

  void refill(std::int64_t work_a_tick) { left = std::min(left + work_a_tick, work_a_block); }
};

class Datapath {
 public:
  std::vector<double> memory;
  Random random;
  HeldNotes notes;
  std::int64_t work = 0;                    // done so far
  std::int64_t work_a_tick = work_a_block;  // the credit that a tick brings

  explicit Datapath(Program program) : compiled_(new Compiled{std::move(program)}) {
    memory.reserve(code().pool + code().constants.size());
    for (const Variable& variable : compiled_->program.variables)
      memory.push_back(variable.initial.number);
    memory.resize(code().pool);
    memory.insert(memory.end(), code().constants.begin(), code().constants.end());
    memory[code().tick_ms] = 125;  // until the host sets it: a quarter of a beat at 120 BPM
  }

  const Program& program() const { return compiled_->program; }
  const Bytecode& code() const { return compiled_->code; }

  void set(int variable, double value) {
    assert(variable >= 0 && variable < code().span);
    const Variable& declared = program().variables[variable];
    memory[variable] = std::clamp(flush_to_zero(value), declared.low, declared.high);
    if (code().feeds_invariants[variable]) work_out_invariants();
  }

  // Call after writing parameters, tables or the sample rate other than by set().
  void work_out_invariants() {
    Void nothing;
    OneTurn once;
    Processor cpu{code(), memory.data(), &random, &random, 0, notes, no_calls_, work_a_block};
    cpu.address = code().invariants;
    interpret(cpu, nothing, once);
  }

  struct Ending {
    Stop why;
    const Instruction& at;
    bool uses_own_stream;
  };

  // Random numbers come from `present`. A `seed` statement reseeds `own`, and switches
  // to that stream.
  struct Streams {
    Random& present;
    Random& own = present;
  };

  // Runs code from this address until it stops. The world is told if it runs away. `voice` is null
  // outside any voice.
  template <class World, class Pace>
  Ending run(int address, CallStack& stack, Credit& credit, Streams streams, const Routine* voice,
             World& world, Pace& pace) {
    Processor cpu{code(), memory.data(), &streams.present, &streams.own, random.seed(),
                  notes,  stack,         credit.left,      work_a_tick};
    cpu.address = address;
    const Stop why = interpret(cpu, world, pace);
    work += cpu.work;
    credit.left = cpu.credit;
    if (has_run_away(why)) {
      report(world, {why == Stop::too_deep ? Fault::Kind::too_deep : Fault::Kind::overworked,
                     code().lines[cpu.address], voice});
    }
    return {why, code().instructions[cpu.address], cpu.random == &streams.own};
  }

  int address_of(const Instruction& instruction) const {
    return static_cast<int>(&instruction - code().instructions.data());
  }

 private:
  std::shared_ptr<const Compiled> compiled_;
  CallStack no_calls_{code(), 0};
};

}  // namespace orrery::fsmd::detail
