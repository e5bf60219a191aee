// The running half of [fsmd~]: ticks by message or by signal, and reports them.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "objects/fsmd/programs.h"
#include "orrery/language/runtime/run_report.h"
#include "orrery/language/runtime/step_limit.h"
#include "orrery/language/runtime/tick_source.h"

namespace orrery::pd {

struct FsmdPlayer : Object {
  static constexpr std::size_t max_shown = Outbox::max_numbers - 1;

  Signal rate, trigger, state_signal;
  std::vector<Signal> inputs, register_signals;
  Outlet info;

  Host host;
  std::vector<std::string> shown;  // the registers that have an outlet
  Outbox outbox;
  FsmdWorld world;
  FsmdPrograms programs;

  FsmdPlayer(const Host& box, int input_count, const std::vector<t_symbol*>& registers)
      : inputs(input_count),
        register_signals(registers.size()),
        host(box),
        outbox(box, info),
        world(box, outbox, [this] { report_faults(); }),
        programs(world, input_count),
        taps_(registers.size(), Tap{&absent_}) {
    for (const t_symbol* name : registers) {
      std::string_view word = name->s_name;
      const bool is_optional = text::ends_with(word, "?");
      word.remove_suffix(is_optional);
      if (!fsmd::is_name(word)) refuse(text::quote(name->s_name), " cannot name a register");
      taps_[shown.size()].may_be_absent = is_optional;
      shown.emplace_back(word);
    }
  }

  fsmd::Machine& machine() const { return *programs.playing().machine; }
  bool has_program() const { return !programs.playing().source.empty(); }
  int state() const { return state_; }

  void load(std::string_view source) {
    report_faults();
    programs.hold(source, sample_rate_);
    warn_of_absent_registers();
    if (programs.sync == 0 || !has_program()) swap_programs();
  }

  void require_program() const {
    if (!has_program())
      refuse("there is no program yet: click the box to type one, or send program, read or text");
  }

  // A clock would repeat the error at every tick, so it is given once.
  bool can_tick() {
    if (!std::exchange(has_been_ticked_, true)) require_program();
    return has_program();
  }

  void set_sync(int ticks) {
    programs.sync = ticks;
    if (ticks == 0 && programs.held() != nullptr) swap_programs();
  }

  void reset() {
    if (programs.held() != nullptr) swap_programs();
    world.forget_arrays();
    machine().reset(world);
    ticks_.restart();
    state_ = 0;
  }

  void tick_at(std::int64_t step_number) {
    if (!can_tick()) return;
    machine().set_now(step_number);
    step(1);
  }

  void step(int count) {
    if (!can_tick()) return;
    begin_run(1);
    if (count > 1) fsmd::require_quick_step(machine(), world, count);
    const std::int64_t most_work = machine().work() + fsmd::max_step_work * 5 / 4;
    while (count > 0 && machine().work() < most_work) {
      const int ticks = std::min(count, stride());
      const int made = run(
          ticks, [](int) {}, [&](int, int state) { state_ = state; }, [&](int) { return state_; });
      if (made < ticks) machine().set_now(machine().now() + count - ticks);
      count = made < ticks ? 0 : count - ticks;
      if (count == 0 || !outbox.filling()) continue;
      report_owed_halt();
      outbox.send_all();
      begin_run(1);
    }
    end_run();
    world.flush_printing();
    report_faults();
    outbox.send_all();
    if (count > 0) refuse("the ticks grew slow and would stall Pd: ", count, " were left out");
  }

  void prepare(const Dsp& dsp) override {
    world.ticking = false;
    world.forget_arrays();
    machine().set_sample_rate(sample_rate_ = dsp.rate, world);
    ticks_.prepare(dsp.rate, dsp.block);
    for (std::size_t i = 0; i < taps_.size(); ++i) taps_[i].samples = register_signals[i].samples;
  }

  // Each tick's values are first written side by side, and then spread to the ticks' samples.
  void perform(int samples) noexcept override {
    const int due = ticks_.find(rate.samples, trigger.samples, samples);
    const auto state_before = static_cast<t_sample>(state_);
    for (Tap& tap : taps_) tap.before = narrow(*tap.value);
    blocks_since_tick_ += samples / (sample_rate_ * block_seconds);
    int made = 0;
    if (due > 0 && has_program()) {
      begin_run(due / std::exchange(blocks_since_tick_, 0));
      made = run_into_signals(due);
      if (made > 0) state_ = static_cast<int>(state_signal.samples[made - 1]);
      end_run();
    }
    read_inputs(samples - 1);  // for a bang before the next block

    ticks_.spread(state_signal.samples, made, state_before, samples);
    for (const Tap& tap : taps_) {
      make_safe(tap.samples, made);
      ticks_.spread(tap.samples, made, tap.before, samples);
    }
  }

