// The running half of [fsmd~]: ticks by message or by signal, and reports them.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "objects/fsmd_world.h"
#include "orrery/fsmd/lowering.h"
#include "orrery/fsmd/machine.h"
#include "orrery/fsmd/tick_source.h"

namespace orrery::pd {

struct FsmdPlayer : Object {
  static constexpr std::size_t max_shown = Outbox::max_numbers - 1;

  Signal rate, trigger, state_signal;
  std::vector<Signal> inputs, register_signals;
  Outlet info;

  std::string source;              // empty until there is a program
  std::vector<std::string> shown;  // the registers that have an outlet
  Outbox outbox;
  FsmdWorld world;
  fsmd::Machine machine;

  FsmdPlayer(const Host& host, int input_count, const std::vector<t_symbol*>& registers)
      : inputs(input_count),
        register_signals(registers.size()),
        outbox(host, info),
        world(host, outbox),
        machine(fsmd::compile("halt", input_count), world),
        taps_(registers.size(), Tap{&absent_}) {
    for (const t_symbol* name : registers) {
      if (!fsmd::is_name(name->s_name))
        refuse(text::quote(name->s_name), " cannot name a register");
      shown.emplace_back(name->s_name);
    }
  }

  void load(std::string_view program_text) {
    fsmd::Program program = fsmd::compile(program_text, static_cast<int>(inputs.size()));
    std::string kept(program_text);
    world.serve(program);
    world.ticking = false;
    fsmd::Machine next(std::move(program), world);
    next.take_over(machine, world);
    machine = std::move(next);
    source = std::move(kept);
    for (std::size_t i = 0; i < shown.size(); ++i) {
      const auto variable = machine.program().find_variable(shown[i]);
      taps_[i].value = variable ? &machine.value(*variable) : &absent_;
    }
  }

  void require_program() const {
    if (source.empty()) refuse("there is no program yet: send program, read or text");
  }

  void reset() {
    world.forget_arrays();
    machine.reset(world);
    ticks_.restart();
    state_ = 0;
  }

  void step(int count) {
    require_program();
    world.forget_arrays();
    refuse_a_stall(count);
    const std::int64_t work_before = machine.work();
    // The outbox is emptied often enough for no emit to be lost.
    const int stride = std::max(Outbox::capacity / 8 / machine.longest_state(), 1);
    begin_run();
    while (run(
               std::min(count, stride), [](int) {}, [&](int, int state) { state_ = state; }) ==
               stride &&
           (count -= stride) > 0) {
      if (machine.work() - work_before > max_step_work * 5 / 4) break;
      if (!outbox.filling()) continue;
      report_owed_halt();
      outbox.send_all();
      world.forget_arrays();
    }
    end_run();
    const bool gave_up = count > 0 && machine.work() - work_before > max_step_work * 5 / 4;
    outbox.send_all();
    if (gave_up) refuse("the ticks grew slow and would stall Pd: ", count, " were left out");
  }

  void prepare(const Dsp& dsp) override {
    ticks_.prepare(dsp.rate, dsp.block);
    for (std::size_t i = 0; i < taps_.size(); ++i) taps_[i].samples = register_signals[i].samples;
  }

  // Each tick's values are first written side by side, and then spread to the ticks' samples.
  void perform(int samples) noexcept override {
    const int due = ticks_.find(rate.samples, trigger.samples, samples);
    const auto state_before = static_cast<t_sample>(state_);
    for (Tap& tap : taps_) tap.before = static_cast<t_sample>(*tap.value);
    const auto record = [states = state_signal.samples, first = taps_.data(),
                         last = taps_.data() + taps_.size()](int tick, int state) {
      states[tick] = static_cast<t_sample>(state);
      for (const Tap* tap = first; tap != last; ++tap)
        tap->samples[tick] = static_cast<t_sample>(*tap->value);
    };
    begin_run();
    const int made = source.empty() ? 0
                     : inputs.empty()
                         ? run(
                               due, [](int) {}, record)
                         : run(
                               due, [&](int tick) { read_inputs(ticks_.sample_of(tick)); }, record);
    if (made > 0) state_ = static_cast<int>(state_signal.samples[made - 1]);
    end_run();
    read_inputs(samples - 1);  // for a bang before the next block

    ticks_.spread(state_signal.samples, made, state_before, samples);
    for (const Tap& tap : taps_) {
      ticks_.spread(tap.samples, made, tap.before, samples);
      make_safe(tap.samples, samples);
    }
  }

 private:
  // A register on its way to an outlet.
  struct Tap {
    const double* value;
    t_sample* samples = nullptr;
    t_sample before = 0;
  };

  static constexpr std::int64_t max_step_work = 1'200'000'000;

  void refuse_a_stall(int count) {
    // An emit may cost as much as a hundred instructions, once the patch has answered it.
    const int cost = machine.longest_state() * (machine.program().tags.empty() ? 1 : 10);
    double most = std::max(50'000'000 / cost, 1);
    if (count > 1)
      most = std::min(most, std::floor(max_step_work / machine.work_a_tick(world, count / 1000)));
    if (count > most) refuse(count, " ticks would stall Pd (at most ", most, " of this program)");
  }

  void read_inputs(int sample) {
    int variable = 0;
    for (const Signal& input : inputs) machine.set(variable++, input.samples[sample]);
  }

  void begin_run() {
    world.forget_arrays();
    world.ticking = true;
  }

  // Gives the number of ticks made, which is smaller if the machine halts.
  template <class Before, class After>
  int run(int count, Before before, After after) {
    int made = 0;
    while (made < count && machine.control().next() != fsmd::StateRegister::halted) {
      report_owed_halt();
      const auto [end, halted] = machine.run(made, count, world, before, after);
      made = end;
      halt_owed_ = halted;
      ticked_ = true;
    }
    return made;
  }

  void report_owed_halt() {
    if (std::exchange(halt_owed_, false) && outbox.open(halt_tag_, 0) == nullptr)
      halt_dropped_ = true;
  }

  // Reports the last tick of the run, and after it the halt, if that is what the tick was.
  void end_run() {
    if (!std::exchange(ticked_, false)) return;
    const bool halted = halt_owed_ || halt_dropped_;
    halt_owed_ = halt_dropped_ = false;
    if (t_atom* place = outbox.open(tick_tag_, 1 + static_cast<int>(shown.size()), halted)) {
      *place++ = atom(state_);
      for (const Tap& tap : taps_) *place++ = atom(narrow(*tap.value));
    }
    if (halted) outbox.open(halt_tag_, 0, true);
  }

  const double absent_ = 0;
  std::vector<Tap> taps_;
  fsmd::TickSource ticks_;
  t_symbol* tick_tag_ = gensym("tick");
  t_symbol* halt_tag_ = gensym("halt");
  int state_ = 0;
  bool ticked_ = false;
  bool halt_owed_ = false;
  bool halt_dropped_ = false;
};

}  // namespace orrery::pd
