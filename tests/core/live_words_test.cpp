// The words for patterns, handlers and tables, in both objects.
#include <string>

#include "catch.h"
#include "fsmd_stage.h"
#include "live_stage.h"

using namespace orrery;

namespace {

std::string in_live(const std::string& text, double ticks) { return LiveStage(text).play(ticks); }
std::string in_fsmd(const std::string& text, int ticks = 20) { return FsmdStage(text).play(ticks); }

std::string refusal_of(const std::string& text) {
  try {
    fsmd::compile(text);
  } catch (const fsmd::Mistake& mistake) {
    return mistake.cause();
  }
  return "";
}

}  // namespace

TEST_CASE("A play emits at each event of its first pattern, and reads the others then") {
  CHECK(in_live(R"(voice a play "kick ~ snare [hat hat]" end)", 17) ==
        "0 kick, 8 snare, 12 hat, 14 hat, 16 kick");
  CHECK(in_live(R"(voice a play x a3 + degree(minor, "0 2 4" + "<0 -2>") end)", 22) ==
        "0 x 57, 5.333 x 60, 10.667 x 64, 16 x 53, 21.333 x 57");
  CHECK(in_live(R"(play x "1 2 3", "10 ~ 30", span, over: 6, gain: 2)", 99) ==
        "0 x 1 10 250, 2 x 2 0 250, 4 x 3 30 250");
  CHECK(in_live(R"(play x "1@3 2", "5 6 7 8", reverse: 1)", 99) == "0 x 2 8, 4 x 1 7");
  CHECK(in_live(R"(wait 20 play x "<1 2> 3")", 99) == "20 x 2, 28 x 3");
  CHECK(in_live(R"(param bar = 12 pattern p = "a b" play p play x p)", 99) ==
        "0 a, 6 b, 12 x a, 18 x b");
  CHECK(in_live(R"(voice a emit shape "saw sine", "1 2 3" wait 16 / 3 end)", 12) ==
        "0 shape saw 1, 5.333 shape saw 2, 10.667 shape sine 3");
}

TEST_CASE("In fsmd~ a play waits for the tick, and ends its notes") {
  FsmdStage stage(R"(play note "60 [62,64] ~", over: 4)");
  CHECK(stage.play(2) == "note 60");
  CHECK(stage.play(1) == "note 60 0, note 62, note 64");
  CHECK(stage.play(1) == "note 62 0, note 64 0");
  CHECK(in_fsmd(R"(play note "60", 90, 50)") == "note 60 90 50");
  CHECK(in_fsmd(R"(play note "60/4")") == "note 60, note 60 0");
  FsmdStage edited(R"(voice a play note "60" end)");
  CHECK(edited.play(3) == "note 60");
  edited.edit("voice b emit note 1 wait 99 end");
  CHECK(edited.play(20) == "note 1, note 60 0");
}

TEST_CASE("The new functions have their plain values") {
  CHECK(in_fsmd("emit x mix(10, 20, 0.25), atan2(1, -1) / pi, ms(2), size(blues), dorian[5]") ==
        "x 12.5 0.75 250 6 9");
  CHECK(in_live("voice a emit x lfo(8, 2, 6) wait 2 end", 9) ==
        "0 x 2, 2 x 4, 4 x 6, 6 x 4, 8 x 2");
  CHECK(in_live("voice a emit x every(3) wait 16 end", 65) ==
        "0 x 0, 16 x 0, 32 x 1, 48 x 0, 64 x 0");
  CHECK(in_fsmd("table t = [0 1 8 27 64] emit x read(t, 1.5), read(t, 2), read(t, -1)") ==
        "x 3.375 8 64");
  CHECK(
      in_fsmd(
          "table t = [0 0 1 0 0] repeat 2 do eca(t, 30) emit x t[0], t[1], t[2], t[3], t[4] end") ==
      "x 0 1 1 1 0, x 1 1 0 0 1");
  CHECK(in_fsmd("let odd = 0 repeat 99 do let x = uniform(1, 3) odd += x > 1 and x < 3 and x != 2 "
                "end emit x odd wait 1") == "x 99");
}

TEST_CASE("A function reads, writes and sizes the table that it is given") {
  const std::string tools =
      "table a = [1 2 3], b = [10 20] "
      "function sum(t) let all = 0 for i = 0 to size(t) - 1 do all += t[i] end return all end "
      "function twice(t, k) t[0] *= k return sum(t) end ";
  CHECK(in_fsmd(tools + "emit x twice(a, 5), twice(b, 2), sum(major), a[0] wait 1") ==
        "x 10 40 38 5");
  CHECK(in_fsmd(tools + "function run(t) emit x t[1] wait 1 end run(a) run(b)") == "x 2, x 20");
  CHECK(refusal_of(tools + "emit x sum(3)") == "'sum' needs a table's name for 't'");
  CHECK(refusal_of(tools + "emit x twice(a, b)") ==
        "'twice' needs a number for 'k', and not a table");
}

TEST_CASE("Every new word gives way to a declared name") {
  CHECK(in_fsmd("reg play = 1, on = 2, span = 3, seed = 4, pattern = 5, ms = 6, minor = 7, from "
                "play += on  seed = span  on = minor  param p = 1  from = 2 "
                "emit x play, seed, pattern, ms, on, from, ms(1) wait 1") == "x 3 3 5 6 7 2 125");
  CHECK(in_fsmd("function read(x) return 2 * x end function eca(x) emit y x end table major = [9] "
                "eca(read(major[0]))") == "y 18");
}

TEST_CASE("A parameter is held to its range, also when an edit narrows that") {
  FsmdStage stage("param p = 3 from 1 to 8 voice a emit x p wait 1 end");
  stage.machine.set(0, 99);
  CHECK(stage.play(1) == "x 8");
  stage.edit("param p = 3 from 1 to 5 voice a emit x p wait 1 end");
  CHECK(stage.play(1) == "x 5");
  CHECK(refusal_of("param p = 0 from 1 to 8") == "the default of 'p' is outside its range");
}

TEST_CASE("After seed, a voice repeats its phrase and leaves the others' chance alone") {
  const std::string other = "voice b emit y random(1000) wait 1 end ";
  FsmdStage alone(other), seeded("voice a seed 7 wait 1 let x = random(1000) wait 1 end " + other);
  CHECK(alone.play(9) == seeded.play(9));
  FsmdStage phrase("voice a seed 7 repeat 3 do emit x random(1000) wait 1 end end");
  const std::string first = phrase.play(3);
  CHECK(first == phrase.play(3));
  CHECK(phrase.play(1) != phrase.play(1));
}

TEST_CASE("A handler runs at once, and may wait") {
  FsmdStage stage("let base = 100 on go(a, b) emit x base + a, b wait 2 emit y a end");
  const double value = 7;
  stage.machine.handle(0, &value, 1, stage);
  CHECK(stage.sent.at(0).second == " 107 0");
  CHECK(stage.play(1).empty());
  CHECK(stage.play(1) == "y 7");
  CHECK(has(refusal_of("on reset() end"), "'reset' is one of the box's own"));
}

TEST_CASE("The 65th run of a handler replaces the oldest, and an edit keeps the unchanged") {
  LiveStage stage("on go(n) wait 1 if n < 3 then emit x n end end on late() wait 9 emit y 1 end");
  for (int n = 1; n <= 65; ++n) stage.send("go", {1.0 * n});
  CHECK(stage.play(2) == "1 x 2");
  stage.send("late");
  stage.send("go", {0});
  stage.edit("on late() wait 9 emit y 1 end on go(n) wait 1 emit z n end");
  CHECK(stage.play(20) == "11 y 1");
}
