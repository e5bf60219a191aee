// The conductor's times, against sums of step lengths and against the clocks that it follows.
#include "orrery/rhythm/conductor.h"

#include <cmath>
#include <cstdint>
#include <numeric>
#include <vector>

#include "catch.h"
#include "orrery/random.h"

namespace orrery::rhythm {
namespace {

struct Band {
  Conductor conductor;
  double now = 0;
  std::vector<double> times{};
  std::vector<std::int64_t> steps{};
  std::vector<int> bytes{};

  void play_until(double end) {
    for (auto due = conductor.due(); due && *due <= end + 1e-9; due = conductor.due()) {
      now = std::max(now, *due);
      const auto event = conductor.take();
      if (event.byte) {
        bytes.push_back(static_cast<int>(*event.byte));
      } else {
        times.push_back(now), steps.push_back(event.step);
      }
    }
    now = end;
  }

  void hear(double time, MidiByte byte) {
    play_until(time);
    conductor.hear(time, byte);
    play_until(time);
  }

  void hear_beat(double time, double beat) {
    play_until(time);
    conductor.hear_beat(time, beat);
    play_until(time);
  }

  bool counts_up() const {
    for (std::size_t i = 0; i < steps.size(); ++i) {
      if (steps[i] != static_cast<std::int64_t>(i)) return false;
    }
    return true;
  }
};

double deviation(const std::vector<double>& values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0) / count -
                   mean * mean);
}

}  // namespace

TEST_CASE("Ten hours of steps are exact, with swing and with changes of tempo inside a step") {
  Random dice(1);
  Band band{{120, 4}};
  band.conductor.set_swing(0.625);
  band.conductor.start(0);
  long double position = 0, worst = 0;
  for (double tempo = 120; band.now < 36e6;) {
    const double from = band.now;
    std::size_t next = band.times.size();
    band.play_until(from + dice.between(1, 60000));
    for (; next < band.times.size(); ++next) {
      const long double wanted = next + (next % 2 == 1 ? 0.25L : 0);
      worst =
          std::max(worst, std::abs(from + (wanted - position) * 15000 / tempo - band.times[next]));
    }
    position += (static_cast<long double>(band.now) - from) * tempo / 15000;
    band.conductor.set_tempo(band.now, tempo = dice.between(40, 240), 0);
  }
  CHECK((band.counts_up() && band.steps.size() > 300000));
  CHECK(worst < 1e-4);
  CHECK(std::abs(static_cast<long double>(band.bytes.size()) - 1 - 6 * position) <= 1);
}

TEST_CASE("In a glide the tempo moves in a straight line") {
  for (const double target : {30.0, 200.0}) {
    Band band{{100, 3}};
    band.conductor.start(0);
    band.conductor.set_tempo(0, target, 5000);
    band.play_until(8000);
    double position = 0;
    std::size_t step = 0;
    for (int tick = 0; tick < 800000; ++tick) {
      const double time = 0.01 * tick;
      if (position >= static_cast<double>(step))
        REQUIRE(std::abs(band.times.at(step++) - time) < 0.02);
      position += 0.01 * (100 + (target - 100) * std::min((time + 0.005) / 5000, 1.0)) / 20000;
    }
    CHECK(step > 15);
  }
}

TEST_CASE("It starts at once with the next step, and a follower misses no pulse") {
  Band band{{120, 4}};
  band.conductor.start(0);
  band.play_until(130);
  band.conductor.stop();
  band.play_until(1000);
  band.conductor.start(1000);
  band.play_until(1010);
  CHECK(band.times == std::vector<double>{0, 125, 1000});
  CHECK(band.bytes == std::vector<int>{250, 248, 248, 248, 248, 248, 248, 248, 252, 251, 248, 248,
                                       248, 248, 248, 248});
  band.conductor.reset(1010);
  band.bytes.clear();
  band.play_until(1126);
  CHECK((band.steps.back() == 0 && band.times.back() == 1125 &&
         band.bytes == std::vector<int>{250, 248}));
}

