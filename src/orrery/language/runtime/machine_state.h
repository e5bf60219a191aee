// All that changes as a machine plays. A copy of it plays on by itself, and shares only the code.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "orrery/language/runtime/controller.h"
#include "orrery/language/runtime/loader.h"
#include "orrery/language/runtime/scheduler.h"

namespace orrery::fsmd::detail {

struct MachineState {
  Datapath data;
  Loader loader{data};
  Controller controller{data};  // plays a program that is not timed
  Scheduler scheduler{data};    // plays a timed program
  StateRegister control{};
  std::int64_t now = 0;
  double restart_delay = 0;  // in ticks, never above 0: the voices' `due` when a loop starts again
  bool has_failed = false;   // a runaway stopped the machine, and not even `loop` restarts it
  bool has_ticked = false;   // true if a tick has been made since the machine last started

  // In live~, voices are put in phase (see live/placement.h) on this copy.
  std::optional<Datapath> copy =
      data.program().dialect == Dialect::live ? std::optional(data) : std::nullopt;

  Datapath& scratch() { return copy ? *copy : data; }
  bool is_halted() const { return has_failed || control.next() == StateRegister::halted; }

  void forget_lets() {
    for (const TopLet& each : data.code().top_lets) data.memory[each.flag] = 0;
  }

  // Sets the next state. A timed program starts all its voices again.
  void jump(int state) {
    control.jump(state);
    has_failed = has_ticked = false;
    restart_delay = 0;
    forget_lets();
    controller.restore_credit();
    scheduler.start_all();
  }

  // A handler, or a voice that is put in phase, may read a `let` before the main part has run. So
  // the `let` statements at the very start of the program are evaluated beforehand.
  template <class World>
  void define_first_lets(World& world) {
    const Program& program = data.program();
    if (program.handlers.empty() && program.dialect != Dialect::live) return;
    const Bytecode& code = data.code();
    for (std::size_t i = 0; i < std::min(code.top_lets.size(), code.definitions.size()); ++i) {
      const TopLet& let = code.top_lets[i];
      if (let.step != static_cast<int>(i) + 1 ||
          program.voices[0].steps[let.step].actions[0].name != code.definitions[i].variable)
        return;
      if (std::exchange(data.memory[let.flag], 1) == 0)
        loader.define(code.definitions[i], data, world);
    }
  }

  // In live~, each voice has its own random stream, seeded from the program's seed and
  // the voice's name.
  void rewind_streams() {
    for (Voice& voice : scheduler.voices) {
      auto bits = static_cast<std::uint64_t>(data.random.seed());
      for (const char c : voice.strand.routine().name)
        bits = scramble(bits + static_cast<unsigned char>(c));
      voice.stream = Random(static_cast<std::int64_t>(scramble(bits + 1)));
    }
  }

  // The code reads `now` from the memory.
  void show_now() { data.memory[data.code().now] = static_cast<double>(now); }
};

}  // namespace orrery::fsmd::detail
