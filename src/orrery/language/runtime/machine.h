// Runs a program a tick at a time, and takes a new one without stopping. A tick never allocates.
// world.h says what a `World` is.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "orrery/language/runtime/handover.h"
#include "orrery/language/runtime/voice.h"
#include "orrery/numbers.h"
#include "orrery/random.h"

namespace orrery::fsmd {

class Machine {
 public:
  struct Run {
    int end;  // the number after the last tick made
    bool halted;
  };
  // When a changed voice starts from its top.
  enum class Entry { after_its_wait, at_once };

  template <class World>
  Machine(Program program, World& world, double sample_rate = 44100)
      : program_(std::move(program)), code_(program_), stack_(code_, !program_.functions.empty()) {
    for (const Routine& voice : program_.voices)
      voices_.push_back({{code_, !voice.callees.empty()}});
    draws_.resize(code_.initializers.size());
    set_sample_rate(sample_rate);
    reset(world);
  }

  const Program& program() const { return program_; }
  int longest_state() const { return code_.longest_state; }
  StateRegister& control() { return control_; }
  const StateRegister& control() const { return control_; }
  const double& value(int variable) const { return code_.memory[variable]; }
  void set(int variable, double value) { code_.memory[variable] = flush_to_zero(value); }
  const double* entries(int own_table) const { return &code_.memory[code_.tables[own_table]]; }
  std::int64_t seed() const { return random_.seed(); }
  void set_seed(std::int64_t seed) { random_ = Random(seed); }
  void set_sample_rate(double rate) { code_.memory[code_.sample_rate] = rate; }

  // The same, and works out again those initial values that depend on the rate. One that the
  // program has changed since stays as it is. This allocates.
  template <class World>
  void set_sample_rate(double rate, World& world) {
    const double old_rate = code_.memory[code_.sample_rate];
    if (rate == old_rate) return;
    const auto loaded_at = [&](double each) {
      detail::DryRun<World> dry_run{world};
      Machine copy = *this;
      copy.set_sample_rate(each);
      copy.reset(dry_run);
      return std::move(copy.code_.memory);
    };
    const std::vector<double> before = loaded_at(old_rate), after = loaded_at(rate);
    for (int place = 0; place < code_.frame; ++place) {
      if (before[place] != after[place] && (now_ == 0 || code_.memory[place] == before[place]))
        code_.memory[place] = after[place];
    }
  }

  // Of the coming tick. It counts on while the machine is halted.
  std::int64_t now() const { return now_; }
  void set_now(std::int64_t step) { now_ = step; }

  // Each block allows a voice about a millisecond's work, which its ticks share. 1 at first.
  void set_ticks_a_block(double ticks) {
    work_a_tick_ = static_cast<std::int64_t>(detail::work_a_block / std::max(ticks, 1.0));
  }
  // Done so far, in the units of work.h.
  std::int64_t work() const { return work_; }

  // For good: not if it loops.
  bool is_halted() const { return failed_ || control_.next() == StateRegister::halted; }

  template <class World>
  void reset(World& world) {
    random_.rewind();
    now_ = 0;
    std::fill(code_.memory.begin() + code_.sample_rate + 1, code_.memory.begin() + code_.frame, 0);
    jump(0);
    drawn_ = 0;
    initialize(world, nullptr, nullptr);
    credit_ = detail::work_a_block;
  }

  // A timed program starts all its voices again.
  void jump(int state) {
    control_.jump(state);
    failed_ = has_ticked_ = false;
    lateness_ = 0;
    forget_lets();
    credit_ = detail::work_a_block;
    for (detail::Voice& voice : voices_) {
      voice.start();
      voice.credit = detail::work_a_block;
    }
  }

  // Ticks from number `first` up to `end`, but not past a halt. Calls before(tick) and
  // after(tick, state executed) around each. A timed program that loops leaves the tick of its halt
  // to be made again, as its first, so that the phrase keeps its length.
  template <class World, class Before, class After>
  Run run(int first, int end, World& world, Before before, After after) {
    if (first >= end) return {first, false};
    if (is_halted()) {
      now_ += end - first;
      return {first, false};
    }
    if (control_.holds()) end = first + 1;
    if (!program_.derived && control_.restarts()) start_again(world);
    if (failed_) return {first, true};
    if (!program_.is_timed() && program_.functions.empty())
      return run_ticks<false>(first, end, world, before, after);
    Run made = run_ticks<true>(first, end, world, before, after);
    const bool took_time = std::exchange(has_ticked_, true) || made.end > first + 1;
    if (made.halted && took_time && program_.is_timed() && !is_halted() && !control_.holds())
      --made.end, --now_, lateness_ = time_since_halt();
    return made;
  }

