// Runs a program a tick at a time, and takes a new program without stopping. A tick never allocates
// memory. world.h says what a `World` is.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <utility>
#include <vector>

#include "orrery/language/runtime/takeover.h"
#include "orrery/language/runtime/tick_loop.h"

namespace orrery::fsmd {

class Machine {
 public:
  struct Run {
    int end;  // one past the last tick that was made
    bool halted;
  };
  // When a changed voice starts from its top.
  enum class Entry { after_its_wait, at_once };

  template <class World>
  Machine(Program program, World& world, double sample_rate = 44100)
      : state_{detail::Datapath(std::move(program))} {
    data().memory[code().sample_rate] = sample_rate;
    reset(world);
  }

  const Program& program() const { return state_.data.program(); }
  int longest_state() const { return code().longest_state; }
  StateRegister& control() { return state_.control; }
  const StateRegister& control() const { return state_.control; }

  // A variable is known by its index in the program.
  const double& value(int variable) const { return state_.data.memory[variable]; }
  void set(int variable, double value) { data().set(variable, value); }
  // A quicker way to set the inputs, which are the first variables. Flush each value to zero first.
  double* inputs() { return data().memory.data(); }
  const double* entries(int own_table) const {
    return &state_.data.memory[code().tables[own_table]];
  }

  std::int64_t seed() const { return state_.data.random.seed(); }
  void set_seed(std::int64_t seed) {
    data().random = Random(seed);
    state_.rewind_streams();
  }

  // The length of a tick, which the language's `ms` and `span` use.
  double tick_ms() { return data().memory[code().tick_ms]; }
  void set_tick_ms(double ms) { data().memory[code().tick_ms] = flush_to_zero(ms); }

  void set_sample_rate(double rate) {
    data().memory[code().sample_rate] = rate;
    data().work_out_invariants();
  }

  // This overload also recomputes the initial values that depend on the rate. Once `now` is past 0,
  // a value that has changed since loading is left alone. This allocates memory.
  template <class World>
  void set_sample_rate(double rate, World& world) {
    const double old_rate = data().memory[code().sample_rate];
    if (rate == old_rate) return;
    const auto loaded_at = [&](double each) {
      detail::DryRun<World> dry_run{world};
      Machine copy = *this;
      copy.set_sample_rate(each);
      copy.reset(dry_run);
      return std::move(copy.data().memory);
    };
    const std::vector<double> before = loaded_at(old_rate), after = loaded_at(rate);
    for (int place = 0; place < code().frame; ++place) {
      double& present = data().memory[place];
      if (before[place] != after[place] && (now() == 0 || present == before[place]))
        present = after[place];
    }
    set_sample_rate(rate);
  }

  // The number of the coming tick. It counts on while the machine is halted.
  std::int64_t now() const { return state_.now; }
  void set_now(std::int64_t step) { state_.now = step; }

  // A voice may do about a millisecond's work in each audio block, and the block's ticks share that
  // work. The default is one tick a block.
  void set_ticks_a_block(double ticks) {
    data().work_a_tick = static_cast<std::int64_t>(detail::work_a_block / std::max(ticks, 1.0));
  }
  // The work done so far, in the units of bytecode/work.h.
  std::int64_t work() const { return state_.data.work; }

  // True once the machine has stopped and will not start again. A looping machine counts as halted
  // only if it was stopped for running away.
  bool is_halted() const { return state_.is_halted(); }

  template <class World>
  void reset(World& world) {
    end_notes(world);
    data().random.rewind();
    state_.rewind_streams();
    state_.scheduler.handlers.stop_all();
    state_.now = 0;
    state_.show_now();
    std::fill(data().memory.begin() + code().sample_rate + 1, data().memory.begin() + code().frame,
              0);
    jump(0);
    state_.has_failed = !state_.loader.load(data(), world);
    state_.define_first_lets(world);
  }

  // Runs one of the program's handlers at once, up to its first wait.
  template <class World>
  void handle(int handler, const double* values, int count, World& world) {
    data().memory[code().now] = static_cast<double>(state_.has_ticked ? now() - 1 : now());
    state_.scheduler.react(handler, values, count, data(), world);
  }

  // Ends the notes from `play` that are still sounding.
  template <class World>
  void end_notes(World& world) {
    data().notes.end_all(code(), world);
  }
  bool holds_notes() const { return !state_.data.notes.is_empty(); }
  // True if this machine can inherit an old machine's sounding notes. If not, end them
  // before the takeover.
  bool takes_over_notes() const { return code().note_tag && program().is_timed(); }

  // Exposes the state to live~, whose Performance schedules the voices itself.
  detail::MachineState& parts() { return state_; }

  // Sets the next state. A timed program starts all its voices again.
  void jump(int state) {
    assert(state == 0 || state == StateRegister::halted ||
           state < static_cast<int>(program().states.size()));
    state_.jump(state);
  }