TEST_CASE("A MIDI clock's jitter is smoothed, at any tempo and any number of steps") {
  Random dice(2);
  for (const double tempo : {47.0, 120.0, 133.3, 250.0}) {
    for (const int steps : {1, 4, 5}) {
      Band band{{120, steps}};
      band.hear(0, MidiByte::start);
      std::vector<double> heard, played;
      for (int pulse = 0; pulse < 2400; ++pulse)
        band.hear(10 + pulse * 2500 / tempo + heard.emplace_back(dice.between(-1.73, 1.73)),
                  MidiByte::clock);
      band.play_until(1e6);
      REQUIRE((band.counts_up() && static_cast<int>(band.steps.size()) == 100 * steps));
      for (int step = 4 * steps; step < 100 * steps; ++step)
        played.push_back(band.times[step] - 10 - step * 60000 / tempo / steps);
      CHECK(deviation(played) < 0.5 * deviation(heard));
      CHECK((*std::min_element(played.begin(), played.end()) > 0 &&
             *std::max_element(played.begin(), played.end()) < 4));
    }
  }
}

TEST_CASE("A steady MIDI clock is followed exactly, through a new tempo, a stop and a continue") {
  Band band{{90, 4}};
  band.hear(0, MidiByte::clock);
  band.hear(1, MidiByte::start);
  std::vector<double> wanted;
  double time = 5;
  for (int pulse = 0; pulse < 600; time += pulse++ < 200 ? 20 : 13) {
    if (pulse == 400) {
      band.hear(time, MidiByte::stop);
      band.hear(time + 13, MidiByte::clock);
      band.hear(time += 777, MidiByte::resume);
    }
    band.hear(time, MidiByte::clock);
    if (pulse % 6 == 0) wanted.push_back(time);
  }
  REQUIRE((band.counts_up() && band.times.size() == wanted.size()));
  for (std::size_t step = 0; step < wanted.size(); ++step)
    CHECK(std::abs(band.times[step] - wanted[step]) < 0.1);
}

TEST_CASE("Started by hand, it joins a MIDI clock that is already running") {
  Band band{{60, 4}};
  band.conductor.start(0);
  for (int pulse = 1; pulse <= 24; ++pulse) band.hear(10.0 * pulse, MidiByte::clock);
  band.play_until(5000);
  CHECK(band.times == std::vector<double>{0, 60, 120, 180, 240});
}

TEST_CASE("Starting it by hand takes over from a MIDI clock only if that has gone quiet") {
  Band band{{60, 4}};
  band.hear(0, MidiByte::start);
  band.conductor.start(0);
  for (int pulse = 0; pulse <= 6; ++pulse) band.hear(5 + 10.0 * pulse, MidiByte::clock);
  band.play_until(1000);
  band.conductor.start(1000);
  band.play_until(1061);
  CHECK(band.times == std::vector<double>{5, 65, 1000, 1060});
}

TEST_CASE("A count that comes once a beat and loops loses no step after its first beat") {
  Band band{{120, 4}};
  for (int n = 0; n < 8; ++n) {
    band.hear_beat(500.0 * n, n % 2);
    band.play_until(500.0 * n + 260);
    if (n > 0) band.conductor.start(band.now);
  }
  band.play_until(4000);
  REQUIRE(band.steps.size() >= 24);
  for (int i = 1; i <= 24; ++i) CHECK(band.steps[band.steps.size() - i] == (24 - i) % 8);
}

TEST_CASE("A count of beats is filled in, and a jump skips") {
  for (const double interval : {1.451, 20.0, 500.0}) {
    Band band{{120, 4}};
    for (int n = 0; n * interval < 4000; ++n) band.hear_beat(n * interval, n * interval / 500 - 2);
    REQUIRE((band.counts_up() && band.steps.size() >= 21));
    for (std::size_t step = 0; step < band.times.size(); ++step)
      CHECK(std::abs(band.times[step] - 1000 - 125.0 * static_cast<double>(step)) < 1e-6);
    band.play_until(4001);
    band.steps.clear();
    band.hear_beat(4001, 100);
    band.hear_beat(4002, 2.01);
    band.hear_beat(4003, 2.005);
    band.hear_beat(4004, 50.2);
    band.play_until(9000);
    const std::vector<std::int64_t> dense{400, 8}, sparse{400, 8, 201, 202, 203, 204};
    CHECK(band.steps == (interval < 100 ? dense : sparse));
  }
}

}  // namespace orrery::rhythm