 protected:
  virtual void on_fault(const fsmd::Fault& /*fault*/) {}

 private:
  // A register on its way to an outlet.
  struct Tap {
    const double* value;
    t_sample* samples = nullptr;
    t_sample before = 0;
    bool may_be_absent = false;
    bool was_missed = false;
  };

  static constexpr double block_seconds = 64 / 44100.0;

  void swap_programs() {
    programs.swap();
    for (std::size_t i = 0; i < shown.size(); ++i) {
      const auto variable = machine().program().find_variable(shown[i]);
      taps_[i].value = variable ? &machine().value(*variable) : &absent_;
    }
  }

  // Once for each, until a program has had it.
  void warn_of_absent_registers() {
    const fsmd::Program& program = programs.newest().machine->program();
    std::vector<std::string_view> known;
    for (const fsmd::Variable& each : program.variables) known.emplace_back(each.name);
    for (std::size_t i = 0; i < shown.size(); ++i) {
      const bool is_missed = !taps_[i].may_be_absent && !program.find_variable(shown[i]);
      if (!std::exchange(taps_[i].was_missed, is_missed) && is_missed)
        host.warn("program", "there is no register ", text::quote(shown[i]),
                  text::suggestion(shown[i], known), ", so its outlet gives 0");
    }
  }

  void report_faults() {
    for (const fsmd::Fault& fault : world.faults) {
      pd_error(host.box, "%s: %s", host.class_name, fault.text().c_str());
      on_fault(fault);
    }
    world.faults.clear();
  }

  // So many ticks that the outbox cannot overflow before it is next looked at.
  int stride() const {
    const fsmd::Program& program = machine().program();
    if (program.is_timed() || !program.functions.empty() || programs.held() != nullptr) return 1;
    return std::max(Outbox::capacity / 8 / machine().longest_state(), 1);
  }

  void read_inputs(int sample) {
    int variable = 0;
    for (const Signal& input : inputs) machine().set(variable++, input.samples[sample]);
  }

  void begin_run(double ticks_a_block) {
    machine().set_ticks_a_block(ticks_a_block);
    world.forget_arrays();
    world.ticking = true;
  }

  int run_into_signals(int count) {
    const auto record = [states = state_signal.samples, first = taps_.data(),
                         last = taps_.data() + taps_.size()](int tick, int state) {
      states[tick] = static_cast<t_sample>(state);
      for (const Tap* tap = first; tap != last; ++tap)
        tap->samples[tick] = static_cast<t_sample>(*tap->value);
    };
    const auto last_state = [&](int made) {
      return made > 0 ? static_cast<int>(state_signal.samples[made - 1]) : state_;
    };
    if (inputs.empty())
      return run(
          count, [](int) {}, record, last_state);
    return run(
        count, [&](int tick) { read_inputs(ticks_.sample_of(tick)); }, record, last_state);
  }

  // Gives the number of ticks recorded, which is smaller if the machine halts for good.
  // While it is halted and waits for a new program, it records last_state(ticks so far).
  template <class Before, class After, class LastState>
  int run(int count, Before before, After after, LastState last_state) {
    int made = 0;
    while (made < count) {
      if (programs.held() != nullptr && programs.ticks_until_swap() == 0) swap_programs();
      const int until =
          programs.held() != nullptr ? std::min(count, made + programs.ticks_until_swap()) : count;
      if (machine().is_halted()) {
        machine().set_now(machine().now() + until - made);
        if (programs.held() == nullptr) break;
        for (const int state = last_state(made); made < until; ++made) after(made, state);
        continue;
      }
      report_owed_halt();
      const auto [end, halted] = machine().run(made, until, world, before, after);
      made = end;
      report_.note_ticks(halted);
    }
    return made;
  }

  void report_owed_halt() {
    report_.tell_halt([&] { return outbox.open(halt_tag_, 0) != nullptr; });
  }

  // Reports the last tick of the run, and after it the halt, if that is what the tick was.
  void end_run() {
    const fsmd::RunReport::Ending ending = report_.finish();
    if (ending == fsmd::RunReport::Ending::no_tick) return;
    const bool halted = ending == fsmd::RunReport::Ending::halt;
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
  double sample_rate_ = sys_getsr() > 0 ? sys_getsr() : 44100;
  double blocks_since_tick_ = 0;
  int state_ = 0;
  bool has_been_ticked_ = false;
  fsmd::RunReport report_;
};

}  // namespace orrery::pd
