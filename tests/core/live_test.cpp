// What live~ does differently: exact time, voices in phase, and notes that always end.
#include <map>
#include <string>
#include <vector>

#include "catch.h"
#include "live_stage.h"

using namespace orrery;

TEST_CASE("A changed voice enters at once, in phase, also an hour into a set") {
  for (const std::int64_t start : {0, 28800}) {
    LiveStage stage(R"(voice a play x "1 2 3 4" end)");
    stage.step = start;
    stage.play(6.5);
    stage.edit(R"(voice a play x "5 6 7" end voice b for i = 1 to 3 do emit y i wait 5 end end)");
    CHECK(stage.play(10) == "10 y 3, 10.667 x 7, 15 y 1, 16 x 5");
  }
}

TEST_CASE("A voice with unsteady timing runs from the last bar line, on a copy") {
  LiveStage stage("reg n voice clock wait 1 end");
  stage.play(21.5);
  stage.edit("reg n voice a n += 1 emit x n wait 3 + n * 0 end");
  CHECK(stage.play(4) == "22 x 1, 25 x 2");
}

TEST_CASE("A one-shot, and a voice that is too heavy to place, start at the next bar line") {
  LiveStage stage("voice clock wait 1 end");
  stage.play(20.5);
  stage.edit(
      "voice fill emit x 1 wait 1 emit x 2 halt end "
      "reg n voice heavy repeat 40000 do n += 1 end emit y 1 wait 1 + n * 0 end");
  CHECK(stage.play(13) == "32 x 1, 32 y 1, 33 x 2, 33 y 1");
}

TEST_CASE("A one-shot in a loop plays once, at the next bar line that is heard") {
  for (const int start : {0, 16}) {
    LiveStage stage("voice clock wait 1 end");
    stage.step = start;
    stage.play(5.5);
    stage.edit("voice fill emit x 1 wait 1 emit x 2 halt end");
    for (int lap = 1; lap < 4; ++lap) {
      stage.play(16 * lap - stage.now());
      stage.step = start;
    }
    CHECK(stage.since(0) == "16 x 1, 17 x 2");
  }
}

TEST_CASE("A long note from a voice that is changed ends when the new text plays") {
  LiveStage stage(R"(voice a play pad "60", over: 64 end)");
  stage.play(5.5);
  stage.edit(R"(voice a play pad "64*4" end)");
  CHECK(stage.play(3) == "8 pad 60 0, 8 pad 64 100");
}

TEST_CASE("An edit to what a voice rests on reaches it") {
  LiveStage stage(
      R"(param root = 1, gap = 4 table t = [root, root + 7] pattern p = "a" voice v emit x t[1] wait gap end voice w play p end)");
  stage.play(9.5);
  stage.edit(
      R"(param root = 2, gap = 5 table t = [root, root + 7] pattern p = "a b c" voice v emit x t[1] wait gap end voice w play p end)");
  CHECK(stage.play(6) == "10 x 9, 10.667 c, 15 x 9");
}

TEST_CASE("What the program begins with is done, wherever the clock comes in") {
  LiveStage stage("let a = 5 table t[2] t[1] = 9 voice v emit x a, t[1] wait a end");
  stage.step = 103;
  CHECK(stage.play(3) == "2 x 5 9");
}

TEST_CASE("A lap with no wait takes until the next tick, and endless tiny waits are a runaway") {
  CHECK(LiveStage(R"(voice a if every(2) then play "x y" end end)").play(49) == "16 x, 24 y, 48 x");
  LiveStage stage("voice a wait 1e-6 end voice b emit x 1 wait 1 end");
  CHECK(stage.play(2) == "0 x 1, 1 x 1");
  CHECK(stage.faults.size() == 1);
}

TEST_CASE("Adding a random voice leaves another's notes alone") {
  const std::string tune = "voice tune emit x random(1000) wait 1 end";
  CHECK(LiveStage(tune).play(8) ==
        LiveStage("voice more let x = random() wait 1 end " + tune).play(8));
}

TEST_CASE("A note ends with its event, or when its voice next wakes") {
  CHECK(LiveStage(R"(play bass "36 36 ~ 40", velocity: 90)").play(99) ==
        "0 bass 36 90, 4 bass 36 0, 4 bass 36 90, 8 bass 36 0, 12 bass 40 90, 16 bass 40 0");
  CHECK(LiveStage(
            "emit note 60 wait 1.5 emit note 60, 0 emit note 62, 80, 30 emit note 0 emit note 64")
            .play(9) ==
        "0 note 60 100, 1.5 note 60 0, 1.5 note 62 80 30, 1.5 note 64 100, 2.5 note 64 0");
  CHECK(LiveStage("emit noteout 60, ms: 250 wait 9").play(9) == "0 noteout 60 100, 2 noteout 60 0");
  CHECK(LiveStage("state a emit note 60 + now").play(2) ==
        "0 note 60 100, 1 note 60 0, 1 note 61 100");
}

