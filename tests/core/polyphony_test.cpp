#include <array>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "catch.h"
#include "orrery/polyphony/poly_map.h"
#include "orrery/polyphony/sieve.h"
#include "orrery/polyphony/xor_mask.h"

namespace orrery::polyphony {
namespace {

using MapValues = std::vector<double>;

Sieve<double> sieve_of(const MapValues& values) {
  Sieve<double> sieve;
  sieve.replace(values);
  return sieve;
}

TEST_CASE("A sieve offers the nearest set index, or the next above or below round the map") {
  using Mode = Sieve<double>::Mode;
  Sieve<double> sieve = sieve_of({0, 5, 0, 0, 0, -0.5});
  // The index, then the nearest (the higher of two), the next above and the next below.
  for (const auto& row : std::vector<std::array<int, 4>>{
           {0, 1, 1, 5}, {2, 1, 5, 1}, {3, 5, 5, 1}, {4, 5, 5, 1}, {6, 5, 1, 5}, {99, 5, 1, 5}}) {
    for (const Mode mode : {Mode::nothing, Mode::nearest, Mode::above, Mode::below}) {
      CAPTURE(row[0], mode);
      Sieve<double> empty;
      sieve.mode = empty.mode = mode;
      CHECK_FALSE(sieve.is_set(row[0]));
      CHECK(sieve.instead_of(row[0]).value_or(-1) ==
            (mode == Mode::nothing ? -1 : row[static_cast<int>(mode)]));
      CHECK_FALSE(empty.instead_of(row[0]));
    }
  }
}

TEST_CASE("A sieve's map is edited as ekext's is") {
  CHECK(sieve_of({0, 0}).entries() == MapValues{0});
  Sieve<double> sieve = sieve_of({3, 0, 7, 0, 0});
  CHECK(sieve.entries() == MapValues{3, 0, 7});
  sieve.set(4, 9);
  CHECK(sieve.entries() == MapValues{3, 0, 7, 0, 9});
  sieve.insert(1, 5);
  CHECK(sieve.entries() == MapValues{3, 5, 0, 7, 0, 9});
  sieve.erase(2, 0);
  CHECK(sieve.entries() == MapValues{3, 5, 7, 0, 9});
  sieve.erase(3, 1);
  CHECK(sieve.entries() == MapValues{3, 5, 7, 8});
  sieve.shift(1);
  CHECK(sieve.entries() == MapValues{3, 4, 6, 8, 9});
  sieve.scale_to(15);
  CHECK(sieve.entries() == MapValues{1.5, 2, 3, 4, 4.5});
}

TEST_CASE("A sieve refuses to overflow, and to scale values that cancel") {
  Sieve<double> sieve = sieve_of({1, -1});
  CHECK(has(refusal([&] { sieve.scale_to(1); }), "cannot be scaled"));
  CHECK(sieve.entries() == MapValues{1, -1});
  sieve.set(max_entries - 1, 1);
  CHECK(has(refusal([&] { sieve.insert(0, 1); }), "full"));
  CHECK(has(refusal([&] { sieve.shift(0); }), "full"));
}

TEST_CASE("A sieve draws only values above 0, in their proportion") {
  Random random(4);
  const Sieve<double> sieve = sieve_of({1, -5, 0, 3});
  std::array<int, 4> counts{};
  for (int i = 0; i < 4000; ++i) ++counts.at(sieve.draw(random).value_or(-1));
  CHECK(std::abs(counts[0] - 1000) < 110);  // four deviations
  CHECK(counts[0] + counts[3] == 4000);
  CHECK_FALSE(sieve_of({0, -1}).draw(random));
}

TEST_CASE("The mask has the value that only one list has, and is as long as the longer") {
  XorMask<double> masks;
  masks.store_right({1, 0, 0.5, 0, 4});
  masks.compare_left({2, 3, 0});
  CHECK(masks.mask() == MapValues{0, 3, 0.5, 0, 4});
  CHECK(masks.has_shrunk());
  masks.compare_left({0, 0, 1, 0, 1, -6});
  CHECK(masks.mask() == MapValues{1, 0, 0, 0, 0, -6});
  CHECK_FALSE(masks.has_shrunk());
}

TEST_CASE("A polymap is a set of pairs with a maximum") {
  using Outcome = PolyMap::Outcome;
  const std::array<int, 4> numbers{1, 2, 33, PolyMap::side};
  Random random(3);
  PolyMap map;
  std::set<std::pair<int, int>> held;
  for (int i = 0; i < 3000; ++i) {
    if (random.chance(0.02)) map.clear(), held.clear();
    if (random.chance(0.05)) map.maximum = random.below(8);
    const std::pair<int, int> pair{numbers[random.below(4)], numbers[random.below(4)]};
    const bool on = random.chance(0.5);
    Outcome expected = Outcome::refused;
    if (on && held.count(pair) > 0) {
      expected = Outcome::held_already;
    } else if (on && static_cast<double>(held.size()) < map.maximum) {
      expected = Outcome::taken, held.insert(pair);
    } else if (!on && held.erase(pair) > 0) {
      expected = Outcome::freed;
    }
    CAPTURE(i);
    REQUIRE(map.note(pair.first, pair.second, on) == expected);
    REQUIRE(map.count() == static_cast<int>(held.size()));
    REQUIRE(map.holds(pair.first, pair.second) == (held.count(pair) > 0));
  }
}

}  // namespace
}  // namespace orrery::polyphony
