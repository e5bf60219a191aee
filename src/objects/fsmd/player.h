// The part of [fsmd~] that makes ticks, by message or by signal, and reports them.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "objects/language/deck.h"
#include "objects/language/handling.h"
#include "orrery/language/runtime/run_report.h"
#include "orrery/language/runtime/step_limit.h"
#include "orrery/language/runtime/tick_source.h"
#include "pd/last_cords.h"

namespace orrery::pd {

struct FsmdSignals {
  Signal rate, trigger, state_signal;
  std::vector<Signal> inputs, register_signals;
};

class FsmdPlayer final : private Transport {
 public:
  static constexpr std::size_t max_shown = Outbox::max_numbers - 1;

  FsmdPlayer(Deck& deck, const FsmdSignals& signals, const std::vector<t_symbol*>& registers)
      : deck_(deck), signals_(signals), taps_(registers.size(), Tap{&absent_}) {
    for (const t_symbol* name : registers) {
      std::string_view word = name->s_name;
      const bool is_optional = text::ends_with(word, "?");
      word.remove_suffix(is_optional);
      if (!fsmd::is_name(word)) refuse(text::quote(name->s_name), " cannot name a register");
      taps_[shown_.size()].may_be_absent = is_optional;
      shown_.emplace_back(word);
    }
    deck.transport = this;
    deck.after_check = [this] { warn_of_absent_registers(); };
    deck.after_swap = [this] { find_registers(); };
  }

  FsmdPlayer(const FsmdPlayer&) = delete;
  FsmdPlayer& operator=(const FsmdPlayer&) = delete;

  ~FsmdPlayer() {
    if (!machine().holds_notes()) return;
    cords_.with_cords([this] {
      machine().end_notes(deck_.world);
      deck_.outbox.send_all();
    });
  }

  // Does nothing if the program has no such handler.
  void handle(std::string_view name, const HandlerArguments& given) {
    const auto handler = fsmd::find_routine(machine().program().handlers, name);
    if (!handler) return;
    deck_.world.forget_arrays();
    deck_.world.ticking = true;
    machine().handle(*handler, given.values.data(), given.count, deck_.world);
    send_output();
  }

  // The names of the registers that have an outlet.
  const std::vector<std::string>& shown() const { return shown_; }

  void reset() {
    deck_.is_paused = false;
    deck_.swap();
    deck_.world.forget_arrays();
    machine().reset(deck_.world);
    ticks_.restart();
    deck_.state = 0;
  }

  void tick_at(std::int64_t step_number) {
    if (!deck_.can_tick()) return;
    machine().set_now(step_number);
    step(1);
  }

  void step(int count) {
    if (!deck_.can_tick()) return;
    begin_run(1);
    const double interval = clock_gettimesince(std::exchange(stepped_at_, clock_getlogicaltime()));
    if (std::exchange(has_stepped_, true) && interval > 0 && count > 0)
      machine().set_tick_ms(interval / count);
    if (count > 0) log_tick();
    if (count > 1) fsmd::require_quick_step(machine(), deck_.world, count);
    const std::int64_t most_work = machine().work() + fsmd::max_step_work * 5 / 4;
    while (count > 0 && machine().work() < most_work) {
      const int ticks = std::min(count, stride());
      const int made = run(
          ticks, [](int) {}, [&](int, int state) { deck_.state = state; },
          [&](int) { return deck_.state; });
      if (made < ticks) machine().set_now(machine().now() + count - ticks);
      count = made < ticks ? 0 : count - ticks;
      if (count == 0 || !deck_.outbox.filling()) continue;
      report_owed_halt();
      deck_.outbox.send_all();
      begin_run(1);
    }
    end_run();
    send_output();
    if (count > 0) refuse("the ticks grew slow and would stall Pd: ", count, " were left out");
  }

  void prepare(const Dsp& dsp) {
    deck_.set_sample_rate(dsp.rate);
    ticks_.prepare(dsp.rate, dsp.block);
    for (std::size_t i = 0; i < taps_.size(); ++i)
      taps_[i].samples = signals_.register_signals[i].samples;
  }