  // Gives the state executed, or StateRegister::halted if there was none.
  template <class World>
  int tick(World& world) {
    int executed = StateRegister::halted;
    const auto record = [&](int, int state) { executed = state; };
    for (Run made{0, true}; made.end == 0 && made.halted;)
      made = run(
          0, 1, world, [](int) {}, record);
    return executed;
  }

  // The mean over at most so many coming ticks, tried on a copy that leaves the world alone.
  template <class World>
  double work_a_tick(World& world, int most) const {
    if (most == 0) return 1;
    detail::DryRun<World> dry_run{world};
    Machine copy = *this;
    copy.tick(dry_run);  // the first often prepares
    const std::int64_t before = copy.work_;
    int ticks = 0;
    for (; ticks < std::min(most, 2000) && copy.work_ - before < detail::work_a_block; ++ticks)
      copy.tick(dry_run);
    return 1 + static_cast<double>(copy.work_ - before) / ticks;
  }

  Handover handover_from(const Machine& old) const {
    return {old.program_, old.code_, program_, code_};
  }

  // Goes on from where `old` is: see "Changing a program while it plays" in docs/language.md.
  template <class World>
  void take_over(const Machine& old, World& world) {
    take_over(old, world, handover_from(old), Entry::after_its_wait);
  }

  template <class World>
  void take_over(const Machine& old, World& world, const Handover& handover, Entry entry) {
    random_ = old.random_;
    control_ = old.control_;
    now_ = old.now_;
    work_ = old.work_;
    work_a_tick_ = old.work_a_tick_;
    set_sample_rate(old.code_.memory[old.code_.sample_rate]);
    const bool had_ended = old.is_halted() && !old.failed_ && !old.any_voice(Status::failed);
    // A loop that is about to start again still does, and so still loads the registers.
    if (old.failed_ || !control_.restarts() || control_.holds())
      jump(old.is_halted() || old.program_.is_timed() ? 0 : handover.states[old.control_.next()]);
    carry(old, handover.parameters);
    // What is new may depend on the parameters. The world has had the effects of this already.
    detail::DryRun<World> dry_run{world};
    drawn_ = old.drawn_;
    initialize(dry_run, &old, &handover);
    if (!had_ended || !program_.is_timed()) carry(old, handover.registers);
    if (!had_ended && !old.control_.restarts()) carry(old, handover.kept_lets);
    lateness_ = old.lateness_;
    carry(old, handover.tables);
    for (const detail::Definition& each : handover.definitions) {
      if (!had_ended && !failed_ && (program_.is_timed() || each.state < control_.next()))
        drawn_ = run_aside(each.span, dry_run, drawn_).to;
    }
    failed_ = false;
    credit_ = detail::work_a_block;
    has_ticked_ = !had_ended;
    for (std::size_t i = 0; i < voices_.size() && !had_ended; ++i) {
      if (const auto& [before, unchanged] = handover.voices[i]; before)
        inherit(voices_[i], old.voices_[*before], unchanged ? &handover : nullptr, entry);
    }
  }

  // Calls visit(state, line) for the wait at which each playing voice stands.
  template <class Visit>
  void for_each_wait(Visit visit) const {
    for (const detail::Voice& voice : voices_) {
      if (state_of(voice) != 0) visit(state_of(voice), code_.lines[voice.wait]);
    }
  }

  // Calls visit(line) for each emit and print that has been reached since the last call.
  template <class Visit>
  void for_each_sent(Visit visit) {
    for (std::size_t at = 0; at < code_.instructions.size(); ++at) {
      const Instruction& each = code_.instructions[at];
      if ((each.op == Op::emit || each.op == Op::print) &&
          std::exchange(code_.memory[each.target], 0) != 0)
        visit(code_.lines[at]);
    }
  }

 private:
  using Interpreter = detail::Interpreter;
  using Status = detail::Voice::Status;

  Interpreter interpreter(Random& random) {
    double* memory = code_.memory.data();
    return {code_.instructions.data(),
            memory,
            memory + code_.frame,
            &random,
            &stack_,
            work_,
            INT64_MAX,
            code_.spare};
  }

  // A stretch of the stream from which initial values are drawn.
  struct Draws {
    std::uint64_t from = 0, to = 0;

    bool overlaps(const Draws& other) const {
      return std::max(from, other.from) < std::min(to, other.to);
    }
  };

  // Has a stream of its own, so that the ticks draw the same numbers whenever this happens.
  template <class World>
  Draws run_aside(detail::Span span, World& world, std::uint64_t first_draw) {
    Random aside(~random_.seed());
    aside.go_to_draw(first_draw);
    if (!failed_) credit_ = run_outside_a_tick(span, credit_, world, aside);
    return {first_draw, aside.draws()};
  }

