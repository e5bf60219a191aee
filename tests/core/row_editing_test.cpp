#include <algorithm>
#include <cstdint>
#include <vector>

#include "catch.h"
#include "orrery/cellular/row_automaton.h"

namespace orrery::cellular {
namespace {

TEST_CASE("A rule's number must fit, and keeps the digits that fit a new shape") {
  RowRule rule(255);
  CHECK(has(refusal([&] { rule.set_number(256); }), "256 is out of range (0 to 255)"));
  rule.set_number(0b10110110);
  rule.set_shape({2, 1, true});
  CHECK(rule.number() == 0b0110);
  CHECK(rule.elementary() == 126);  // alive on a sum of one or two
}

TEST_CASE("With fewer colours, a cell that had a higher one stays alive") {
  RowAutomaton automaton(0, 1);
  automaton.change_rule([](RowRule& rule) { rule.set_shape({4, 1, true}); });
  automaton.set_cells({0, 1, 2, 3});
  automaton.change_rule([](RowRule& rule) { rule.set_shape({2, 1, true}); });
  CHECK(automaton.row().cells() == std::vector<std::uint8_t>{0, 1, 1, 1});
}

TEST_CASE("The history has the last generations, and can be walked back") {
  RowAutomaton automaton(2, 5);  // moves a lone cell to the left
  automaton.set_history(3);
  automaton.advance(4);
  CHECK(automaton.history_text() == "1 0 0 0 0;\n0 0 0 0 1;\n0 0 0 1 0;\n");
  automaton.back();
  automaton.back();
  CHECK(automaton.evolution().generation == 2);
  CHECK(automaton.history_text() == "1 0 0 0 0;\n");
  CHECK(has(refusal([&] { automaton.back(); }), "no earlier generation"));
}

TEST_CASE("An empty row has died, unless its edges feed it") {
  for (const int edge : {0, 1}) {
    RowAutomaton automaton(18, 1);  // a dead cell is born beside one live neighbour
    automaton.set_cells({1, 1, 1});
    automaton.set_edges(RowAutomaton::Edges::fixed, edge);
    automaton.advance(1);
    REQUIRE(automaton.row().cells() == std::vector<std::uint8_t>(3));
    CHECK(automaton.evolution().take_cycle().value_or(0) == 1 - edge);
  }
}

TEST_CASE("The search for a cycle starts again after a change") {
  RowAutomaton automaton(2, 5);
  automaton.advance(3);
  automaton.set(0, 0);
  automaton.advance(4);
  CHECK_FALSE(automaton.evolution().take_cycle());
  automaton.advance(1);
  CHECK(automaton.evolution().take_cycle() == 5);
}

TEST_CASE("Periods are found up to 65,536") {
  for (const int period : {65536, 65537}) {
    Evolution course;
    for (; course.generation <= period; ++course.generation)
      course.note(course.generation % period);
    CHECK(course.take_cycle().has_value() == (period == 65536));
  }
}

TEST_CASE("Epsilon chooses anew in each generation, and what comes back under it is no cycle") {
  RowAutomaton filling(255, 20000);
  filling.evolution().epsilon = 0.5;
  filling.advance(2);
  const auto cells = filling.row().cells();
  CHECK(std::abs(std::count(cells.begin(), cells.end(), 0) - 5000) < 245);  // four deviations

  RowAutomaton flipping(51, 2);
  flipping.evolution().epsilon = 0.5;
  flipping.advance(20);
  CHECK_FALSE(flipping.evolution().take_cycle());
}

}  // namespace
}  // namespace orrery::cellular