  // The values of this block's ticks are first written at the start of each output buffer, one
  // after another. They are then spread out to the samples at which the ticks fell.
  void perform(int samples) noexcept {
    const int due = ticks_.find(signals_.rate.samples, signals_.trigger.samples, samples);
    t_sample* states = signals_.state_signal.samples;
    const auto state_before = static_cast<t_sample>(deck_.state);
    for (Tap& tap : taps_) tap.before = narrow(*tap.value);
    blocks_since_tick_ += samples / (deck_.sample_rate * block_seconds);
    int made = 0;
    if (due > 0 && deck_.has_program() && !deck_.is_paused) {
      if (const double rate = signals_.rate.samples[0]; rate > 0)
        machine().set_tick_ms(1000 / std::min(rate, deck_.sample_rate));
      log_tick();
      begin_run(due / std::exchange(blocks_since_tick_, 0));
      made = run_into_signals(due);
      if (made > 0) deck_.state = static_cast<int>(states[made - 1]);
      end_run();
    }
    read_inputs(samples - 1);  // in case a bang comes before the next block

    ticks_.spread(states, made, state_before, samples);
    for (const Tap& tap : taps_) {
      make_safe(tap.samples, made);
      ticks_.spread(tap.samples, made, tap.before, samples);
    }
  }

 private:
  // Connects one register to its signal outlet.
  struct Tap {
    const double* value;
    t_sample* samples = nullptr;
    t_sample before = 0;
    bool may_be_absent = false;
    bool was_missed = false;
  };

  static constexpr double block_seconds = 64 / 44100.0;

  fsmd::Machine& machine() const { return deck_.machine(); }

  void start() override { deck_.is_paused = false; }

  void pause() override {
    deck_.is_paused = true;
    deck_.world.log.stop();
    machine().end_notes(deck_.world);
    send_output();
  }

  // There is nothing to do here: in fsmd~, the notes of a `play` end when they are due.
  void end_unheard_notes() override {}

  const char* missing_clock() const override {
    return deck_.is_paused         ? "stopped: press Ctrl+Enter"
           : pd_getdspstate() == 0 ? "ready: it needs a clock, or a rate and DSP"
                                   : "ready: it needs a clock, or a rate";
  }

  Meters read_meters() override {
    const double blocks =
        (logical_ms() - std::exchange(metered_at_, logical_ms())) / (1000 * block_seconds);
    const auto work =
        static_cast<double>(machine().work() - std::exchange(metered_work_, machine().work()));
    return {std::nullopt, std::max(work, 0.0) / std::max(blocks, 1.0) / fsmd::detail::work_a_block};
  }

  void log_tick() {
    deck_.world.log.move(static_cast<double>(machine().now()), logical_ms(), machine().tick_ms());
  }

  void send_output() {
    deck_.world.flush_printing();
    deck_.report_faults();
    deck_.outbox.send_all();
  }

  void find_registers() {
    input_places_ = machine().inputs();
    for (std::size_t i = 0; i < shown_.size(); ++i) {
      const auto variable = machine().program().find_variable(shown_[i]);
      taps_[i].value = variable ? &machine().value(*variable) : &absent_;
    }
  }

  // Warns once about each register that the box names and the program lacks. The warning can come
  // again only after some program has had that register.
  void warn_of_absent_registers() {
    const fsmd::Program& program = deck_.newest_program();
    std::vector<std::string_view> known;
    for (const fsmd::Variable& each : program.variables) known.emplace_back(each.name);
    for (std::size_t i = 0; i < shown_.size(); ++i) {
      const bool is_missed = !taps_[i].may_be_absent && !program.find_variable(shown_[i]);
      if (!std::exchange(taps_[i].was_missed, is_missed) && is_missed)
        deck_.host.warn("program", "there is no register ", text::quote(shown_[i]),
                        text::suggestion(shown_[i], known), ", so its outlet gives 0");
    }
  }

