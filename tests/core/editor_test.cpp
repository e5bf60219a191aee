// The parts of the editor that need no window.
#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "catch.h"
#include "orrery/editor/colouring.h"
#include "orrery/editor/draft.h"
#include "orrery/editor/layout.h"
#include "orrery/editor/line_map.h"
#include "orrery/fsmd/lowering.h"

namespace orrery::editor {
namespace {

Drawing drawing_of(const std::string& program) {
  return lay_out(fsmd::diagram_of(fsmd::compile(program))).value_or(Drawing{});
}

std::vector<Point> points_along(const Drawing::Arrow& arrow) {
  std::vector<Point> points;
  for (std::size_t at = 0; at + 3 < arrow.curve.size(); at += 3) {
    for (int step = 0; step < 8; ++step) {
      const double t = step / 8.0, s = 1 - t;
      const Point* p = &arrow.curve[at];
      const auto blend = [&](double Point::*axis) {
        return s * s * s * p[0].*axis + 3 * s * t * (s * p[1].*axis + t * p[2].*axis) +
               t * t * t * p[3].*axis;
      };
      points.push_back({blend(&Point::x), blend(&Point::y)});
    }
  }
  points.push_back(arrow.curve.back());
  return points;
}

// From the outline; negative inside.
double distance_to(const Drawing::Bubble& bubble, Point point) {
  return std::hypot(
             std::max(std::abs(point.x - bubble.centre.x) - bubble.width / 2 + bubble.radius, 0.0),
             std::max(std::abs(point.y - bubble.centre.y) - bubble.height / 2 + bubble.radius,
                      0.0)) -
         bubble.radius;
}

int crossings_in(const Drawing& drawing) {
  const auto is_left = [](Point a, Point b, Point c) {
    return (b.x - a.x) * (c.y - a.y) > (b.y - a.y) * (c.x - a.x);
  };
  int count = 0;
  for (std::size_t first = 0; first < drawing.arrows.size(); ++first) {
    for (std::size_t second = 0; second < first; ++second) {
      const auto a = points_along(drawing.arrows[first]), b = points_along(drawing.arrows[second]);
      for (std::size_t i = 1; i < a.size(); ++i) {
        for (std::size_t j = 1; j < b.size(); ++j)
          count += is_left(a[i - 1], a[i], b[j - 1]) != is_left(a[i - 1], a[i], b[j]) &&
                   is_left(b[j - 1], b[j], a[i - 1]) != is_left(b[j - 1], b[j], a[i]);
      }
    }
  }
  return count;
}

std::string random_states(Random& dice, int count) {
  std::string program = "reg x ";
  for (int state = 0; state < count; ++state) {
    program += sentence("state s", state, " x = x + ", dice.below(1 << dice.below(20)), ' ');
    for (int way = dice.below(3); way > 0; --way)
      program += sentence("when x > ", dice.below(1000), " goto s", dice.below(count), ' ');
  }
  return program;
}

}  // namespace

TEST_CASE("Euclid's diagram has the paper's six states, from top to bottom and with no crossing") {
  const Drawing drawing =
      drawing_of("reg x = 9, y = 6 while x != y do if x < y then y = y - x else x = x - y end end");
  std::string arrows;
  for (const auto& arrow : drawing.arrows)
    arrows += sentence(arrow.from, '>', arrow.to, ' ', text::join(arrow.label, " "), ';');
  CHECK(arrows == "0>1 ;1>2 x != y;1>5 else;2>3 x < y;2>4 else;3>1 ;4>1 ;-1>0 ;");
  REQUIRE(drawing.bubbles.size() == 7);
  const auto& s = drawing.bubbles;
  CHECK((s[0].centre.y < s[1].centre.y && s[1].centre.y < s[2].centre.y &&
         s[2].centre.y < s[3].centre.y));
  CHECK((s[3].centre.x < s[4].centre.x && s[5].halts &&
         s[4].lines == std::vector<std::string>{"S4", "x = x - y"}));
  CHECK(crossings_in(drawing) == 0);
}

TEST_CASE(
    "In any diagram nothing overlaps, and each arrow joins its bubbles and misses the others") {
  Random dice(1);
  for (int trial = 0; trial < 60; ++trial) {
    const int count = 1 + dice.below(50);
    const Drawing drawing = drawing_of(random_states(dice, count));
    REQUIRE(static_cast<int>(drawing.bubbles.size()) == count + 1);
    std::vector<Drawing::Bubble> boxes = drawing.bubbles;
    int faults = 0;
    for (const auto& arrow : drawing.arrows) {
      if (!arrow.label.empty())
        boxes.push_back({0,
                         arrow.label_at,
                         detail::width_of(arrow.label),
                         detail::height_of(arrow.label),
                         0,
                         {},
                         false});
      for (const auto& bubble : drawing.bubbles) {
        faults +=
            bubble.state == arrow.from && std::abs(distance_to(bubble, arrow.curve.front())) > 0.3;
        faults +=
            bubble.state == arrow.to && std::abs(distance_to(bubble, arrow.curve.back())) > 0.3;
        for (const Point point : points_along(arrow)) faults += distance_to(bubble, point) < -0.3;
      }
    }
    for (const auto& a : boxes) {
      faults += a.centre.x < a.width / 2 || a.centre.x + a.width / 2 > drawing.width ||
                a.centre.y + a.height / 2 > drawing.height + 1e-9;
      for (const auto& b : boxes)
        faults += &a != &b && 2 * std::abs(a.centre.x - b.centre.x) < a.width + b.width &&
                  2 * std::abs(a.centre.y - b.centre.y) < a.height + b.height;
    }
    CHECK(faults == 0);
  }
}

TEST_CASE("A diagram that could not be read is not laid out") {
  Random dice(2);
  CHECK(drawing_of(random_states(dice, max_bubbles + 1)).bubbles.empty());
}

TEST_CASE("Each kind of word has its colour, by characters and in a half-typed line too") {
  const auto letters = [](std::string_view line) {
    std::string marks;
    for (const auto& [kind, begin, end] : colour(line)) {
      marks.resize(begin, ' ');
      marks.resize(end, "kbntc"[static_cast<int>(kind)]);
    }
    return marks;
  };
  CHECK(letters("if x then emit wait fs4, random(0x1f) # end") ==
        "kk   kkkk kkkk tttt nnn  bbbbbb nnnn  ccccc");
  CHECK(letters("é{ 2x for i = now to // é") == "   nn kkk     bbb kk cccc");
}

TEST_CASE("A line that plays is found again in the edited text") {
  const LineMap map("a\nb\nc\nd\ne", "new\na\nb changed\nd\n\ne");
  const std::vector<int> places{2, 3, 0, 4, 6};
  for (int line = 1; line <= 5; ++line) CHECK(map.place_of(line) == places[line - 1]);
  for (int line = 1; line <= 6; ++line) CHECK(map.is_new(line) == (line == 1 || line == 3));
  CHECK(map.place_of(0) + map.place_of(6) == 0);
}

TEST_CASE("A text from outside replaces typing only when it is taken") {
  Draft draft;
  CHECK((draft.offer("one") && draft.offer("two") && !draft.is_typed()));
  draft.type("mine");
  CHECK((!draft.offer("two") && !draft.has_rival()));
  CHECK((!draft.offer("three") && draft.has_rival() && draft.text() == "mine"));
  draft.take_rival();
  CHECK((draft.text() == "three" && !draft.is_typed() && !draft.has_rival()));
  draft.type("mine");
  draft.mark_written();
  CHECK((draft.offer("four") && draft.text() == "four"));
}

}  // namespace orrery::editor
