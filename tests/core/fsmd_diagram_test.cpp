// The diagram of a timed program, against what its machine does.
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "catch.h"
#include "fsmd_stage.h"
#include "orrery/fsmd/diagram.h"

namespace orrery::fsmd {
namespace {

std::string arrows_of(const std::string& program) {
  std::vector<std::string> all;
  for (const auto& [from, to, condition] : diagram_of(compile(program)).arrows)
    all.push_back(sentence(from, '>', to, condition.empty() ? "" : " ", condition));
  return text::join(all, "; ");
}

// Its tests read only `now`, so a condition can be worked out again afterwards.
class ProgramWriter {
 public:
  explicit ProgramWriter(Random& dice) : dice_(dice) {}

  std::string program() {
    const std::string function = "function f() " + block(2) + "end ";
    calls_left_ = 1;
    return function + "voice a " + block(3) + "wait 1 " + block(1) + "end";
  }

 private:
  std::string test() {
    const int period = 2 + dice_.below(6);
    const char* forms[] = {" == ", " < ", " != "};
    const std::string plain =
        sentence("now % ", period, forms[dice_.below(3)], 1 + dice_.below(period - 1));
    return dice_.chance(0.2) ? plain + " or now % 11 == 3" : plain;
  }

  std::string block(int depth) {
    std::string text;
    for (int count = dice_.below(3); count >= 0; --count) {
      const int kind = dice_.below(depth > 0 ? 8 : 4);
      if (kind == 0) text += "wait 1 ";
      if (kind == 1) text += "emit x 1 ";
      if (kind == 2) text += "for i = 0 to 2 do if i == 1 then emit y i end end ";
      if (kind == 3 && calls_left_-- > 0) text += "f() ";
      if (kind < 4) continue;
      text += "if " + test() + " then ";
      text += block(depth - 1);
      if (kind > 5) text += "else " + block(depth - 1);
      text += "end ";
    }
    return text;
  }

  Random& dice_;
  int calls_left_ = 0;
};

bool holds(const std::string& condition, int now) {
  FsmdStage stage("voice v emit n (" + condition + ") != 0 wait 1 end");
  stage.machine.set_now(now);
  return stage.play(1) == "n 1";
}

}  // namespace

TEST_CASE("An arrow has a condition only if another way is open") {
  CHECK(arrows_of("voice b if now % 4 == 0 then emit kick 120 else emit hat 80 end wait 1 end") ==
        "1>1");
  CHECK(arrows_of("voice a for i = 0 to 7 do wait 1 end wait 2 end") ==
        "1>1 i <= 7; 1>2 else; 2>1");
  CHECK(arrows_of("reg x voice a wait 1 if x then halt end end") == "1>1 not x");
}

TEST_CASE("The tutorial's fill has its condition") {
  CHECK(arrows_of("function roll(n) for i = 1 to n do wait 1 end end "
                  "voice fill if now % 64 == 60 then roll(4) else wait 1 end end") ==
        "1>1 i <= (last) or now % 64 == 60; 1>2 else; 2>1 now % 64 == 60; 2>2 else");
}

TEST_CASE("A function goes back only to where it was called from") {
  CHECK(arrows_of("function f(n) if n then wait 1 end end\nvoice a f(0) wait 1 end\n"
                  "voice b f(1) wait 1 end") == "1>2 called from line 2; 1>3 else; 2>2; 3>1");
}

TEST_CASE("In random programs, the machine takes just the arrow whose condition holds") {
  Random dice(1);
  int conditions_tried = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const std::string program = ProgramWriter(dice).program();
    CAPTURE(program);
    FsmdStage stage(program);
    const Diagram diagram = diagram_of(stage.machine.program());
    int state = stage.machine.tick(stage);
    REQUIRE(std::any_of(diagram.starts.begin(), diagram.starts.end(),
                        [&](const Diagram::Start& start) { return start.state == state; }));
    for (int now = 1; now < 40; ++now) {
      const int from = std::exchange(state, stage.machine.tick(stage));
      int taken = 0;
      for (const Diagram::Arrow& arrow : diagram.arrows) {
        if (arrow.from != from) continue;
        taken += arrow.to == state;
        if (arrow.condition == "else" || arrow.condition == "...") continue;
        CAPTURE(now, from, arrow.to, arrow.condition);
        conditions_tried += !arrow.condition.empty();
        REQUIRE((arrow.condition.empty() || holds(arrow.condition, now)) == (arrow.to == state));
      }
      REQUIRE(taken == 1);
    }
  }
  CHECK(conditions_tried > 5000);
}

}  // namespace orrery::fsmd
