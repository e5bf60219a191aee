// Prints what each seeded part of the core plays. scripts/cross compares this between platforms.
#include <cstdio>
#include <memory>
#include <vector>

#include "orrery/cellular/life.h"
#include "orrery/cellular/row_automaton.h"
#include "orrery/dynamics/megaphone.h"
#include "orrery/dynamics/tenney.h"
#include "orrery/fsmd/lowering.h"
#include "orrery/fsmd/machine.h"
#include "orrery/spline/timbre.h"

using namespace orrery;

namespace {

void show(double number) { std::printf("%.6g\n", number); }

struct Printing {
  int size(int /*table*/) const { return 0; }
  double read(int /*table*/, int /*index*/) const { return 0; }
  void write(int /*table*/, int /*index*/, double /*value*/) {}
  void emit(int /*tag*/, double value) const { show(value); }
};

void play(int seed) {
  Printing world;
  fsmd::Machine machine(
      fsmd::compile("reg x state s x = (x * 1.1 + random(12)) % 24 emit n round(mtof(x + 48))"),
      world);
  machine.set_seed(seed);
  dynamics::Tenney tenney(12);
  tenney.random = Random(seed);
  cellular::RowAutomaton row(30, 70);
  cellular::Life life(300, 70);
  row.course.random = life.course.random = Random(seed);
  row.course.epsilon = life.course.epsilon = 0.1;
  row.randomize(0.4);
  life.randomize(0.4);
  for (int step = 0; step < 200; ++step) {
    machine.tick(world);
    show(tenney.draw());
    row.advance(1);
    show(static_cast<double>(row.row().fingerprint() % 1000));
    show(life.advance(1).births);
  }

  const spline::Timbre timbre(
      {{shaped(spline::Shape::noise, 20, Random(seed))}, {cellular::gamma, {}}, {0.2, 0.3}, seed});
  for (const double coefficient : timbre[15]) show(coefficient);

  const auto network = std::make_unique<dynamics::Megaphone>(13);
  network->set_seed(seed);
  std::vector<float> left(44100), right(44100);
  for (int second = 0; second < 10; ++second) {
    network->render(
        left.data(), right.data(), 44100, [](int pair, double hertz) { show(pair), show(hertz); },
        [] {});
  }
}

}  // namespace

int main() {  // NOLINT(bugprone-exception-escape)
  for (const int seed : {0, 1, -7}) play(seed);
  return 0;
}
