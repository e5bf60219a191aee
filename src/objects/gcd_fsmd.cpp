// [gcd_fsmd]: Euclid's algorithm, one state a bang.
#include "orrery/fsmd/gcd.h"
#include "orrery/numbers.h"
#include "pd/declaration.h"

namespace orrery::pd {
namespace {

struct GcdFsmd : Object {
  fsmd::GcdMachine machine;
  Outlet state, x, y, halt;

  GcdFsmd(int x0, int y0) { start_from(x0, y0); }

  void start_from(int x0, int y0) {
    machine.x0 = x0;
    machine.y0 = y0;
    machine.control.jump(0);
  }

  void tick() {
    const auto done = machine.tick();
    if (!done) return;
    if (done->state == fsmd::GcdMachine::final_state) halt.bang();
    y.number(done->y);
    x.number(done->x);
    state.number(done->state);
  }
};

Declaration declare() {
  using Self = GcdFsmd;
  const auto x0 = integer("x0", 1, largest_exact_count);
  const auto y0 = integer("y0", 1, largest_exact_count);

  Declare<Self> object("gcd_fsmd", "Euclid's algorithm as a state machine");
  object.takes(
      Argument{with_default(x0, 265),
               "the starting value of X. The machine finds the greatest common divisor of X and Y"},
      Argument{with_default(y0, 61), "the starting value of Y"});
  object.message_inlet();
  object.inlet("x0",
               "the starting value of X. The machine reads it when it next runs state 0, the first "
               "of its six stages");
  object.inlet("y0", "the starting value of Y. The machine reads it when it next runs state 0");
  object.outlet(&Self::state, "float",
                "the state that this tick ran, from 0 to 5. A tick is one step of the machine");
  object.outlet(&Self::x, "float", "X after the tick");
  object.outlet(&Self::y, "float", "Y after the tick");
  object.outlet(&Self::halt, "bang",
                "a bang when the machine reaches state 5 and halts. X and Y are then both the "
                "greatest common divisor");

  object.message("bang", "run one tick. Once the machine has halted, a bang does nothing",
                 &Self::tick);
  object.message("list", "set both starting values, and go back to state 0", &Self::start_from, x0,
                 y0);
  object.message(
      "x0", "set the starting value of X", [](Self& self, int value) { self.machine.x0 = value; },
      x0);
  object.message(
      "y0", "set the starting value of Y", [](Self& self, int value) { self.machine.y0 = value; },
      y0);
  object.message("reset", "go back to the start, so that the next tick runs state 0",
                 [](Self& self) { self.machine.control.jump(0); });
  object.message(
      "hold", "while on, every tick runs state 0. So does the first tick after you switch it off",
      [](Self& self, bool on) { self.machine.control.set_hold(on); }, toggle());
  object.message(
      "loop",
      "while on, the machine does not stay halted. It starts again with state 0 after state 5",
      [](Self& self, bool on) { self.machine.control.set_loop(on); }, toggle());
  return object;
}

}  // namespace

ORRERY_EXPORT void gcd_fsmd_setup() { install(declare); }

}  // namespace orrery::pd
