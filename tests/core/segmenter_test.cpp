#include "orrery/analysis/segmenter.h"

#include <array>
#include <cmath>
#include <vector>

#include "catch.h"
#include "orrery/random.h"

namespace orrery::analysis {
namespace {

constexpr int segmenter_rate = 16000;

void add_tone(std::vector<double>& sound, double key, double amplitude, double decay) {
  for (int i = 0; i < 4000; ++i) {
    sound.push_back(amplitude * std::exp(-decay * i / 4000) *
                    std::sin(two_pi * midi_to_hz(key) * i / segmenter_rate));
  }
}

TEST_CASE("Plucked notes are cut at their onsets, and have their pitch and loudness") {
  const std::array<double, 3> keys{57, 64, 60}, amplitudes{0.25, 0.5, 0.125};
  std::vector<double> sound;
  for (int i = 0; i < 3; ++i) add_tone(sound, keys[i], amplitudes[i], 4);
  const std::vector<Segment> segments = segment(sound, segmenter_rate);
  REQUIRE(segments.size() == 3);
  int end = 0;
  for (int i = 0; i < 3; ++i) {
    CAPTURE(i);
    const Segment& it = segments[i];
    CHECK(it.start == end);
    CHECK(std::abs(it.start - 4000 * i) <= 160);  // a frame
    CHECK(std::abs(it.features[pitch] - keys[i]) < 0.1);
    CHECK(std::abs(it.features[brightness] - keys[i]) < 0.3);
    CHECK(std::abs(it.features[loudness] - 20 * std::log10(amplitudes[i] / 0.5)) < 0.5);
    CHECK(it.features[voicing] > 0.9);
    end += it.length;
  }
  CHECK(end == 12000);
}

TEST_CASE("A hiss is cut from a tone as loud as itself, and has no pitch") {
  std::vector<double> sound;
  add_tone(sound, 57, 0.5, 0);
  Random random(1);
  for (int i = 0; i < 4000; ++i) sound.push_back(random.between(-0.6, 0.6));
  const std::vector<Segment> segments = segment(sound, segmenter_rate);
  REQUIRE(segments.size() == 2);
  CHECK(std::abs(segments[1].start - 4000) <= 160);
  CHECK(segments[1].features[pitch] == 0);
  CHECK(segments[1].features[voicing] < 0.5);
}

TEST_CASE("Silence has no segments, and the shortest sound has one") {
  CHECK(segment(std::vector<double>(1000), segmenter_rate).empty());
  CHECK(segment({0.5}, segmenter_rate).size() == 1);
}

}  // namespace
}  // namespace orrery::analysis
