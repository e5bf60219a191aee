#include "orrery/rhythm/sequencer.h"

#include <string>
#include <vector>

#include "catch.h"
#include "orrery/rhythm/patterns.h"

namespace orrery::rhythm {
namespace {

std::string next_levels(Sequencer<Euclid>& sequencer, int count) {
  std::string levels;
  for (int i = 0; i < count; ++i)
    levels += std::to_string(static_cast<int>(sequencer.play_next().level));
  return levels;
}

TEST_CASE("Accents raise hits, and never sound on a rest") {
  CHECK(Rhythm<Euclid>({8, {3, 0}, {3, 6}}).levels() == std::vector<int>{2, 0, 0, 1, 0, 0, 1, 0});
}

TEST_CASE("Gaps go round the circle") {
  CHECK(Rhythm<Euclid>({8, {3, 2}, {}}).gaps() == std::vector<int>{3, 2, 3});  // 01001010
  CHECK(Rhythm<Euclid>({8, {0, 0}, {}}).gaps().empty());
}

TEST_CASE("A sequencer goes on from any step, and keeps its place when it shrinks") {
  Sequencer<Euclid> sequencer(Settings{});
  CHECK(next_levels(sequencer, 10) == "1001001010");
  CHECK(sequencer.play(-1).index == 7);
  CHECK(sequencer.play(21).index == 5);
  sequencer.change({4, {1, 0}, {}});
  CHECK(sequencer.play_next().index == 2);
  sequencer.reset();
  CHECK(sequencer.play_next().index == 0);
}

TEST_CASE("Under sync a change waits for step 0, or until sync ends") {
  Sequencer<Euclid> sequencer({4, {1, 0}, {}});
  sequencer.set_sync(true);
  sequencer.play_next();
  sequencer.change({3, {3, 0}, {}});
  CHECK(sequencer.settings().steps == 3);
  CHECK(next_levels(sequencer, 7) == "0001111");
  sequencer.change({3, {0, 0}, {}});
  CHECK(next_levels(sequencer, 1) == "1");
  sequencer.set_sync(false);
  CHECK(next_levels(sequencer, 1) == "0");
}

TEST_CASE("A new length that waited for step 0 enters in phase with the count") {
  Sequencer<Euclid> sequencer({8, {3, 0}, {}});
  sequencer.set_sync(true);
  sequencer.change({5, {3, 0}, {}});
  for (int count = 1; count < 20; ++count)
    CHECK(sequencer.play(count).index == (count < 8 ? count : count % 5));
}

}  // namespace
}  // namespace orrery::rhythm
