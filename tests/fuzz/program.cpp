// Any text is refused, or compiles to a machine that runs, stays finite and can be written out.
#include <array>
#include <cmath>

#include "fuzz.h"
#include "orrery/fsmd/graph_writer.h"
#include "orrery/fsmd/lowering.h"
#include "orrery/fsmd/machine.h"
#include "orrery/fsmd/patch_writer.h"

namespace {

struct SmallWorld {
  std::array<double, 3> values{};

  int size(int table) const { return table % 2 == 0 ? 3 : 0; }
  double read(int /*table*/, int index) const { return values.at(index); }
  void write(int /*table*/, int index, double value) { values.at(index) = value; }
  void emit(int /*tag*/, double value) const { require(std::isfinite(value)); }
};

}  // namespace

void try_text(const std::string& text) {
  using namespace orrery::fsmd;
  SmallWorld world;
  Machine old(compile("param p = 1 reg x state a x = 2 goto b state b"), world);
  old.tick(world);
  Machine machine(compile(text, 1), world);
  machine.take_over(old, world);
  machine.control().set_loop(true);
  for (int tick = 0; tick < 100; ++tick) machine.tick(world);
  for (std::size_t i = 0; i < machine.program().variables.size(); ++i)
    require(std::isfinite(machine.value(static_cast<int>(i))));
  write_graph(machine.program());
  PatchWriter::write(machine.program(), {"x"}, true);
}
