// A take's tempo map, against a clock that is simulated here, and the limiter.
#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include "catch.h"
#include "orrery/dynamics/limiter.h"
#include "orrery/takes/midi_writer.h"

namespace orrery::takes::detail {

TEST_CASE("Every beat of a clock lands on its place in the bar, whatever the clock does") {
  std::mt19937 dice(GENERATE(range(0, 50)));
  const auto between = [&](double low, double high) {
    return low + (high - low) * static_cast<double>(dice() % 1000) / 1000;
  };
  const int bar = std::array{12, 14, 16, 20, 7}[dice() % 5];  // in sixteenths
  TempoMap map;
  map.set_bar(0, bar);
  map.begin(0);
  std::vector<std::pair<double, int>> beats;
  double ms = between(400, 3000), tempo = 120;
  for (int count = 0, since_jump = 0; beats.size() < 200; ++count, ++since_jump) {
    if (dice() % 8 == 0) map.set_tempo(ms, tempo = between(40, 240));
    if (dice() % 20 == 0) count = static_cast<int>(dice() % 64), since_jump = 0;
    if (dice() % 20 == 0) ms += between(100, 9000), since_jump = 0;  // a stop
    map.mark_beat(ms, count, dice() % 2 == 0);
    // The bars are checked once the clock has had time to reach a bar line of its own.
    if (since_jump > 14) beats.emplace_back(ms, count);
    ms += 60000 / tempo * between(0.98, 1.02);
  }
  double before = -1;
  for (const auto& [time, count] : beats) {
    const double place = map.beats_at(time);
    CHECK(std::abs(place - std::round(place)) < 1e-6);
    CHECK(std::exchange(before, place) < place);
    BarLines::Signature ruling{};
    for (const BarLines::Signature each : map.bars().signatures()) {
      if (each.beat <= std::lround(place)) ruling = each;
    }
    CHECK(4 * (std::lround(place) - ruling.beat) % bar == 4 * count % bar);
  }
}

TEST_CASE("A take refuses a tag too many, and keeps the others") {
  NoteTake take;
  for (int tag = 0; tag < 256; ++tag) take.play(std::to_string(tag), 0, 60, 90, 10, 0);
  CHECK_THROWS_WITH(take.play("more", 0, 60, 90, 10, 0), "there are too many tags (at most 256)");
  CHECK(take.size() == 256);
}

TEST_CASE("A copy that catches up with a take makes the same file") {
  std::mt19937 dice(GENERATE(range(0, 10)));
  NoteTake take, copy;
  std::optional<NoteTake::NoteId> first;
  for (int step = 1; step <= 2000; ++step) {
    const double now = 7.0 * step, pitch = 60 + static_cast<double>(dice() % 5);
    const std::string tag = std::to_string(dice() % (1 + step / 200));
    const std::array<std::optional<double>, 3> choices{std::nullopt, 0, 90};
    const auto velocity = choices[dice() % 3], ms = choices[dice() % 3];
    const auto note = take.play(tag, 0, pitch, velocity, ms, now);
    if (!first) first = note;
    if (first && step % 500 == 0) take.end_note(*first, now);
    if (dice() % 100 == 0) take.time.set_tempo(now, pitch);
    if (step % 125 != 0) continue;
    copy.catch_up(take.collect_changes());
    REQUIRE(midi_file(copy) == midi_file(take));
  }
}

TEST_CASE("No signal gets past the limiter's ceiling") {
  std::mt19937 dice(GENERATE(range(0, 10)));
  dynamics::detail::Limiter limiter(0.89, 0.99);
  double peak = 0, size = 1, offset = 0;
  for (int frame = 0; frame < 100000; ++frame) {
    if (dice() % 3000 == 0) size = std::pow(10, dice() % 5) / 10, offset = dice() % 2 == 0 ? 0 : 1;
    double left = size * (offset + std::sin(0.01 * frame)), right = dice() % 2 == 0 ? 0 : -size;
    limiter.pass(left, right);
    peak = std::max({peak, std::abs(left), std::abs(right)});
  }
  CHECK(peak > 0.89);
  CHECK(peak < 0.99);
}

}  // namespace orrery::takes::detail
