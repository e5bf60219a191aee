// Any text is refused, or compiles to a machine that runs, stays finite, can be edited while it
// plays, and can be written out. A form feed parts a program from its edit.
#include <array>
#include <cmath>

#include "../core/live_stage.h"
#include "fuzz.h"
#include "orrery/fsmd/graph_writer.h"
#include "orrery/fsmd/machine.h"
#include "orrery/fsmd/patch_writer.h"
#include "orrery/fsmd/retyped.h"

namespace {

struct SmallWorld {
  std::array<double, 3> values{};

  int size(int table) const { return table % 2 == 0 ? 3 : 0; }
  double read(int /*table*/, int index) const { return values.at(index); }
  void write(int /*table*/, int index, double value) { values.at(index) = value; }
  void emit(int /*tag*/, const double* sent, int count) const { print(sent, count); }
  void print(const double* sent, int count) const {
    for (int i = 0; i < count; ++i)
      require(std::isfinite(sent[i]) || orrery::fsmd::word_of(sent[i]));
  }
  void begin_turn() {}
  void stop(const orrery::fsmd::Fault& fault) const { require(!fault.text().empty()); }
};

void play_for_a_while(orrery::fsmd::Machine& machine, SmallWorld& world) {
  machine.control().set_loop(true);
  machine.set_ticks_a_block(64);
  const double argument = 3;
  if (!machine.program().handlers.empty()) machine.handle(0, &argument, 1, world);
  for (int tick = 0; tick < 40; ++tick) machine.tick(world);
  for (std::size_t i = 0; i < machine.program().variables.size(); ++i)
    require(std::isfinite(machine.value(static_cast<int>(i))));
}

void perform(const std::string& first, const std::string& second) {
  LiveStage stage(first);
  stage.performance.hear_key(60, 100, 1);
  if (!stage.machine->program().handlers.empty()) stage.send("", {3});
  stage.play(2.5);
  stage.edit(second);
  stage.step = 1001;
  stage.play(2);
}

}  // namespace

void try_file(std::string_view bytes) {
  const std::string text = orrery::text::decode(bytes);
  using namespace orrery::fsmd;
  SmallWorld world;
  swallowed_by_comment(text, 1);
  const std::size_t cut = text.find('\f');
  Machine old(compile(text.substr(0, cut), 1), world);
  play_for_a_while(old, world);
  Machine machine(compile(text.substr(cut + 1), 1), world);
  machine.take_over(old, world);
  play_for_a_while(machine, world);
  write_graph(machine.program());
  if (text.find("in1") == std::string::npos) perform(text.substr(0, cut), text.substr(cut + 1));
  PatchWriter::write(machine.program(), {"x"}, true);
}