  // What is new in an edit never gets the random numbers that something older already has.
  template <class World>
  void initialize(World& world, const Machine* old, const Handover* handover) {
    const auto inherited = [&](std::size_t i) -> const Draws* {
      return old != nullptr && handover->old_initializers[i]
                 ? &old->draws_[*handover->old_initializers[i]]
                 : nullptr;
    };
    std::uint64_t next = 0;
    for (std::size_t i = 0; i < draws_.size(); ++i) {
      const detail::Span span = code_.initializers[i].span;
      Draws draws = run_aside(span, world, next);
      next = draws.to;
      bool is_taken = false;
      for (std::size_t other = 0; draws.to > draws.from && other < draws_.size(); ++other) {
        const Draws* theirs = other < i ? &draws_[other] : inherited(other);
        is_taken = is_taken || (theirs != nullptr && theirs->overlaps(draws));
      }
      if (inherited(i) != nullptr) {
        draws = *inherited(i);
      } else if (is_taken) {
        draws = run_aside(span, world, drawn_);
      }
      draws_[i] = draws;
      drawn_ = std::max(drawn_, draws.to);
    }
  }

  void forget_lets() {
    for (const detail::TopLet& each : code_.top_lets) code_.memory[each.flag] = 0;
  }

  // The last voice's last wait may have ended between two ticks.
  double time_since_halt() const {
    double least = 1;
    for (const detail::Voice& voice : voices_) {
      if (voice.status == Status::halted) least = std::min(least, -1 - voice.ticks_left);
    }
    return least < 1 ? least : 0;
  }

  template <class World>
  void start_again(World& world) {
    has_ticked_ = false;
    forget_lets();
    credit_ = run_outside_a_tick({code_.loading.begin, code_.loading.end}, refilled(credit_), world,
                                 random_);
    for (detail::Voice& voice : voices_) {
      if (voice.status != Status::failed) voice.start(-lateness_);
    }
    lateness_ = 0;
  }

  // Gives the credit that is left.
  template <class World>
  [[gnu::noinline]] std::int64_t run_outside_a_tick(detail::Span span, std::int64_t credit,
                                                    World& world, Random& random) {
    Interpreter cpu = interpreter(random);
    cpu.allowed = cpu.work + credit;
    begin_turn(world);
    code_.memory[code_.now] = static_cast<double>(now_);
    stack_.clear();
    const detail::Stop stop = cpu.run(cpu.code + span.begin, cpu.code + span.end, world);
    work_ = cpu.work;
    if (stop > detail::Stop::halts) {
      report(stop, cpu.stopped_at, nullptr, world);
      failed_ = true;
    }
    return cpu.allowed - cpu.work;
  }

  // Without routines nothing can run away, and the ticks need no supervision.
  template <bool has_routines, class World, class Before, class After>
  [[gnu::noinline]] Run run_ticks(int first, int end, World& world, Before before, After after) {
    return simd::run(path_, [&]() ORRERY_KERNEL {
      Interpreter cpu = interpreter(random_);
      cpu.memory[code_.now] = static_cast<double>(now_ - first);
      cpu.tick = first;
      const Block* blocks = code_.blocks.data();
      const After record = after;
      const int last = end;
      int state = control_.next();
      while (cpu.tick < last && state != StateRegister::halted) {
        int shown = state;
        if constexpr (has_routines) {
          before(cpu.tick);
          state = program_.is_timed() ? tick_voices(cpu, shown, world)
                                      : supervise(cpu, blocks + state, world);
          record(cpu.tick++, shown);
        } else if (const Block& block = blocks[state];
                   block.outcomes == Block::always && block.then == state) {
          // A state that always stays needs no looking up and no test.
          const Instruction *begin = cpu.code + block.begin, *stop = cpu.code + block.end;
          do {
            before(cpu.tick);
            cpu.run(begin, stop, world);
            record(cpu.tick++, shown);
          } while (cpu.tick < last);
        } else {
          before(cpu.tick);
          state = execute(cpu, blocks, &block, world);
          record(cpu.tick++, shown);
        }
      }
      now_ += cpu.tick - first;
      work_ = cpu.work + (cpu.tick - first);
      control_.clock(state);
      return Run{cpu.tick, state == StateRegister::halted};
    });
  }

