// A performance with its sound, to play and edit in a test, at 125 ms a tick.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "orrery/language/live/performance.h"
#include "orrery/sound/engine.h"

struct Stereo {
  std::vector<double> left, right;
};

struct SoundStage final : orrery::fsmd::detail::Stage {
  using Engine = orrery::sound::detail::Engine;
  using Cue = orrery::fsmd::detail::Cue;

  double rate;
  int block;
  std::int64_t step = 0;  // that comes next
  double next_tick_ms = 0, frames_made = 0;
  Engine engine{rate, 0};
  std::shared_ptr<orrery::fsmd::Machine> machine;
  orrery::fsmd::detail::Performance performance{*machine, *this};

  explicit SoundStage(const std::string& text, double its_rate = 44100, int its_block = 64)
      : rate(its_rate), block(its_block), machine(build(text)) {
    engine.prepare(rate, block);
    engine.swap(0);
  }

  // Plays whole blocks, for at least this long.
  Stereo play(double ms) {
    Stereo made;
    while (static_cast<double>(made.left.size()) < ms * rate / 1000) {
      const double start = 1000 * frames_made / rate, end = 1000 * (frames_made += block) / rate;
      while (std::min(next_tick_ms, performance.next_ms()) < end) {
        const bool is_tick = next_tick_ms <= performance.next_ms();
        performance.time.move_to(is_tick ? next_tick_ms : performance.next_ms());
        if (is_tick) performance.begin_tick(step++), next_tick_ms += 125;
        performance.play();
      }
      performance.time.move_to(end);
      for (auto* side : {&made.left, &made.right}) side->resize(side->size() + block);
      engine.render<double>({start, block, performance.ticks_at(end), 125}, nullptr,
                            &made.left.back() + 1 - block, &made.right.back() + 1 - block);
    }
    return made;
  }

  void edit(const std::string& text) {
    auto next = build(text);
    const orrery::fsmd::Handover handover = next->handover_from(*machine);
    next->take_over(*machine, *this, handover, orrery::fsmd::Machine::Entry::at_once);
    engine.swap(now_ms());
    performance.go_on_with(*next, handover);
    machine = std::move(next);
    performance.play();
  }

  // The last of the values are those of the names.
  void send(const std::string& tag, const std::vector<double>& values = {},
            const std::vector<std::string>& names = {}) {
    performance.play_instrument(
        tag, {0, values.data(), static_cast<int>(values.size() - names.size()), &names});
  }

  void set(const std::string& name, double value) {
    machine->set(machine->program().find_variable(name).value_or(0), value);
  }

  std::vector<std::string> troubles() {
    std::vector<std::string> all;
    engine.report_troubles([&](int, const std::string& words) { all.push_back(words); });
    return all;
  }

  int notes() const { return static_cast<int>(engine.notes().all.size()); }
  double now_ms() const { return 1000 * frames_made / rate; }

  int size(int /*table*/) override { return 0; }
  double read(int /*table*/, int /*index*/) override { return 0; }
  void write(int /*table*/, int /*index*/, double /*value*/) override {}
  void emit(int /*tag*/, const double* /*values*/, int /*count*/) override {}
  void print(const double* /*values*/, int /*count*/) override {}
  void begin_turn() override {}
  void stop(const orrery::fsmd::Fault& /*fault*/) override {}
  void note(const char* /*tag*/, double /*pitch*/, double /*velocity*/,
            std::optional<double> /*ms*/, int /*channel*/) override {}
  void control_change(double /*value*/, double /*number*/, int /*channel*/) override {}
  orrery::fsmd::detail::Role role_of(std::string_view tag) override { return engine.role_of(tag); }
  void begin_sound(const Cue& cue) override { engine.begin(cue, performance.time.ms(), 125); }
  void end_sound(std::uint64_t serial) override { engine.end(serial, performance.time.ms()); }

 private:
  std::shared_ptr<orrery::fsmd::Machine> build(const std::string& text) {
    using namespace orrery::fsmd;
    orrery::fsmd::detail::Void nothing;
    auto made = std::make_shared<Machine>(compile(text, 0, Dialect::live), nothing, rate);
    engine.hold(made, {}, now_ms());
    return made;
  }
};
