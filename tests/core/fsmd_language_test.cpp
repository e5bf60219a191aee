// The forms for music: what each computes, and what a mistake in one is told.
#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "catch.h"
#include "fsmd_stage.h"
#include "orrery/fsmd/graph_writer.h"
#include "orrery/fsmd/retyped.h"
#include "orrery/fsmd/tick_source.h"

namespace orrery::fsmd {
namespace {

// A tree of + - * and / with its value, tamed at every step.
std::pair<std::string, double> arithmetic(Random& dice, const std::array<double, 3>& values,
                                          int depth) {
  if (depth == 0 || dice.chance(0.2)) {
    const int leaf = dice.below(6);
    if (leaf < 3) return {std::string(1, "xyz"[leaf]), values[leaf]};
    return leaf == 3   ? std::pair("4", 4.0)
           : leaf == 4 ? std::pair("0.3", 0.3)
                       : std::pair("1", 1.0);
  }
  const auto [left, a] = arithmetic(dice, values, depth - 1);
  const auto [right, b] = arithmetic(dice, values, depth - 1);
  const char sign = "++--***/"[dice.below(8)];
  const double result = sign == '+' ? a + b : sign == '-' ? a - b : sign == '*' ? a * b : a / b;
  return {"(" + left + ' ' + sign + ' ' + right + ")", std::isnormal(result) ? result : 0};
}

}  // namespace

TEST_CASE("Fused arithmetic gives the bits of one operation at a time, through overflow too") {
  Random dice(1);
  for (int trial = 0; trial < 3000; ++trial) {
    std::array<double, 3> values{};
    for (double& value : values) value = dice.chance(0.15) ? 1e200 : dice.between(-9, 9);
    std::string text = "reg x, y, z state s";
    std::array<double, 3> expected{};
    for (int i = 0; i < 3; ++i) {
      const auto [formula, value] = arithmetic(dice, values, 3);
      text += sentence(' ', "xyz"[i], " = ", formula);
      expected[i] = value;
    }
    FsmdStage stage(text);
    for (int i = 0; i < 3; ++i) stage.machine.set(i, values[i]);
    stage.play(1);
    CAPTURE(text);
    for (int i = 0; i < 3; ++i) REQUIRE(stage.machine.value(i) == expected[i]);
  }
}

TEST_CASE("The machine's remainder is the floored one, at multiples and beside them") {
  Random dice(2);
  FsmdStage stage("reg a, b, rest state s rest = a % b");
  for (int trial = 0; trial < 20000; ++trial) {
    const double b = dice.chance(0.7) ? 1 + dice.below(1 << dice.below(30)) : dice.between(-9, 9);
    const double a =
        b * std::round(std::ldexp(dice.between(-1, 1), dice.below(60))) + (dice.below(5) - 2) / 2.0;
    stage.machine.set(0, a);
    stage.machine.set(1, b);
    stage.play(1);
    const double rest = std::fmod(a, b);
    REQUIRE(stage.machine.value(2) == (rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest));
  }
}

TEST_CASE("Each newer form sends what the manual says") {
  for (const auto& [text, sent] : std::vector<std::array<std::string, 2>>{
           {"emit n c4, fs4, bb3, C0, b9", "n 60 66 58 12 131"},
           {"emit n -2 ** 2, 2 ** 3 ** 2, 2 ** -1, 0b101, true + false", "n -4 512 0.5 5 1"},
           {"reg x = 1 emit n x ? 2 : 3, not x ? 2 : x > 1 ? 3 : 4", "n 2 4"},
           {"reg x = 5 x += 2 x *= 3 x %= 8 x <<= 2 x |= 1 x ^= 3 x -= 1 x /= 7 x **= 2 emit n x",
            "n 9"},
           {"reg x = -300 emit n x >> 2 & 255, x >> 70 | 0, 1 << 40 >> 38", "n 181 -1 4"},
           {"table t = [c2 -1 0.5] emit n t[0], t[1], t[-1], size(t), size([1 2])",
            "n 36 -1 0.5 3 2"},
           {"reg x = 2 table t = [x - 1] table u = [t[0], 9,] reg y = u[0] emit n y, [5 - 1][0]",
            "n 1 4"},
           {"table t = [0 4 7] reg i = 4 emit n degree(t, i), degree(t, -1), degree([1 2], 2.9)",
            "n 16 -5 13"},
           {"reg x = 13 emit n wrap(x, 1, 5), wrap(-x, 0, 12), wrap(x, 3, 3)", "n 1 11 3"},
           {"for i = 0 to 7 do if euclid(8, 3, i) then emit n i end end", "n 0, n 3, n 6"},
           {"for i = 3, 0, -2 do emit n i end for i = 1 to 0 do emit n 9 end", "n 3, n 1"},
           {"for x = 0 to 0.3 by 0.1 do emit n x end", "n 0, n 0.1, n 0.2, n 0.3"},
           {"reg k = 2 repeat k do k += 1 emit n k end", "n 3, n 4"},
           {"emit kick() emit n(1, 2) emit n (1 + 2) * 2 // three", "kick, n 1 2, n 6"},
           {"let a = 1 if a then let a = 2 emit n a end emit n a", "n 2, n 1"},
           {"emit n f(10) function f(n) return n < 2 ? n : f(n - 1) + f(n - 2) end", "n 55"},
           {"reg x = 1 function f() x = 5 return 1 end x = x + f() emit n x", "n 2"},
           {"function clip(a) return -a end emit n clip(3)", "n -3"},
           {"function f(a, b) wait 1 return a - b end emit n 10 * f(5, 2) + f(1, 0), now",
            "n 31 2"},
           {"reg a = 1, b = 2 together if a then a = b else a = 0 end b = a end emit n a, b",
            "n 2 1"},
           {"table t[2] together if 1 then t[0] = 5 end if 0 then t[1] = 6 end emit n t[0] end "
            "emit n t[0], t[1]",
            "n 0, n 5 0"}}) {
    CAPTURE(text);
    CHECK(FsmdStage(text).play(99) == sent);
  }
}

TEST_CASE("Chance covers its range and no more") {
  FsmdStage stage(
      "reg a, b, c, d state s a = random(-2, 2) b = choose(1, 5, 5) c = chance(0.25) d = "
      "random(0.5, 1)");
  std::array<double, 4> sums{}, least{9, 9, 9, 9}, most{};
  for (int tick = 0; tick < 4000; ++tick) {
    stage.play(1);
    for (int i = 0; i < 4; ++i) {
      sums[i] += stage.machine.value(i) / 4000;
      least[i] = std::min(least[i], stage.machine.value(i));
      most[i] = std::max(most[i], stage.machine.value(i));
    }
  }
  const std::array<double, 4> means{-0.5, 11.0 / 3, 0.25, 0.75};
  for (int i = 0; i < 4; ++i) CHECK(std::abs(sums[i] - means[i]) < 0.07);
  CHECK((least[0] == -2 && most[0] == 1 && least[3] >= 0.5 && most[3] < 1));
}

TEST_CASE("A habit from another language is told what to write") {
  for (const auto& [text, advice] : std::vector<std::array<std::string, 2>>{
           {"voice a\n sleep 1 end",
            "line 2, column 2: 'sleep' is not in the language: write 'wait'"},
           {"let t = [1, 2]", "'table NAME = [...]'"},
           {"table t = [1] emit n t", "t[i] for an entry, or size(t)"},
           {"table t = [c4 _ g4]", "a number for a rest"},
           {"reg x x = math.floor(x)", "write floor(x)"},
           {"emit note 60 100", "need commas"},
           {"reg n emit kick n += 1", "write 'emit kick()'"},
           {"now = 0", "not assigned"},
           {"/* a */", "'#' before each line"},
           {"reg i i++", "write 'x += 1'"},
           {"reg i i--", "write 'x -= 1'"},
           {"reg i if i ~= 1 then end", "write '!='"},
           {"reg i while i = 1 do end", "write '==' to compare"},
           {"reg i if i then else if i then end", "write 'elseif'"},
           {"reg i -- a counter", "write '#' before a comment"},
           {"reg i i = 1 -- count it", "write '#' before a comment"},
           {"reg i i = rand(3)", "write 'random(n)'"},
           {"reg i i = 440 / sr", "write 'samplerate'"},
           {"for i in 1 to 3 do end", "write 'for i = 0 to 7 do'"},
           {"emit note f#4", "f4 or fs4"},
           {"voice a emit kick wait 1 end", "write 'emit kick()'"},
           {"voice a emit n euclid(3, 8, now) end", "write euclid(8, 3, ...)"},
           {"voice a wait 1 voice b wait 1 end", "is an 'end' missing?"},
           {"voice a reg x end", "write 'let'"},
           {"voice a wiat 1 end", "did you mean 'wait'?"},
           {"voice a end voice a end", "already a voice"},
           {"function f(a) end f()", "'f' takes 1 value, not 0"},
           {"function f() wait 1 end reg x = f()", "cannot wait or emit"},
           {"return 1", "outside any function"},
           {"state s wait 1", "in one state"},
           {"state s if 1 then goto s end", "write 'when TEST goto NAME'"},
           {"state s voice a end", "not both"},
           {"reg x together if 1 then x = 1 end x = 2 end", "assigned twice"},
           {"reg r table t = [1 r]", "needs commas"},
           {"for i = 0 to 1 do end emit n i", "unknown name 'i'"},
           {"for i = 0 to 1 by 0 do end", "never ends"}}) {
    const std::string error = refusal([&bad = text] { compile(bad); });
    CAPTURE(text, error);
    CHECK(has(error, advice));
  }
  CHECK(text::suggestion("for", {"or"}).empty());
  CHECK_FALSE(has(refusal([] { compile("reg x x = nor"); }), "did you mean 'or'"));
}

TEST_CASE("A timed program's diagram has its waits, with what leads up to each") {
  const Diagram diagram = diagram_of(compile(
      "reg x voice a x = 1 if x then emit n x end wait 2 if x > 3 then wait 1 halt end end"));
  REQUIRE(diagram.bubbles.size() == 2);
  CHECK(diagram.bubbles[0].operations == std::vector<std::string>{"x = 1", "(emit n x)", "wait 2"});
  CHECK((!diagram.bubbles[0].halts && diagram.bubbles[1].halts));
  REQUIRE(diagram.arrows.size() == 2);
  CHECK((diagram.arrows[0].to == 2 && diagram.arrows[0].condition == "x > 3" &&
         diagram.arrows[1].to == 1));
  CHECK(has(write_graph(compile("reg x state a when x goto b state b halt")),
            "s0 -> s1 [label=\" x\"]"));
}

TEST_CASE("A loop that is sure to run is not drawn as skipped, nor is its counting drawn") {
  const Diagram diagram = diagram_of(compile("voice a repeat 3 do wait 1 end wait 2 end"));
  std::string arrows;
  for (const auto& arrow : diagram.arrows) arrows += sentence(arrow.from, '>', arrow.to, ' ');
  CHECK((arrows == "1>1 1>2 2>1 " && diagram.starts.size() == 1));
  CHECK(diagram.bubbles[1].operations == std::vector<std::string>{"wait 2"});
}

TEST_CASE("A number that a float may have rounded is told from one that it holds") {
  CHECK(retype(2147483648.0F).spelling == "2147483648");
  CHECK(retype(0.1F).spelling == "0.1");
  CHECK_FALSE((retype(1e15F).may_be_rounded || retype(16777215.0F).may_be_rounded));
  CHECK((retype(1103515245.0F).may_be_rounded && !retype(1103515245.0).may_be_rounded));
  CHECK(swallowed_by_comment("reg x // start x = 1", 0) == "x = 1");
  CHECK_FALSE(swallowed_by_comment("reg x # for n = 10 it loops\nx = 1", 0));
}

TEST_CASE("Ticks fall at the rate and on the trigger's rises, and their values are held") {
  TickSource source;
  source.prepare(8, 8);
  const std::array<double, 8> rate{2, 2, 2, 2, 2, 2, 2, 2}, trigger{0, 0, 1, 1, 0, 0, 0, 1};
  REQUIRE(source.find(rate.data(), trigger.data(), 8) == 4);
  std::array<double, 8> values{1, 2, 3, 4};
  source.spread(values.data(), 4, 0.0, 8);
  CHECK(values == std::array<double, 8>{1, 1, 2, 2, 3, 3, 3, 4});
}

}  // namespace orrery::fsmd