  // The number of ticks that can be made at once, before the outbox might overflow.
  int stride() const {
    const fsmd::Program& program = machine().program();
    if (program.is_timed() || !program.functions.empty() || deck_.programs.held() != nullptr)
      return 1;
    return std::max(Outbox::capacity / 8 / machine().longest_state(), 1);
  }

  [[gnu::always_inline]] void read_inputs(int sample) {
    double* place = input_places_;
    for (const Signal& input : signals_.inputs)
      *place++ = fsmd::flush_to_zero(input.samples[sample]);
  }

  void begin_run(double ticks_a_block) {
    machine().set_ticks_a_block(ticks_a_block);
    deck_.world.forget_arrays();
    deck_.world.ticking = true;
  }

  int run_into_signals(int count) {
    t_sample* states = signals_.state_signal.samples;
    const auto read = [this, has_inputs = !signals_.inputs.empty()](int tick) ORRERY_KERNEL {
      if (has_inputs) read_inputs(ticks_.sample_of(tick));
    };
    const auto record = [states, first = taps_.data(), last = taps_.data() + taps_.size()](
                            int tick, int state) ORRERY_KERNEL {
      states[tick] = static_cast<t_sample>(state);
      for (const Tap* tap = first; tap != last; ++tap)
        tap->samples[tick] = static_cast<t_sample>(*tap->value);
    };
    return run(count, read, record, [&](int made) {
      return made > 0 ? static_cast<int>(states[made - 1]) : deck_.state;
    });
  }

  // Runs `count` ticks, and returns how many were recorded. That is fewer if the machine halts and
  // will not start again. If it is halted while a new program waits for `sync`, the ticks are still
  // recorded. Their state is then last_state(the number of ticks so far).
  template <class Before, class After, class LastState>
  int run(int count, Before before, After after, LastState last_state) {
    const Programs& programs = deck_.programs;
    int made = 0;
    while (made < count) {
      if (programs.held() != nullptr && programs.ticks_until_swap() == 0) deck_.swap();
      const int until =
          programs.held() != nullptr ? std::min(count, made + programs.ticks_until_swap()) : count;
      if (machine().is_halted()) {
        machine().set_now(machine().now() + until - made);
        if (programs.held() == nullptr) break;
        for (const int state = last_state(made); made < until; ++made) after(made, state);
        continue;
      }
      report_owed_halt();
      const auto [end, halted] = machine().run(made, until, deck_.world, before, after);
      made = end;
      report_.note_ticks(halted);
    }
    return made;
  }

  void report_owed_halt() {
    report_.tell_halt([&] { return deck_.outbox.open(halt_tag_, 0) != nullptr; });
  }

  // Reports the last tick of the run. If the machine halted in that tick, `halt` follows.
  void end_run() {
    const fsmd::RunReport::Ending ending = report_.finish();
    if (ending == fsmd::RunReport::Ending::no_tick) return;
    if (machine().holds_notes()) cords_.remember();
    const bool halted = ending == fsmd::RunReport::Ending::halt;
    if (t_atom* place = deck_.outbox.open(tick_tag_, 1 + static_cast<int>(shown_.size()), halted)) {
      *place++ = atom(deck_.state);
      for (const Tap& tap : taps_) *place++ = atom(narrow(*tap.value));
    }
    if (halted) deck_.outbox.open(halt_tag_, 0, true);
  }

  Deck& deck_;
  const FsmdSignals& signals_;
  std::vector<std::string> shown_;
  const double absent_ = 0;
  std::vector<Tap> taps_;
  double* input_places_ = machine().inputs();
  fsmd::TickSource ticks_;
  t_symbol* tick_tag_ = gensym("tick");
  t_symbol* halt_tag_ = gensym("halt");
  double blocks_since_tick_ = 0;
  fsmd::RunReport report_;
  LastCords cords_{deck_.host, 1 + static_cast<int>(taps_.size())};
  double stepped_at_ = 0, metered_at_ = 0;
  std::int64_t metered_work_ = 0;
  bool has_stepped_ = false;
};

}  // namespace orrery::pd
