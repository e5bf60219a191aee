#include <string>
#include <vector>

#include "catch.h"
#include "orrery/cellular/pattern_writer.h"

namespace orrery::cellular {
namespace {

std::vector<int> corner_on(const std::string& file, int width, int height) {
  const Area box = Pattern(file).on_grid(width, height).bounds();
  return {box.x, box.y};
}

TEST_CASE("A pattern is centred, but on its own grid it lies where Golly puts it") {
  CHECK(corner_on("3o!", 9, 5) == std::vector{3, 2});
  const std::string file = "x = 6, y = 4, rule = B3/S23:T20,10\no!";
  CHECK(corner_on(file, 20, 10) == std::vector{7, 3});
  CHECK(corner_on(file, 21, 11) == std::vector{10, 5});
  CHECK(corner_on("#CXRLE Pos=-10,2\n" + file, 20, 10) == std::vector{0, 7});
}

TEST_CASE("A file keeps the rule and the edges") {
  Grid grid(8, 6);
  grid.set(1, 2, 1);
  const LifeRule rule = LifeRule::parse("B36/S23");
  CHECK(write_rle(grid, rule, false) ==
        "#CXRLE Pos=-3,-1\nx = 1, y = 1, rule = B36/S23:P8,6\no!\n");
  for (const bool wraps : {false, true})
    CHECK(PatternHeader(write_rle(grid, rule, wraps)).wraps == wraps);
  CHECK(PatternHeader(write_plaintext(grid, rule)).rule.name() == "B36/S23");
}

TEST_CASE("RLE is written in lines of at most 70") {
  Grid grid(400, 1);
  for (int x = 0; x < 400; x += 2) grid.set(x, 0, 1);
  const std::string file = write_rle(grid, {}, true);
  for (const auto line : text::words(file, "\n")) CHECK(line.size() <= 70);
}

TEST_CASE("A mistake in a pattern has its line, counting the header's") {
  CHECK(has(refusal([] { Pattern("#C a\nx = 1, y = 2\no$\n?!").size(); }), "line 4: "));
}

}  // namespace
}  // namespace orrery::cellular
