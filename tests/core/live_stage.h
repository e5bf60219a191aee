// A performance to play and edit in a test, at 125 ms a tick. It gives what it sends as text.
#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "orrery/language/flowchart/lowering.h"
#include "orrery/language/live/performance.h"

struct LiveStage final : orrery::fsmd::detail::Stage {
  struct Sent {
    double tick;  // since the stage was made
    std::string text;
  };

  std::vector<Sent> sent;
  std::vector<std::string> faults;
  std::unique_ptr<orrery::fsmd::Machine> machine;
  orrery::fsmd::detail::Performance performance{*machine, *this};
  std::int64_t step = 0;  // that comes next
  double next_tick = 0;

  explicit LiveStage(const std::string& text) : machine(build(text)) {}

  // Plays what is due before that many more ticks have passed. Such as "0 kick, 1.5 note 60 100".
  std::string play(double ticks) {
    const std::size_t first = sent.size();
    const double end = now() + ticks;
    while (std::min(next_tick, performance.next_ms() / 125) < end - 1e-6) {
      const bool is_tick = next_tick <= performance.next_ms() / 125;
      performance.time.move_to(is_tick ? 125 * next_tick++ : performance.next_ms());
      if (is_tick) performance.begin_tick(step++);
      performance.play();
    }
    performance.time.move_to(125 * end);
    return since(first);
  }

  std::string since(std::size_t first) const {
    std::vector<std::string> each;
    for (; first < sent.size(); ++first)
      each.push_back(
          orrery::sentence(std::round(sent[first].tick * 1000) / 1000, ' ', sent[first].text));
    return orrery::text::join(each, ", ");
  }

  void edit(const std::string& text) {
    auto next = build(text);
    const orrery::fsmd::Handover handover = next->handover_from(*machine);
    next->take_over(*machine, *this, handover, orrery::fsmd::Machine::Entry::at_once);
    performance.go_on_with(*next, handover);
    machine = std::move(next);
    performance.play();
  }

  void send(const std::string& name, const std::vector<double>& values = {}) {
    performance.handle(orrery::fsmd::find_routine(machine->program().handlers, name).value_or(0),
                       values.data(), static_cast<int>(values.size()));
  }

  double now() const { return performance.time.ms() / 125; }

  int size(int /*table*/) override { return 0; }
  double read(int /*table*/, int /*index*/) override { return 0; }
  void write(int /*table*/, int /*index*/, double /*value*/) override {}
  void emit(int tag, const double* values, int count) override {
    const std::vector<std::string>& tags = machine->program().tags;
    sent.push_back({now(), tags[tag]});
    for (int i = 0; i < count; ++i) {
      const auto word = orrery::fsmd::word_of(values[i]);
      sent.back().text += ' ' + (word ? tags[*word] : orrery::sentence(values[i]));
    }
  }
  void print(const double* /*values*/, int /*count*/) override {}
  void begin_turn() override {}
  void stop(const orrery::fsmd::Fault& fault) override { faults.push_back(fault.text()); }
  void note(const char* tag, double pitch, double velocity, std::optional<double> ms,
            int /*channel*/) override {
    sent.push_back({now(), orrery::sentence(tag, ' ', pitch, ' ', velocity,
                                            ms ? orrery::sentence(' ', *ms) : "")});
  }
  void control_change(double /*value*/, double /*number*/, int /*channel*/) override {}

 private:
  std::unique_ptr<orrery::fsmd::Machine> build(const std::string& text) {
    using namespace orrery::fsmd;
    orrery::fsmd::detail::Void nothing;
    return std::make_unique<Machine>(compile(text, 0, Dialect::live), nothing);
  }
};
