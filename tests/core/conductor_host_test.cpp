// The conductor beside a simulated DAW that loops, locates, stops and changes tempo, and beside a
// simulated device that follows its MIDI clock.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "catch.h"
#include "orrery/random.h"
#include "orrery/rhythm/conductor.h"

namespace orrery::rhythm {
namespace {

using Steps = std::vector<std::int64_t>;

// Heeds start, continue and song position only while it is stopped.
struct Device {
  bool is_running = false;
  std::int64_t pulse = 0;
  std::vector<int> pointer;

  void hear(int byte) {
    if (byte == 248) pulse += is_running;
    if (byte == 250 && !is_running) pulse = 0;
    if (byte >= 250) is_running = byte != 252;
    if (byte == 242) pointer = {byte};
    if (byte < 128) pointer.push_back(byte);
    if (byte < 128 && pointer.size() == 3 && !is_running) pulse = 6 * (pointer[1] + 128 * byte);
  }
};

struct Listener {
  Conductor conductor{120, 4};
  detail::MidiLeader leader;
  Device device;
  double now = 0;
  Steps steps;
  std::vector<double> times, tempos;
  int steps_with_device_astray = 0;

  void play_until(double end) {
    for (auto due = conductor.due(); due && *due <= end + 1e-9; due = conductor.due()) {
      now = std::max(now, *due);
      const auto [byte, step] = conductor.take();
      if (byte) {
        for (const int each :
             leader.bytes_for(*byte, conductor.next_pulse() - (byte == MidiByte::clock)))
          device.hear(each);
        continue;
      }
      steps.push_back(step), times.push_back(now), tempos.push_back(conductor.tempo(now));
      steps_with_device_astray += !device.is_running || device.pulse != 6 * step + 1;
    }
    now = end;
  }

  void hear_beat(double time, double beat) {
    play_until(time);
    conductor.hear_beat(time, static_cast<float>(beat));
    play_until(time);
  }

  void hear(double time, MidiByte byte) {
    play_until(time);
    conductor.hear(time, byte);
    play_until(time);
  }
};

// Sends its position at the start of each block, which Pd passes on at one of its own.
struct Daw {
  Listener& listener;
  int block;
  bool sends_transport = false;
  double tempo = 120, position = 0;  // in steps
  bool is_playing = false;
  std::optional<std::pair<double, double>> loop{};
  bool tells_loop = true;
  std::int64_t sample = 0;
  Steps passed{};
  std::vector<double> times{};

  double ms() const { return static_cast<double>(sample) / 44.1; }

  void run(double duration) {
    for (const double end = ms() + duration; ms() < end; sample += block) {
      const double heard = static_cast<double>(sample - sample % 64) / 44.1;
      listener.play_until(heard);
      if (sends_transport) is_playing ? listener.conductor.start(heard) : listener.conductor.stop();
      if (tells_loop)
        listener.conductor.set_loop(loop ? loop->first / 4 : 0, loop ? loop->second / 4 : 0);
      listener.hear_beat(heard, position / 4);
      if (is_playing) play_block();
    }
  }

  void play_block() {
    const double speed = tempo / 15000;
    double time = ms(), to = position + speed * block / 44.1;
    const auto pass = [&](double until) {
      for (auto step = whole(std::ceil(position)); static_cast<double>(step) < until; ++step) {
        passed.push_back(step);
        times.push_back(time + (static_cast<double>(step) - position) / speed);
      }
      time += (until - position) / speed;
      position = until;
    };
    if (loop && position < loop->second && to >= loop->second) {
      pass(loop->second);
      to -= loop->second - loop->first;
      position = loop->first;
    }
    pass(to);
  }

  // With only counts, a stop shows a block late. So the DAW stops where that block has no step.
  void pause() {
    const auto next_block_has_a_step = [&] {
      return std::ceil(position) < position + tempo / 15000 * block / 44.1;
    };
    while (is_playing && !sends_transport && next_block_has_a_step()) run(1);
    // A stop can reach Pd a little early, so none falls within 2 ms after a step.
    while (is_playing && sends_transport && !times.empty() && ms() - times.back() < 2) run(1);
    is_playing = false;
  }

