#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "catch.h"
#include "orrery/cellular/classics.h"
#include "orrery/cellular/life.h"
#include "orrery/cellular/pattern_reader.h"

namespace orrery::cellular {
namespace {

Life life_with(const std::string& name, int side) {
  const auto* found = std::find_if(classics.begin(), classics.end(),
                                   [&](const auto& classic) { return classic.first == name; });
  REQUIRE(found != classics.end());
  Life life(side, side);
  life.load(Pattern(found->second).on_grid(side, side), {}, true);
  return life;
}

std::vector<std::array<int, 3>> changes_of(Life& life) {
  std::vector<std::array<int, 3>> changes;
  for (const Life::Change& it : life.take_changes()) changes.push_back({it.x, it.y, it.state});
  std::sort(changes.begin(), changes.end());
  return changes;
}

TEST_CASE("The classics have their periods, round a torus of 20 for the spaceships") {
  for (const auto& it : std::vector<std::pair<std::string, int>>{{"block", 1},
                                                                 {"blinker", 2},
                                                                 {"toad", 2},
                                                                 {"beacon", 2},
                                                                 {"pulsar", 3},
                                                                 {"glider", 80},
                                                                 {"lwss", 40}}) {
    CAPTURE(it.first);
    Life life = life_with(it.first, 20);
    life.advance(it.second);
    CHECK(life.evolution().take_cycle() == it.second);
  }
}

TEST_CASE("Each gun fires a glider a period, and diehard is empty at generation 130") {
  for (const auto& it : {std::pair{"gosper-gun", 30}, {"simkin-gun", 120}}) {
    Life life = life_with(it.first, 200);
    const int before = life.population();
    life.advance(2 * it.second);
    CHECK(life.population() == before + 10);
  }
  Life diehard = life_with("diehard", 64);
  diehard.advance(129);
  CHECK(diehard.population() > 0);
  diehard.advance(1);
  CHECK(diehard.population() == 0);
  CHECK(diehard.evolution().take_cycle() == 1);
}

TEST_CASE("The R-pentomino and the acorn have Golly's populations at generation 200") {
  for (const auto& it : {std::pair{"r-pentomino", 120}, {"acorn", 169}}) {
    Life life = life_with(it.first, 200);
    life.advance(200);
    CHECK(life.population() == it.second);
  }
}

TEST_CASE("A step tells its births and deaths, and a restart returns to what was drawn") {
  Life life(9, 9);
  for (int x = 2; x < 7; ++x) life.set(x, 4, 1);
  const LifeEngine::Turnover turnover = life.advance(1);  // five in a row become a square of nine
  CHECK(turnover.births == 6);
  CHECK(turnover.deaths == 2);
  life.advance(1);
  life.restart();
  CHECK(life.evolution().generation == 0);
  CHECK(life.population() == 5);
  CHECK(life.grid().count({2, 4, 5, 1}) == 5);
}

TEST_CASE("Changes are the cells that differ, and those that a smaller grid has lost") {
  using Changes = std::vector<std::array<int, 3>>;
  Life life(9, 9);
  for (int x = 3; x < 6; ++x) life.set(x, 4, 1);
  life.watch_changes(true);
  life.advance(1);
  CHECK(changes_of(life) == Changes{{3, 4, 0}, {4, 3, 1}, {4, 5, 1}, {5, 4, 0}});
  life.advance(2);
  CHECK(changes_of(life).empty());
  life.reshape(9, 5, {}, true);
  CHECK(changes_of(life) == Changes{{4, 5, 0}});
}

TEST_CASE("An empty grid is not dead under B0") {
  Life life(4, 4);
  life.reshape(4, 4, LifeRule::parse("B0/S"), true);
  life.advance(0);
  CHECK_FALSE(life.evolution().take_cycle());
  life.advance(2);
  CHECK(life.evolution().take_cycle() == 2);
}

TEST_CASE("A fading cell is no cycle, and is dropped by a rule that lacks its state") {
  Life life(4, 4);
  life.reshape(4, 4, LifeRule::parse("/2/6"), true);
  life.set(1, 1, 1);
  life.advance(4);
  CHECK(life.grid().at(1, 1) == 5);
  CHECK_FALSE(life.evolution().take_cycle());
  life.reshape(4, 4, LifeRule::parse("/2/5"), true);
  CHECK(life.population() == 0);
}

TEST_CASE("The same cells in another tile are another pattern") {
  const auto fingerprint = [](int x, int y) {
    LifeEngine engine(Grid(2 * tile_width, 2 * tile_height), {}, true);
    engine.set(x, y, 1);
    return engine.fingerprint();
  };
  CHECK(fingerprint(0, 0) != fingerprint(tile_width, 0));
  CHECK(fingerprint(0, 0) != fingerprint(0, tile_height));
}

TEST_CASE("Epsilon leaves its share of a grid's cells") {
  Life life(200, 100);
  life.reshape(200, 100, LifeRule::parse("B0/S"), true);
  life.evolution().epsilon = 0.2;
  life.advance(1);
  CHECK(std::abs(life.population() - 16000) < 230);  // four deviations
}

TEST_CASE("Any area is counted, also one that reaches beyond the grid") {
  Life life(150, 20);
  life.randomize(0.5);
  Random random(3);
  for (int trial = 0; trial < 100; ++trial) {
    const Area area{random.below(170) - 10, random.below(30) - 5, random.below(150),
                    random.below(20)};
    int expected = 0;
    for (int y = std::max(area.y, 0); y < std::min(area.y + area.height, 20); ++y) {
      for (int x = std::max(area.x, 0); x < std::min(area.x + area.width, 150); ++x)
        expected += life.grid().at(x, y);
    }
    CAPTURE(area.x, area.y, area.width, area.height);
    REQUIRE(life.grid().count(area) == expected);
  }
}

TEST_CASE("A rule may count every neighbour, and have 256 states") {
  for (const char* written : {"B8/S8", "B6/S6H", "B4/S4V", "/2/256"})
    CHECK(LifeRule::parse(written).name() == written);
}

}  // namespace
}  // namespace orrery::cellular