  // Makes the ticks from number `first` up to `end`, but none past a halt. Calls before(tick) and
  // after(tick, state executed) round each.
  //
  // A timed program that loops does not count the tick in which it halts. That tick is made again
  // as the first of the next repeat, so the phrase keeps its length.
  template <class World, class Before, class After>
  Run run(int first, int end, World& world, Before before, After after) {
    if (first >= end) return {first, false};
    if (is_halted()) {
      state_.now += end - first;
      return {first, false};
    }
    state_.show_now();
    if (!program().derived && control().restarts()) start_again(world);
    if (state_.has_failed) return {first, true};

    detail::TickLoop<Before, After> loop{first, control().holds() ? first + 1 : end, before, after};
    const int next = program().is_timed() ? play_voices(world, loop) : play_states(world, loop);
    control().clock(next);
    Run made{loop.tick, next == StateRegister::halted};
    const bool took_time = std::exchange(state_.has_ticked, true) || made.end > first + 1;
    if (made.halted && took_time && program().is_timed() && !is_halted() && !control().holds()) {
      --made.end;
      state_.restart_delay = state_.scheduler.time_of_halt();
    }
    state_.now += made.end - first;
    return made;
  }

  // Gives the state that was executed, or StateRegister::halted if there was none.
  template <class World>
  int tick(World& world) {
    int executed = StateRegister::halted;
    const auto record = [&](int, int state) { executed = state; };
    for (Run made{0, true}; made.end == 0 && made.halted;)
      made = run(
          0, 1, world, [](int) {}, record);
    return executed;
  }

  // Returns the mean work of the coming ticks, by trying up to `most` of them on a copy of the
  // machine. The world is not changed.
  template <class World>
  double work_a_tick(World& world, int most) const {
    if (most == 0) return 1;
    detail::DryRun<World> dry_run{world};
    Machine copy = *this;
    copy.tick(dry_run);  // the first tick often only prepares
    const std::int64_t before = copy.work();
    int ticks = 0;
    for (; ticks < std::min(most, 2000) && copy.work() - before < detail::work_a_block; ++ticks)
      copy.tick(dry_run);
    return 1 + static_cast<double>(copy.work() - before) / ticks;
  }

  Handover handover_from(const Machine& old) const {
    return {old.program(), old.code(), program(), code()};
  }

  // Goes on from where `old` is: see "Changing a program while it plays" in docs/language.md.
  template <class World>
  void take_over(const Machine& old, World& world) {
    take_over(old, world, handover_from(old), Entry::after_its_wait);
  }

  // With a handover that was made beforehand, this allocates nothing.
  template <class World>
  void take_over(const Machine& old, World& world, const Handover& handover, Entry entry) {
    detail::Takeover(old.state_, state_, handover).carry_out(world, entry == Entry::at_once);
  }

  // Calls visit(state, line) for the wait at which each playing voice or handler stands.
  template <class Visit>
  void for_each_wait(Visit visit) const {
    for (const detail::Voice& voice : state_.scheduler.voices) {
      if (const auto wait = voice.strand.wait())
        visit(code().instructions[*wait].b(), code().lines[*wait]);
    }
    for (const detail::Reaction& each : state_.scheduler.handlers.reactions) {
      if (const auto wait = each.strand.wait())
        visit(code().instructions[*wait].b(), code().lines[*wait]);
    }
  }

  // Calls visit(line) for each emit and print that has been reached since the last call.
  template <class Visit>
  void for_each_sent(Visit visit) {
    for (std::size_t at = 0; at < code().instructions.size(); ++at) {
      const detail::Instruction& each = code().instructions[at];
      const bool sends = is_emit(each.opcode) || each.opcode == detail::Opcode::print;
      if (sends && std::exchange(data().memory[each.target], 0) != 0) visit(code().lines[at]);
    }
  }

 private:
  detail::Datapath& data() { return state_.data; }
  const detail::Bytecode& code() const { return state_.data.code(); }

  template <class World>
  void start_again(World& world) {
    state_.has_ticked = false;
    state_.forget_lets();
    if (!state_.loader.load_registers(data(), world)) state_.has_failed = true;
    state_.scheduler.start_again(std::exchange(state_.restart_delay, 0));
  }

  // These two give the next state, or StateRegister::halted.
  template <class World, class Loop>
  int play_voices(World& world, Loop& loop) {
    if (state_.scheduler.play_ticks(data(), world, loop)) return 0;
    state_.has_failed = !state_.scheduler.any(detail::Strand::Status::halted);
    return StateRegister::halted;
  }

  template <class World, class Loop>
  int play_states(World& world, Loop& loop) {
    const auto outcome = state_.controller.play_ticks(control().next(), data(), world, loop);
    state_.has_failed = outcome.has_run_away;
    return outcome.next_state;
  }

  detail::MachineState state_;
};

}  // namespace orrery::fsmd
