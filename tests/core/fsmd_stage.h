// A machine to play and edit in a test, which gives what it sends as text.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "orrery/fsmd/lowering.h"
#include "orrery/fsmd/machine.h"

struct FsmdStage {
  std::vector<std::pair<int, std::string>> sent;  // tags and values
  std::size_t sent_before_turn = 0;
  std::vector<std::string> faults;
  orrery::fsmd::Machine machine;

  explicit FsmdStage(const std::string& text) : machine(orrery::fsmd::compile(text), *this) {}

  // Such as "note 60 100, kick".
  std::string play(int ticks) {
    sent.clear();
    for (int tick = 0; tick < ticks; ++tick) machine.tick(*this);
    std::vector<std::string> messages;
    messages.reserve(sent.size());
    for (const auto& [tag, values] : sent) messages.push_back(machine.program().tags[tag] + values);
    return orrery::text::join(messages, ", ");
  }

  void edit(const std::string& text) {
    orrery::fsmd::Machine next(orrery::fsmd::compile(text), *this);
    next.take_over(machine, *this);
    machine = std::move(next);
  }

  int size(int /*table*/) const { return 0; }
  double read(int /*table*/, int /*index*/) const { return 0; }
  void write(int /*table*/, int /*index*/, double /*value*/) {}
  void emit(int tag, const double* values, int count) {
    sent.emplace_back(tag, "");
    for (int i = 0; i < count; ++i) sent.back().second += orrery::sentence(' ', values[i]);
  }
  void print(const double* /*values*/, int /*count*/) {}
  void begin_turn() { sent_before_turn = sent.size(); }
  void stop(const orrery::fsmd::Fault& fault) {
    sent.resize(sent_before_turn);
    faults.push_back(fault.text());
  }
};
