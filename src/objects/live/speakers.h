// The sound of [live~]: its engine, fed with the box's programs, recordings and time.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <vector>

#include "objects/language/deck.h"
#include "objects/live/kits.h"
#include "orrery/sound/engine.h"
#include "pd/ports.h"

namespace orrery::pd {

class Speakers final : private ProgramSounds {
 public:
  sound::detail::Engine engine;

  explicit Speakers(Deck& deck)
      : engine(deck.sample_rate, deck.programs.inputs()),
        deck_(deck),
        kits_(deck.host, [this](Kits::Library library) { take_recordings(std::move(library)); }),
        trouble_clock_(deck.host, "sound", [this] { report_troubles(); }),
        samples_(deck.programs.inputs()) {
    hold(deck.programs.shared_playing());
    swap();
    deck.programs.sounds = this;
  }

  // The time since the box was made.
  double now_ms() const { return clock_gettimesince(origin_); }

  void prepare(const Dsp& dsp) {
    engine.prepare(rate_ = dsp.rate, dsp.block);
    // Pd computes a block only after the block's logical time has passed. It also computes at least
    // 64 samples of the top patch at once. The lag is the longer of these two blocks.
    lag_ms_ =
        1000 * std::max(dsp.block / dsp.rate, sys_getblksize() / static_cast<double>(sys_getsr()));
  }

  // ticks_at(ms) gives the program's `now` at that time.
  template <class Ticks>
  void perform(const std::vector<Signal>& inputs, const Signal& left, const Signal& right,
               int frames, double tick_ms, const Ticks& ticks_at) noexcept {
    if (const double now = now_ms(); std::exchange(performed_at_, now) != now)
      next_ms_ = now - lag_ms_;
    const double start = std::exchange(next_ms_, next_ms_ + 1000 * frames / rate_);
    for (std::size_t i = 0; i < inputs.size(); ++i) samples_[i] = inputs[i].samples;
    deck_.world.ticking = true;
    engine.render<t_sample>({start, frames, ticks_at(next_ms_), tick_ms}, samples_.data(),
                            left.samples, right.samples);
    if (engine.has_troubles()) trouble_clock_.set();
  }

 private:
  // A patch that opens without one of its files should still play the rest.
  fsmd::detail::RecordingFinder begin_program() override {
    return kits_.begin_program(!deck_.has_program() && !deck_.is_being_edited());
  }

  void hold(const std::shared_ptr<LoadedProgram>& program) override {
    const auto array = [this, tables = &program->bindings.tables](int table) {
      return deck_.world.view((*tables)[table]);
    };
    engine.hold({program, &*program->machine}, array, now_ms());
    kits_.read(program->machine->program(), latest_);
  }

  void after_hold() override { kits_.look_in(); }
  bool is_ready() const override { return !kits_.is_reading(); }

  void swap() override { engine.swap(now_ms()); }

  void take_recordings(Kits::Library library) {
    engine.held()->set_library(library);
    latest_ = std::move(library);
    LoadedProgram& held = *deck_.programs.held();
    for (const int table : held.machine->program().recorded_tables)
      held.bindings.tables[table].recording = engine.held()->table(table);
    deck_.programs.start_held_again();
    deck_.swap_if_due();
  }

  void report_troubles() {
    engine.report_troubles([&](int line, const std::string& words) {
      deck_.host.report("sound", (line > 0 ? sentence("line ", line, ": ", words) : words).c_str());
      if (line > 0) deck_.after_fault(line, words);
    });
  }

  Deck& deck_;
  Kits kits_;
  Kits::Library latest_ = std::make_shared<sound::detail::Library>();
  Clock trouble_clock_;
  std::vector<const t_sample*> samples_;  // each input's samples for this block
  double origin_ = clock_getlogicaltime();
  double rate_ = 44100, lag_ms_ = 0, performed_at_ = -1, next_ms_ = 0;
};

}  // namespace orrery::pd
