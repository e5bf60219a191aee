#include "orrery/dynamics/megaphone.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "catch.h"

namespace orrery::dynamics {
namespace {

// At this rate a tick lasts a millisecond.
struct MegaphoneRun {
  std::vector<double> left, right, changes, settlings;  // the last two are times in ms

  MegaphoneRun(Megaphone& megaphone, int milliseconds) {
    constexpr int tick = Megaphone::tick_samples;
    megaphone.set_rate(1000 * tick);
    for (int now = 0; now < milliseconds; ++now) {
      left.resize(left.size() + tick);
      right.resize(left.size());
      megaphone.render(
          &left[left.size() - tick], &right[left.size() - tick], tick,
          [&](int /*pair*/, double /*hertz*/) { changes.push_back(now); },
          [&] { settlings.push_back(now); });
    }
  }
};

TEST_CASE("An envelope must overtake another by the hysteresis, except afresh") {
  const MegaphoneConstants constants{100, 200, 0.5, 0.1};
  Ranking ranking;
  const auto ranked = [&](double first, bool afresh) {
    const auto changed = static_cast<double>(ranking.update({first, 1, 0}, 3, constants, afresh));
    return std::vector{ranking.pitches()[0], ranking.pitches()[1], ranking.pitches()[2], changed};
  };
  CHECK(ranked(1.05, true) == std::vector<double>{400, 300, 100, 0b111});
  CHECK(ranked(0.95, false) == std::vector<double>{400, 300, 100, 0});
  CHECK(ranked(0.85, false) == std::vector<double>{200, 400, 100, 0b011});
  CHECK(ranked(1.05, false) == std::vector<double>{200, 400, 100, 0});
}

TEST_CASE("Megaphone says once that it has settled, when no pitch has changed for its patience") {
  Megaphone megaphone(3);
  megaphone.constants.follow = 0;  // the envelopes stand still
  megaphone.constants.patience = 0.1;
  for (int start = 0; start < 2; ++start) {
    const MegaphoneRun run(megaphone, 300);
    REQUIRE(run.changes.size() == 3);
    REQUIRE(run.settlings.size() == 1);
    CHECK(std::abs(run.settlings[0] - run.changes.back() - 100) <= 1);
    megaphone.restart();
  }
}

TEST_CASE("A restart fades out, and then plays the same piece") {
  Megaphone megaphone(5);
  const MegaphoneRun first(megaphone, 100);
  megaphone.restart();
  const MegaphoneRun fade(megaphone, Megaphone::fade_ticks);
  CHECK(std::abs(fade.left[fade.left.size() - 2]) < 0.002);
  CHECK((MegaphoneRun(megaphone, 100).left == first.left));
}

TEST_CASE("Megaphone's pairs lie from left to right at equal power") {
  Megaphone megaphone(2);
  megaphone.constants.coupling = megaphone.constants.detune = megaphone.constants.follow = 0;
  megaphone.constants.base = 100;
  megaphone.constants.step = 200;
  const bool first_is_higher = megaphone.slow().envelope[0] > megaphone.slow().envelope[1];
  const MegaphoneRun run(megaphone, 1000);
  const auto strength = [](const std::vector<double>& sound, double hertz) {
    double cosines = 0, sines = 0;
    for (int i = 0; i < 32000; ++i) {
      const double windowed = sound[i] * (1 - std::cos(two_pi * i / 32000));
      cosines += windowed * std::cos(two_pi * hertz * i / 32000);
      sines += windowed * std::sin(two_pi * hertz * i / 32000);
    }
    return std::hypot(cosines, sines);
  };
  const double first = first_is_higher ? 300 : 100, second = 400 - first;
  CHECK(std::abs(strength(run.right, first) / strength(run.left, first) - std::tan(pi / 8)) < 1e-3);
  CHECK(std::abs(strength(run.left, second) / strength(run.right, second) - std::tan(pi / 8)) <
        1e-3);
}

}  // namespace
}  // namespace orrery::dynamics
