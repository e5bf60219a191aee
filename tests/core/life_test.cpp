#include "orrery/cellular/life.h"

#include <array>
#include <functional>
#include <map>
#include <numeric>
#include <string>
#include <vector>

#include "catch.h"
#include "orrery/cellular/pattern_writer.h"

using namespace orrery::cellular;
using orrery::Random;

namespace {

std::vector<int> states_of(const Grid& grid) {
  std::vector<int> all;
  for (int y = 0; y < grid.height(); ++y) {
    for (int x = 0; x < grid.width(); ++x) all.push_back(grid.at(x, y));
  }
  return all;
}

std::vector<int> plain_step(const std::vector<int>& cells, int width, const LifeRule& rule,
                            bool wraps) {
  const int height = static_cast<int>(cells.size()) / width;
  std::vector<int> next(cells.size());
  for (int at = 0; at < width * height; ++at) {
    int count = 0;
    for (const int way : {0, 1, 2, 3, 5, 6, 7, 8}) {
      const int dx = way % 3 - 1, dy = way / 3 - 1, x = at % width + dx, y = at / width + dy;
      if (rule.neighbourhood == LifeRule::Neighbourhood::von_neumann && dx * dy != 0) continue;
      if (rule.neighbourhood == LifeRule::Neighbourhood::hexagonal && dx * dy < 0) continue;
      if (!wraps && (x < 0 || y < 0 || x == width || y == height)) continue;
      count += cells[(y + height) % height * width + (x + width) % width] == 1;
    }
    const bool lives =
        cells[at] < 2 && ((cells[at] == 1 ? rule.survival : rule.birth) >> count & 1) != 0;
    next[at] = lives ? 1 : cells[at] == 0 ? 0 : (cells[at] + 1) % rule.states;
  }
  return next;
}

std::string picture(const std::string& file) {
  const Pattern pattern(file);
  return write_plaintext(pattern.on_grid(20, 20), pattern.header().rule);
}

}  // namespace

TEST_CASE("Random rules agree with the plain reference across tile edges, on each path") {
  Random random(7);
  const std::array<Point, 7> sizes{
      {{1, 1}, {2, 3}, {64, 5}, {65, 66}, {256, 4}, {257, 65}, {530, 140}}};
  for (int trial = 0; trial < 70; ++trial) {
    LifeRule rule;
    if (trial % 3 != 0) {
      rule = {static_cast<unsigned>(random.below(512)), static_cast<unsigned>(random.below(512)),
              random.chance(0.5) ? 2 : 3 + random.below(4),
              static_cast<LifeRule::Neighbourhood>(random.below(3))};
    }
    const auto [width, height] = sizes[trial % 7];
    const bool wraps = random.chance(0.6);
    LifeEngine engine(Grid(width, height), rule, wraps,
                      trial % 2 == 0 ? orrery::simd::best_path() : orrery::simd::Path::portable);
    std::vector<int> cells = states_of(engine.grid());
    for (int generation = 0; generation < 12; ++generation) {
      // A patch of soup over a corner of the grid or of a tile, while the rest may sleep.
      const Point corner{random.below(3) * 256 - 6, random.below(3) * 64 - 6};
      for (int i = 0; i < 60 && generation % 5 == 0; ++i) {
        const int x = orrery::wrap(corner.x + random.below(12), width);
        const int y = orrery::wrap(corner.y + random.below(12), height);
        engine.set(x, y, cells[y * width + x] = 1);
      }
      engine.step({});
      cells = plain_step(cells, width, rule, wraps);
      CAPTURE(trial, generation, rule.name());
      REQUIRE((states_of(engine.grid()) == cells));
      REQUIRE(engine.population() == width * height - std::count(cells.begin(), cells.end(), 0));
    }
  }
}