TEST_CASE("A note from a key lasts until the key and the pedal are up") {
  for (const char* text :
       {"on notein(p) emit keys p + 12 end", "on notein(p, v) emit keys p + 12, v end"}) {
    LiveStage stage(text);
    stage.performance.hear_key(60, 100, 1);
    stage.performance.hear_pedal(true, 1);
    stage.play(1);
    stage.performance.hear_key(60, 0, 1);
    stage.play(1);
    stage.performance.hear_pedal(false, 1);
    CHECK(stage.since(0) == "0 keys 72 100, 2 keys 72 0");
  }
}

namespace {

// Voice number `n` has a tag of its own. The last two kinds have timing that is not steady.
std::string random_voice(int n, Random& random) {
  const auto pick = [&](std::initializer_list<const char*> all) {
    return all.begin()[random.bits() % all.size()];
  };
  const std::string tag = sentence(fsmd::detail::pitched_tags[2 + n], ' ');
  const std::string pattern = pick({R"("1 2 3")", R"("<4 5> [6,7] ~ 8@2")", R"x("9(5,8)?")x",
                                    R"("{1 2 3 4 5}%7")", R"("[1 2 3]/2")"});
  const std::string wait = pick({" wait 3 ", " wait 4 / 3 ", " wait 2.5 ", " wait 7 "});
  const std::string bodies[] = {
      "play " + tag + pattern,
      "play " + tag + pattern + ", over: 10, reverse: every(2)",
      "for i = 1 to 3 do emit " + tag + "i + now % 2" + wait + "end",
      "seed 3 repeat 2 do emit " + tag + "random(1, 99)" + wait + "end",
      "emit " + tag + "200 wait choose(2, 4)",
      "if chance(0.7) then emit " + tag + "200 end wait now % 4 == 0 ? 4 : 2"};
  return sentence("voice v", n, ' ', bodies[random.bits() % std::size(bodies)], " end\n");
}

std::string onsets_of(const LiveStage& stage, std::size_t first, int voice, double shift) {
  std::string all;
  for (; first < stage.sent.size(); ++first) {
    const auto& [tick, text] = stage.sent[first];
    if (text::starts_with(text, fsmd::detail::pitched_tags[2 + voice]) &&
        !text::ends_with(text, " 0"))
      all += sentence(std::round((tick + shift) * 1000), ' ', text, ", ");
  }
  return all;
}

}  // namespace

TEST_CASE("After any edits, mutes and jumps, each voice is in phase and no note is left sounding") {
  constexpr int count = 5;
  for (int seed = 0; seed < 40; ++seed) {
    Random random(seed);
    std::vector<std::string> voices(count);
    std::vector<bool> is_muted(count);
    const auto text = [&] { return "voice idle wait 1 end\n" + text::join(voices, ""); };
    LiveStage stage(text());
    stage.play(0.501);
    for (int change = 0; change < 25; ++change) {
      const auto n = static_cast<int>(random.bits() % count);
      const std::uint64_t kind = random.bits() % 5;
      if (kind < 3) {
        voices[n] = kind == 0 ? "" : random_voice(n, random);
        is_muted[n] = is_muted[n] && kind != 0;
        stage.edit(text());
      } else if (kind == 3) {
        stage.step = static_cast<std::int64_t>(random.bits() % 200);
        stage.play(stage.next_tick - stage.now());
      } else if (const auto found =
                     fsmd::find_routine(stage.machine->program().voices, sentence('v', n))) {
        stage.machine->parts().scheduler.voices[*found].is_muted = is_muted[n] = !is_muted[n];
        stage.performance.end_unheard_notes();
      }
      // The times are odd thousandths, so that no change falls on an event.
      const double shift = static_cast<double>(stage.step) - stage.next_tick,
                   from = stage.now() + shift;
      const double ticks = std::floor(from + random.between(1, 20)) +
                           0.1 * static_cast<double>(random.bits() % 10) + 0.013 - from;
      const std::size_t first = stage.sent.size();
      stage.play(ticks);
      LiveStage fresh(text());
      fresh.play(from);
      const std::size_t fresh_first = fresh.sent.size();
      fresh.play(ticks);
      INFO("seed " << seed << ", change " << change << ", from " << from << "\n" << text());
      for (int voice = 0; voice < count; ++voice) {
        if (voices[voice].find(" 200 ") == std::string::npos || is_muted[voice])
          REQUIRE(onsets_of(stage, first, voice, shift) ==
                  (is_muted[voice] ? "" : onsets_of(fresh, fresh_first, voice, 0)));
      }
      for (std::size_t i = first; i < stage.sent.size(); ++i) {
        if (text::ends_with(stage.sent[i].text, " 200 100"))
          REQUIRE(std::fmod(stage.sent[i].tick + shift, 2) == 0);
      }
    }
    stage.edit("halt");
    std::map<std::string, int> sounding;
    for (const auto& [tick, message] : stage.sent) {
      const int now = sounding[message.substr(0, message.rfind(' '))] +=
          text::ends_with(message, " 0") ? -1 : 1;
      REQUIRE((now == 0 || now == 1));
    }
    for (const auto& [note, left] : sounding) REQUIRE(left == 0);
    REQUIRE(stage.faults.empty());
  }
}