  template <class World>
  ORRERY_KERNEL static int execute(Interpreter& cpu, const Block* blocks, const Block* block,
                                   World& world, detail::Stop* why = nullptr) {
    for (;; block = blocks + block->otherwise) {
      const detail::Stop stop = cpu.run(cpu.code + block->begin, cpu.code + block->end, world);
      if (why != nullptr && (*why = stop) != detail::Stop::at_end) return StateRegister::halted;
      if (block->outcomes == Block::always ||
          Block::holds(block->outcomes, cpu.memory[block->a], cpu.memory[block->b]))
        return block->then;
      if (!block->continues) return block->otherwise;
    }
  }

  template <class World>
  ORRERY_KERNEL int supervise(Interpreter& cpu, const Block* block, World& world) {
    begin_turn(world);
    stack_.clear();
    cpu.allowed = cpu.work + refilled(credit_);
    detail::Stop stop{};
    const int next = execute(cpu, code_.blocks.data(), block, world, &stop);
    credit_ = cpu.allowed - cpu.work;
    if (stop > detail::Stop::halts) {
      report(stop, cpu.stopped_at, nullptr, world);
      failed_ = true;
    }
    return next;
  }

  // The state shown is the wait of the first voice that still plays. Gives 0, or `halted`.
  template <class World>
  ORRERY_KERNEL int tick_voices(Interpreter& cpu, int& shown, World& world) {
    shown = 0;
    for (std::size_t i = 0; i < voices_.size(); ++i) {
      detail::Voice& voice = voices_[i];
      voice.credit = refilled(voice.credit);
      if (voice.is_due()) {
        begin_turn(world);
        const detail::Stop stop = voice.take_turn(cpu, code_.voices[i].begin, world);
        if (stop > detail::Stop::halts) report(stop, cpu.stopped_at, &program_.voices[i], world);
      } else {
        voice.ticks_left -= 1;
      }
      if (shown == 0) shown = state_of(voice);
    }
    cpu.work += 2 * static_cast<std::int64_t>(voices_.size());
    if (shown != 0 || any_voice(Status::playing)) return 0;
    failed_ = !any_voice(Status::halted);
    return StateRegister::halted;
  }

  bool any_voice(Status status) const {
    return std::any_of(voices_.begin(), voices_.end(),
                       [&](const detail::Voice& voice) { return voice.status == status; });
  }
  int state_of(const detail::Voice& voice) const {
    return voice.status == Status::playing && voice.wait != voice.at_top
               ? code_.instructions[voice.wait].b
               : 0;
  }
  std::int64_t refilled(std::int64_t credit) const {
    return std::min(credit + work_a_tick_, detail::work_a_block);
  }

  template <class World>
  static void begin_turn([[maybe_unused]] World& world) {
    if constexpr (detail::is_full<World>) world.begin_turn();
  }

  template <class World>
  void report(detail::Stop why, const Instruction* at, const Routine* voice, World& world) const {
    [[maybe_unused]] const Fault fault{
        why == detail::Stop::too_deep ? Fault::Kind::too_deep : Fault::Kind::overworked,
        code_.lines[at - code_.instructions.data()], voice};
    if constexpr (detail::is_full<World>) world.stop(fault);
  }

  void carry(const Machine& old, const std::vector<Handover::Carried>& all) {
    for (const auto& [from, to, count] : all)
      std::copy_n(&old.code_.memory[from], count, &code_.memory[to]);
  }

  // `unchanged` is null if the voice's text has changed.
  static void inherit(detail::Voice& voice, const detail::Voice& old, const Handover* unchanged,
                      Entry entry) {
    if (unchanged == nullptr || old.status == Status::failed)
      return voice.start(
          old.status == Status::playing && entry == Entry::after_its_wait ? old.ticks_left : 0);
    voice.start(old.ticks_left);
    voice.status = old.status;
    if (old.status == Status::halted || old.wait == old.at_top) return;
    voice.wait = unchanged->moved(old.wait);
    voice.stack.save(old.stack.values.data(), old.stack.used);
    for (int& depth = voice.stack.depth; depth < old.stack.depth; ++depth)
      voice.stack.calls[depth] = unchanged->moved(old.stack.calls[depth]);
  }

  Program program_;
  Code code_;
  StateRegister control_;
  Random random_;
  std::vector<detail::Voice> voices_;
  detail::CallStack stack_;   // outside any voice
  std::vector<Draws> draws_;  // by initializer
  std::uint64_t drawn_ = 0;   // the end of all the draws so far
  double lateness_ = 0;       // of the tick in which a loop starts again
  std::int64_t now_ = 0;
  std::int64_t work_ = 0;
  std::int64_t work_a_tick_ = detail::work_a_block;
  std::int64_t credit_ = detail::work_a_block;
  bool failed_ = false;      // so that not even `loop` starts it again
  bool has_ticked_ = false;  // since it started
  simd::Path path_ = simd::best_path();
};

}  // namespace orrery::fsmd
