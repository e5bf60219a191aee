#include "orrery/cellular/row_automaton.h"

#include <algorithm>
#include <map>
#include <vector>

#include "catch.h"
#include "orrery/cellular/local_rule.h"

using namespace orrery::cellular;
using orrery::Random;
using Edges = RowAutomaton::Edges;
using Cells = std::vector<int>;

namespace {

// `digits` are least significant first.
Cells plain_step(const Cells& row, const Cells& digits, RowRule::Shape shape, Edges edges,
                 int fixed) {
  const auto width = static_cast<int>(row.size());
  Cells next;
  for (int i = 0; i < width; ++i) {
    int view = 0;
    for (int offset = -shape.radius; offset <= shape.radius; ++offset) {
      int at = i + offset;
      while (edges != Edges::fixed && (at < 0 || at >= width)) {
        const int wrapped = at < 0 ? at + width : at - width;
        at = edges == Edges::wrap ? wrapped : at < 0 ? -1 - at : 2 * width - 1 - at;
      }
      view =
          view * (shape.totalistic ? 1 : shape.colors) + (at < 0 || at >= width ? fixed : row[at]);
    }
    next.push_back(digits.at(view));
  }
  return next;
}

Cells cells_of(const RowAutomaton& automaton) {
  const auto cells = automaton.row().cells();
  return {cells.begin(), cells.end()};
}

Cells drawn(Random& random, std::size_t count, int colors) {
  Cells cells(count);
  for (int& cell : cells) cell = random.below(colors);
  return cells;
}

void compare(RowAutomaton& automaton, const Cells& digits, Random& random) {
  const RowRule::Shape shape = automaton.rule().shape();
  for (const int width : {1, 2, 7, 8, 9, 63, 64, 65, 128, 255, 256, 257}) {
    for (const auto& [edges, fixed] :
         {std::pair{Edges::wrap, 0}, {Edges::reflect, 0}, {Edges::fixed, 0}, {Edges::fixed, 1}}) {
      CAPTURE(width, edges, fixed);
      Cells row = drawn(random, width, shape.colors);
      automaton.set_cells(row);
      automaton.set_edges(edges, fixed);
      automaton.advance(3);
      for (int i = 0; i < 3; ++i) row = plain_step(row, digits, shape, edges, fixed);
      REQUIRE(cells_of(automaton) == row);
    }
  }
}

}  // namespace

TEST_CASE("Every elementary rule agrees with the plain reference, on each path") {
  Random random(5);
  for (int rule = 0; rule < 256; ++rule) {
    Cells digits;
    for (int bit = 0; bit < 8; ++bit) digits.push_back(rule >> bit & 1);
    for (const auto path : {orrery::simd::Path::portable, orrery::simd::best_path()}) {
      CAPTURE(rule, path);
      RowAutomaton automaton(rule, 1);
      automaton.path = path;
      compare(automaton, digits, random);
    }
  }
}

TEST_CASE("Rules of more colours and wider radii agree with the plain reference") {
  Random random(6);
  for (int trial = 0; trial < 60; ++trial) {
    const RowRule::Shape shape{2 + random.below(4), 1 + random.below(3), random.chance(0.5)};
    RowAutomaton automaton(0, 1);
    automaton.change_rule([&](RowRule& rule) { rule.set_shape(shape); });
    const Cells digits = drawn(random, automaton.rule().digits().size(), shape.colors);
    automaton.change_rule([&](RowRule& rule) {
      rule.set_digits({digits.rbegin(), digits.rend()});
    });
    compare(automaton, digits, random);
  }
}

TEST_CASE("A row's cycle is reported once, when it first comes round") {
  for (const int rule : {30, 45, 90, 110, 1, 204}) {
    RowAutomaton automaton(rule, 11);
    std::map<Cells, int> seen;
    int generation = 0;
    for (; seen.emplace(cells_of(automaton), generation).second; ++generation) {
      REQUIRE_FALSE(automaton.evolution().take_cycle());
      automaton.advance(1);
    }
    REQUIRE(automaton.evolution().take_cycle() == generation - seen[cells_of(automaton)]);
    automaton.advance(2000);
    REQUIRE_FALSE(automaton.evolution().take_cycle());
  }
}

TEST_CASE("Epsilon leaves its share of the cells, and of the values") {
  RowAutomaton automaton(255, 20000);
  automaton.evolution().epsilon = 0.2;
  automaton.advance(1);
  const Cells cells = cells_of(automaton);
  CHECK(std::abs(std::count(cells.begin(), cells.end(), 0) - 4000) < 230);  // four deviations

  Random random;
  const auto values = ListRule{tau, {0.2}, 0, true}(std::vector<double>(20000, 1), random);
  CHECK(std::abs(std::count(values.begin(), values.end(), 1) - 4000) < 230);
}