  void stop() {
    pause();
    run(400);
  }
};

double worst_error(const Daw& daw, std::size_t from) {
  double worst = 0;
  for (std::size_t i = from; i < daw.times.size(); ++i)
    worst = std::max(worst, std::abs(daw.listener.times.at(i) - daw.times[i]));
  return worst;
}

constexpr int blocks[] = {64, 100, 256, 441, 512, 1024, 2048, 4096};

}  // namespace

TEST_CASE("Every step that a DAW passes is played once, whatever is done to the DAW") {
  for (int seed = 0; seed < 160; ++seed) {
    Random dice(seed);
    Listener listener;
    Daw daw{listener, blocks[seed % 8], seed % 16 >= 8};
    daw.stop();
    for (int turn = 0; turn < 30; ++turn) {
      const int deed = dice.below(6);
      if (deed <= 1) daw.is_playing ? daw.pause() : void(daw.is_playing = true);
      // A jump by about a lap or a block could not be told from playing on.
      if (const double to = 4 * dice.below(16);
          (deed == 1 || deed == 2) && std::abs(to - daw.position) > 4 &&
          !(daw.loop && std::abs(to + daw.loop->second - daw.loop->first - daw.position) < 4) &&
          (deed == 2 || !daw.is_playing))
        daw.position = to;
      if (deed == 3) daw.tempo = dice.between(80, 160);
      if (deed == 4) {
        const double start = 4 * dice.below(8), end = start + 2 * (2 + dice.below(12));
        daw.loop = dice.chance(0.8) ? std::optional(std::pair(start, end)) : std::nullopt;
      }
      daw.run(dice.between(700, 3000));
    }
    daw.stop();
    CAPTURE(seed);
    const auto wrong = std::mismatch(listener.steps.begin(), listener.steps.end(),
                                     daw.passed.begin(), daw.passed.end());
    const auto nearby = [](const Steps& all, Steps::const_iterator at) {
      return Steps(at - std::min<std::ptrdiff_t>(4, at - all.begin()),
                   at + std::min<std::ptrdiff_t>(4, all.end() - at));
    };
    CHECK(nearby(listener.steps, wrong.first) == nearby(daw.passed, wrong.second));
  }
}

TEST_CASE("A DAW that stops and goes on at any moment loses no step and repeats none") {
  Random dice(1);
  for (const int block : blocks) {
    Listener listener;
    Daw daw{listener, block};
    for (int turn = 0; turn < 200; ++turn) {
      daw.run(dice.between(1, 900));
      daw.is_playing = !daw.is_playing;
    }
    daw.is_playing = true;
    daw.run(1000);
    daw.stop();
    CAPTURE(block);
    CHECK(listener.steps == daw.passed);
  }
}

TEST_CASE("A loop that is told is exact from the first lap, and any other from the second") {
  for (const int block : blocks) {
    for (const bool is_told : {true, false}) {
      CAPTURE(block, is_told);
      Listener listener;
      Daw daw{listener, block, false, 131, 0, false, {{16, 32}}, is_told};
      daw.stop();
      daw.is_playing = true;
      daw.run(30000);
      daw.stop();
      if (!is_told && listener.steps.at(32) == 32) {
        listener.steps.erase(listener.steps.begin() + 32);
        listener.times.erase(listener.times.begin() + 32);
      }
      REQUIRE(listener.steps == daw.passed);
      CHECK(worst_error(daw, is_told ? 8 : 34) < 2);
      if (is_told) CHECK(listener.steps_with_device_astray == 0);
    }
  }
}

TEST_CASE("A jump back by the user is not taken for a loop, and a loop that has ended is dropped") {
  for (const int block : blocks) {
    Listener listener;
    Daw daw{listener, block, false, 120, 0, true, {}, false};
    while (daw.position < 17.3) daw.run(1);
    daw.position = 0;
    daw.run(5000);
    daw.stop();
    REQUIRE(listener.steps == daw.passed);

    daw.loop = {48, 56};
    daw.is_playing = true;
    daw.run(6000);
    daw.loop.reset();
    daw.run(5000);
    daw.stop();
    CHECK(std::equal(daw.passed.end() - 30, daw.passed.end(), listener.steps.end() - 30));
  }
}

TEST_CASE("The tempo of a count that moves only once a block is steady") {
  for (const double tempo : {120.0, 97.0, 133.5}) {
    for (const double block : {64.0, 480.0, 512.0, 4096.0}) {
      for (const double asked_every : {1.451, 10.0, 50.0}) {
        CAPTURE(tempo, block, asked_every);
        Listener listener;
        for (int n = 0; n * asked_every < 12000; ++n) {
          const double time = n * asked_every;
          listener.hear_beat(time, std::floor(time * 44.1 / block) * block / 44.1 * tempo / 60000);
        }
        for (std::size_t i = 0; i < listener.steps.size(); ++i) {
          REQUIRE(listener.steps[i] == static_cast<std::int64_t>(i));
          if ((tempo == 120 && block < 1000) || i > 40)
            REQUIRE(std::abs(listener.tempos[i] - tempo) <= 0.6);
        }
      }
    }
  }
}

TEST_CASE("A loop repeats under every clock") {
  Steps wanted;
  for (int step = 0; step < 40; ++step) wanted.push_back(step < 4 ? step : 4 + (step - 4) % 6);
  for (const char leader : {'s', 'm', 'b'}) {
    CAPTURE(leader);
    Listener listener;
    listener.conductor.set_loop(1, 2.5);
    if (leader == 'm') listener.hear(0, MidiByte::start);
    if (leader != 'm') listener.conductor.start(0);
    for (int pulse = 0; pulse < 240; ++pulse) {
      if (leader == 'm') listener.hear(pulse * 125 / 6.0, MidiByte::clock);
      if (leader == 'b') listener.hear_beat(pulse * 125 / 6.0, pulse / 24.0);
    }
    listener.play_until(4990);
    REQUIRE(listener.steps == wanted);
    for (std::size_t i = 0; i < wanted.size(); ++i)
      CHECK(std::abs(listener.times[i] - 125.0 * static_cast<double>(i)) < 0.01);
    CHECK(listener.steps_with_device_astray == 0);
  }
}

TEST_CASE("A device that follows is at the conductor's step, whatever is done to the conductor") {
  Random dice(3);
  Listener listener;
  Conductor& conductor = listener.conductor;
  for (int turn = 0; turn < 3000; ++turn) {
    const double now = listener.now;
    switch (dice.below(7)) {
      case 0: conductor.stop(); break;
      case 1: conductor.reset(now); break;
      case 2: conductor.go_to(now, dice.below(3000)); break;
      case 3: conductor.take_step(now); break;
      case 4: conductor.set_loop(dice.below(4), dice.below(9)); break;
      default: conductor.start(now);
    }
    listener.play_until(now + dice.below(2) * dice.between(0, 900));
  }
  CHECK(listener.steps.size() > 2000);
  CHECK(listener.steps_with_device_astray == 0);
}

TEST_CASE("A song position moves a follower, and a needless continue does not") {
  Listener listener;
  listener.conductor.hear_song_position(0, 16);
  listener.hear(0, MidiByte::resume);
  for (int pulse = 0; pulse < 36; ++pulse) {
    if (pulse == 18) listener.conductor.hear_song_position(listener.now, 300);
    listener.hear(10 + 20 * pulse + pulse % 2, MidiByte::clock);
    listener.hear(listener.now, MidiByte::resume);
    listener.play_until(listener.now + 10);
  }
  CHECK(listener.steps == Steps{16, 17, 18, 300, 301, 302});
  CHECK(std::abs(listener.times.back() - 610) < 4);
}

TEST_CASE("With anticipation, a follower is early, and keeps its place over a stop") {
  Listener listener;
  listener.conductor.set_anticipation(50);
  listener.hear(0, MidiByte::start);
  for (int pulse = 0; pulse < 120; ++pulse) {
    const double time = 20 * pulse + (pulse >= 59 ? 1000 : 0);
    if (pulse == 59)
      listener.hear(listener.now, MidiByte::stop), listener.hear(time, MidiByte::resume);
    listener.hear(time, MidiByte::clock);
  }
  REQUIRE(listener.steps.size() == 21);
  for (int step = 1; step <= 20; ++step)
    CHECK(std::abs(listener.times[step] - (120 * step - 50 + (step > 10 ? 1000 : 0))) < 0.1);
}

}  // namespace orrery::rhythm