TEST_CASE("Skipping what repeats changes no cell, count, change or cycle") {
  Random random(11);
  const std::array<Point, 5> sizes{{{9, 7}, {16, 16}, {64, 65}, {257, 66}, {300, 129}}};
  for (int trial = 0; trial < 40; ++trial) {
    const auto [width, height] = sizes[trial % 5];
    const LifeRule rule = LifeRule::parse(trial % 4 == 3 ? "B36/S23" : "B3/S23");
    const bool wraps = trial % 3 != 0;
    Life life(width, height);
    life.reshape(width, height, rule, wraps);
    life.watch_changes(true);
    std::vector<int> cells = states_of(life.grid()), shown = cells;
    std::map<std::vector<int>, int> seen;
    std::optional<std::int64_t> period;
    bool is_reported = false;
    for (int generation = 0; generation < 160;) {
      if (generation == 0 || random.chance(0.02)) {
        const Point corner{random.below(2) * 256 - 4, random.below(3) * 64 - 4};
        for (int i = 0; i < 24; ++i) {
          const int x = orrery::wrap(corner.x + random.below(7), width);
          const int y = orrery::wrap(corner.y + random.below(7), height);
          life.set(x, y, cells[y * width + x] = 1);
        }
        seen = {{cells, generation}}, period.reset(), is_reported = false;
      }
      const int count = 1 + random.below(7);
      std::vector<int> before;
      for (int i = 0; i < count; ++i) {
        before = std::exchange(cells, plain_step(cells, width, rule, wraps));
        const auto [earlier, is_new] = seen.emplace(cells, ++generation);
        if (!is_new && !period) period = generation - earlier->second;
      }
      const auto [births, deaths] = life.advance(count);
      CAPTURE(trial, generation);
      REQUIRE((states_of(life.grid()) == cells));
      const auto rises = [](const std::vector<int>& from, const std::vector<int>& to) {
        return std::inner_product(from.begin(), from.end(), to.begin(), 0, std::plus(),
                                  std::less());
      };
      REQUIRE((births == rises(before, cells) && deaths == rises(cells, before)));
      REQUIRE(life.population() == std::count(cells.begin(), cells.end(), 1));
      for (const Life::Change& change : life.take_changes())
        shown[change.y * width + change.x] = change.state;
      REQUIRE((shown == cells));
      if (std::count(cells.begin(), cells.end(), 1) == 0) period = 1;
      REQUIRE(life.evolution().take_cycle() == (is_reported ? std::nullopt : period));
      is_reported = period.has_value();
    }
  }
}

TEST_CASE("Epsilon reaches a blinker that was being skipped") {
  Life life(300, 300);
  for (int x = 100; x < 103; ++x) life.set(x, 100, 1);
  life.advance(10);
  life.evolution().epsilon = 1;
  const std::vector<int> held = states_of(life.grid());
  for (int generation = 0; generation < 3; ++generation) {
    life.advance(1);
    CHECK((states_of(life.grid()) == held));
  }
  life.evolution().epsilon = 0;
  CHECK(life.advance(5).births == 2);
  CHECK(life.grid().at(101, 99) == 1);
}

TEST_CASE("A grid that is taken from a torus has nothing beyond its dead edges") {
  for (const int width : {8, 64, 256, 300}) {
    Life torus(width, 9), box(1, 1);
    torus.randomize(0.4);
    torus.advance(2);
    box.load(torus.grid(), torus.rule(), false);
    box.advance(1);
    CHECK(
        (states_of(box.grid()) == plain_step(states_of(torus.grid()), width, torus.rule(), false)));
  }
}

TEST_CASE("A glider comes round a torus, through sleeping tiles, in four steps a cell") {
  Life life(600, 600);
  Pattern("bo$2bo$3o!").paint(600, 600, std::nullopt, [&](int x, int y, int state) {
    life.set(x, y, state);
  });
  life.advance(2399);
  REQUIRE_FALSE(life.evolution().take_cycle());
  life.advance(1);
  REQUIRE(life.evolution().take_cycle() == 2400);
}

TEST_CASE("Too many generations are refused, and change nothing") {
  Life life(2048, 2048);
  life.randomize(0.35);
  const int population = life.population();
  CHECK(has(refusal([&] { life.advance(1000000); }), "would stall Pd"));
  CHECK((life.evolution().generation == 0 && life.population() == population));
}

