// Programs that keep time, and programs edited while they play.
#include <set>
#include <string>
#include <vector>

#include "catch.h"
#include "fsmd_stage.h"

namespace orrery::fsmd {

TEST_CASE("A voice goes on at the first tick at or after its time") {
  Random dice(1);
  for (int trial = 0; trial < 40; ++trial) {
    const int above = 1 + dice.below(9), below = 1 + dice.below(12);
    std::vector<std::string> expected;
    for (int turn = 0; turn * above <= 299 * below; ++turn)
      expected.push_back(sentence("n ", (turn * above + below - 1) / below));
    CHECK(FsmdStage(sentence("voice a emit n now wait -1 wait ", above, " / ", below, " end"))
              .play(300) == text::join(expected, ", "));
  }
}

TEST_CASE("Each kind of voice takes an edit as the manual's table says") {
  const std::string count = "function count(n) if n then count(n - 1) emit c n wait 1 end end ";
  FsmdStage stage(count +
                  "voice same count(5) end voice changed emit x 1 wait 3 emit x 2 wait 9 end "
                  "voice ended emit h 1 halt end voice gone emit g 1 wait 2 end");
  REQUIRE(stage.play(2) == "c 1, x 1, h 1, g 1, c 2");
  const std::string others =
      "voice fresh emit f now wait 9 end voice same # moved\n count( 5 ) end "
      "voice changed emit x now wait 9 end voice ended emit h 1 halt end ";
  stage.edit("reg r function other() end " + others + count);
  CHECK(stage.play(2) == "f 2, c 3, c 4, x 3");
  stage.edit(others + "function count(n) emit c -n wait 1 end");
  CHECK(stage.play(1) == "c -5");
}

TEST_CASE("A machine that has halted altogether starts again, with its registers loaded") {
  const std::string text = "reg x = 1 x += 1 emit n x wait 1";
  FsmdStage stage(text);
  REQUIRE(stage.play(5) == "n 2");
  stage.edit(text);
  CHECK(stage.play(5) == "n 2");
  CHECK(stage.machine.now() == 10);
}

TEST_CASE("Tables keep their contents over a swap, and reset restores them") {
  FsmdStage stage(
      "table t[2] table u = [7] voice a t[0] += 1 u[0] += 1 emit n t[0], u[0] wait 1 end");
  stage.play(2);
  stage.edit("table u = [5] table t[2] voice a t[0] += 1 u[0] += 1 emit n t[0], u[0] wait 1 end");
  CHECK(stage.play(1) == "n 3 6");
  stage.machine.reset(stage);
  CHECK(stage.play(1) == "n 1 6");
}

TEST_CASE("A runaway is stopped once, and what it sent in that turn is dropped") {
  FsmdStage stage(
      "function f() f() end\nvoice spin emit x 1 end\nvoice deep f() end voice good emit n now "
      "wait 1 end");
  CHECK(stage.play(2) == "n 0, n 1");
  REQUIRE(stage.faults.size() == 2);
  CHECK(has(stage.faults[0], "line 2: the voice 'spin' of line 2"));
  CHECK(has(stage.faults[1], "line 1: the voice 'deep' of line 3 was stopped: its calls"));
}

TEST_CASE("An algorithm goes on at the same statement, or the next that is left in its loop") {
  Random dice(2);
  for (int trial = 0; trial < 1000; ++trial) {
    // Each line says its own number, and the loop's are from 0 to 99.
    std::vector<int> body;
    for (int line = 2 + dice.below(5); line > 0; --line)
      body.push_back(static_cast<int>(body.size()));
    const std::string head = dice.chance(0.5) ? "while 1 do " : "for i = 1 to 999 do ";
    const auto lines = [](const std::vector<int>& numbers) {
      std::string text;
      for (const int number : numbers) text += sentence("emit n", number, " 0 ");
      return text;
    };
    FsmdStage stage("emit n100 0 " + head + lines(body) + "end emit n200 0");
    const auto next_sent = [&] {
      std::string sent;
      for (int tick = 0; tick < 9 && sent.empty(); ++tick) sent = stage.play(1);
      return sent.empty() ? -1 : std::stoi(sent.substr(1));
    };
    int last = next_sent();
    for (int line = 1 + dice.below(12); line > 0; --line) last = next_sent();

    std::vector<int> kept;
    for (const int line : body) {
      if (dice.chance(0.6) || (kept.empty() && line == body.back())) kept.push_back(line);
    }
    const std::vector<std::string> above{"", "emit n101 0 ", "while 0 do emit n102 0 end ",
                                         "for i = 1 to 2 do emit n103 0 end "};
    stage.edit(above[dice.below(4)] + "emit n100 0 " + above[dice.below(4)] + head + lines(kept) +
               "end " + lines({body.back()}));
    const auto later = std::upper_bound(kept.begin(), kept.end(), last);
    CAPTURE(trial);
    REQUIRE(next_sent() == (later == kept.end() ? kept[0] : *later));
    for (int line = 0; line < 20; ++line)
      REQUIRE(std::count(kept.begin(), kept.end(), next_sent()) == 1);
  }
}

TEST_CASE("A statement that is changed where the machine stands is the next to run") {
  FsmdStage stage("reg x while x < 9 do emit a x x = x + 1 emit b x end");
  REQUIRE(stage.play(3) == "a 0");
  stage.edit("reg x emit c 0 while x < 99 do emit a x x = x + 5 emit b x end");
  CHECK(stage.play(2) == "b 5");
}

TEST_CASE("Deleting a test that leads out of the loop does not take that way") {
  FsmdStage stage("reg x while 1 do emit a 1 if x then break end emit b 1 end emit c 1");
  REQUIRE(stage.play(3) == "a 1");
  stage.edit("reg x while 1 do emit a 1 emit b 1 end emit c 1");
  CHECK(stage.play(1) == "b 1");
}

TEST_CASE("A call that is refused writes nothing") {
  CHECK(FsmdStage("reg root = 60 function pick() return 60 end voice bad root = pick() end voice "
                  "good emit n root wait 1 end")
            .play(2) == "n 60, n 60");
  CHECK(FsmdStage("function f() return f() end voice bad wait 2 f() end voice good for i = 60 to "
                  "67 do emit n i wait 1 end end")
            .play(4) == "n 60, n 61, n 62, n 63");
}

TEST_CASE("A let or a for that an edit puts behind the machine has its value") {
  const auto after = [](const std::string& before, int ticks, const std::string& text, int more) {
    FsmdStage stage(before);
    stage.play(ticks);
    stage.edit(text);
    return stage.play(more);
  };
  const std::string two = "while 1 do emit a 1 emit b 1 end";
  CHECK(after(two, 3,
              "param s = 2 while 1 do for k = 5 to 7 by s do emit a k emit b k end emit done 1 end",
              8) == "b 5, a 7, b 7, done 1");
  CHECK(after(two, 3, "let root = 60 while 1 do let up = root + 1 emit a root emit b up end", 1) ==
        "b 61");
  CHECK(after("let n = 0 let root = 60 while 1 do n += 1 emit a root + n end", 6,
              "let n = 0 let root = 70 while 1 do n += 1 emit a root + n end", 3) == "a 72");
  CHECK(after("for i = 0 to 99 do emit a i end", 8, "param n = 3 for i = 0 to n do emit a i end",
              30) == "a 2, a 3");
  CHECK(after("while 1 do wait 4 end", 1,
              "let root = 60 while 1 do wait 4 end voice b emit n root wait 1 end", 1) == "n 60");
}

TEST_CASE("A voice is unchanged whatever is declared above it") {
  const std::string text =
      "reg a, b voice v for i = 1 to 8 do together a = a + b b = b + 1 end emit n i wait 1 end end";
  FsmdStage stage(text);
  stage.play(3);
  stage.edit("param q = 1 " + text);
  CHECK(stage.play(1) == "n 4");
}

TEST_CASE("Mending the last voice that played keeps the registers") {
  const std::string start = "reg n emit hello() voice a n += 1 emit n n ";
  FsmdStage stage(start + "wait 1 end");
  stage.play(3);
  stage.edit(start + "f() end function f() f() end");
  stage.play(2);
  stage.edit(start + "wait 1 end");
  CHECK(stage.play(1) == "n 5");
}

TEST_CASE("An initial value that can no longer be worked out does not stop a swap") {
  const std::string text =
      "param n = 3 function f(k) return k ? 1 + f(k - 1) : 0 end reg x = f(n) voice a emit a x "
      "wait 1 end";
  FsmdStage stage(text);
  stage.machine.set(0, 300);
  stage.edit(text);
  CHECK(stage.play(1) == "a 3");
  CHECK(stage.faults.empty());
}

TEST_CASE("A let outside any block keeps its value, unless what it is made of has changed") {
  const std::string voice = " voice a step += 1 emit n step, fifth wait 1 end";
  FsmdStage stage("let step = 0 let root = 60 let fifth = root + 7" + voice);
  stage.play(2);
  stage.edit("let vel = 90 let step = 0 let root = 60 let fifth = root + 7" + voice);
  CHECK(stage.play(1) == "n 3 67");
  stage.edit("let step = 0 let root = 50 let fifth = root + 7" + voice);
  stage.edit("let step = 0 let root = 50 let fifth = root + 7 let vel = 1" + voice);
  CHECK(stage.play(1) == "n 4 57");
  stage.edit("let step = 10 let fifth = 1 fifth += 1" + voice);
  CHECK(stage.play(1) == "n 11 2");
  stage.edit("let step = 10 let fifth = 1 fifth += 1 let vel = 1" + voice);
  CHECK(stage.play(1) == "n 12 2");
  stage.machine.jump(0);
  CHECK(stage.play(1) == "n 11 2");

  const std::string counting = "let step = 0 while 1 do step += 1 emit n step wait 1 end";
  stage.edit(counting);
  stage.play(2);
  stage.edit("let vel = 90 " + counting);
  CHECK(stage.play(1) == "n 3");
}

TEST_CASE("What an edit declares has random numbers of its own") {
  std::string text = "voice v wait 1 end", sending;
  FsmdStage stage(text);
  Random dice(1);
  for (int count = 0; count < 20; ++count) {
    const bool is_table = dice.chance(0.5);
    const std::string line = is_table ? sentence(" table a", count, " = [random(), random()] ")
                                      : sentence(" reg a", count, " = random() ");
    text.insert(dice.chance(0.5) ? 0 : text.size(), line);
    sending += is_table ? sentence("emit n a", count, "[0] emit n a", count, "[1] ")
                        : sentence("emit n a", count, ' ');
    stage.edit(sentence(text, " voice w ", sending, "wait 1 end"));
    stage.play(1);
    CHECK(std::set(stage.sent.begin(), stage.sent.end()).size() == stage.sent.size());
  }
}

TEST_CASE("A phrase of fractional waits loops without drift") {
  for (const char* text : {"emit a now wait 1.5 wait 1",
                           "voice v emit a now wait 2.5 halt end voice w wait 2.25 halt end"}) {
    FsmdStage stage(text);
    stage.machine.control().set_loop(true);
    CHECK(stage.play(11) == "a 0, a 3, a 5, a 8, a 10");
  }
}

TEST_CASE("A phrase that loops keeps its length") {
  for (const auto& [text, sent] :
       {std::pair{"emit a now wait 2 emit b now wait 1", "a 0, b 2, a 3, b 5, a 6"},
        std::pair{"voice v emit a now halt end", "a 0, a 1, a 2, a 3, a 4, a 5, a 6"}}) {
    FsmdStage stage(text);
    stage.machine.control().set_loop(true);
    CHECK(stage.play(7) == sent);
  }
}

}  // namespace orrery::fsmd