TEST_CASE("Rules are read in each spelling") {
  for (const auto& [written, name] :
       std::vector<std::array<std::string, 2>>{{"b3s23", "B3/S23"},
                                               {"S23/B3", "B3/S23"},
                                               {"23/36", "B36/S23"},
                                               {"Life", "B3/S23"},
                                               {"B2/S", "B2/S"},
                                               {"B234", "B234/S"},
                                               {"/2", "B2/S"},
                                               {"/2/3", "/2/3"},
                                               {"B2/S/C3", "/2/3"},
                                               {"B2/S345/4", "345/2/4"},
                                               {"b2s345c4", "345/2/4"},
                                               {"b2/s34h", "B2/S34H"},
                                               {"B13/S01V", "B13/S01V"}}) {
    CHECK(LifeRule::parse(written).name() == name);
  }
  for (const char* written :
       {"", "23", "B9/S", "B5/SV", "B3/23", "B3/B3", "/2/1", "/2/257", "WireWorld", "B3/S23/3/3"}) {
    CAPTURE(written);
    CHECK(has(refusal([&] { LifeRule::parse(written); }), "the rule"));
  }
}

TEST_CASE("A pattern reads the same in every format and with every quirk") {
  const std::string clean = "!Rule: B3/S23\n.O..........\n............\nOOOOOOOOOOOO\n";
  std::string listed = "#Life 1.06\n-4 -1\n";
  for (int x = -5; x <= 6; ++x) listed += std::to_string(x) + " 1\n";
  for (const std::string& file : std::vector<std::string>{
           clean, "x = 12, y = 3, rule = B3/S23\nbo2$12o!", "bo2$12o",
           "x=1,y=1,rule=23/3\n$bo$$1\n2o! more",
           "  #C hello\n  X = 99, Y = 99\n  .A2$\n  4x4z4*\n!\n3o",
           "#CXRLE Pos=-5,2\n#R 1 2\n#r s23/b3\nbo2$12o!", "!Name: x\n  .O\n\n  OOOOOOOOOOOO  ",
           " *\n\n************", "#Life 1.05\n#N\n#P\n.*\n#P 0 2\n******\n#P 6 2\n******\n",
           listed}) {
    CAPTURE(file);
    CHECK(picture(file) == clean);
  }
}

TEST_CASE("What is not supported, huge or damaged is refused by name") {
  for (const auto& [file, complaint] : std::vector<std::array<std::string, 2>>{
           {"[M2] (golly 2.0)", "macrocell"},
           {"x = 1, y = 1, rule = LifeHistory\nA!", "LifeHistory"},
           {"x = 1, y = 1, rule = B2-a/S12\no!", "non-totalistic"},
           {"x = 1, y = 1, rule = B3/S23:K9,9*\no!", "Klein"},
           {"x = 1, y = 1, rule = B3/S23:T9+1,9\no!", "'T9+1,9' is not supported"},
           {"x = 2000000000, y = 1\no!", "too large"},
           {"99999999999999999999o!", "a run is too long"},
           {"60000o60000$o!", "too large"},
           {"#Life 1.06\n0 0\n1000000000 -1000000000", "too large"},
           {"x = 1, y = 1\nAB!", "'B' is state 2"},
           {"hello world", "line 1: not a pattern"},
           {"bo$2bo$3", "cut short"},
           {"30o!", "needs a grid of 30 x"},
           {" \n", "empty"}}) {
    const std::string error = refusal([&bad = file] { picture(bad); });
    CAPTURE(file, error);
    CHECK(has(error, complaint));
  }
}

TEST_CASE("What is written as RLE reads back in its place, with up to 256 states") {
  Random random(8);
  for (const int states : {2, 3, 25, 26, 256}) {
    Grid grid(1 + random.below(150), 1 + random.below(40));
    for (int i = 0; i < 200; ++i)
      grid.set(random.below(grid.width()), random.below(grid.height()), random.below(states));
    const std::string file = write_rle(grid, {4, 0, states}, true);
    REQUIRE((states_of(Pattern(file).on_grid(grid.width(), grid.height())) == states_of(grid)));
  }
}
