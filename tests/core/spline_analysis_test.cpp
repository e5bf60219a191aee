#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>
#include <optional>
#include <vector>

#include "catch.h"
#include "orrery/spline/analysis.h"
#include "orrery/spline/harmonics.h"

namespace orrery::spline {
namespace {

constexpr int note_rate = 22050;

std::vector<double> note_of(double hertz, const std::vector<double>& amplitudes, double decay = 0) {
  std::vector<double> sound(note_rate / 4);
  for (int i = 0; i < note_rate / 4; ++i) {
    for (int h = 1; h <= static_cast<int>(amplitudes.size()); ++h)
      sound[i] += amplitudes[h - 1] * std::sin(two_pi * h * hertz * i / note_rate + h * h);
    sound[i] *= std::exp(-decay * hertz * i / note_rate);  // the decay is per cycle
  }
  return sound;
}

// Cox and de Boor's recursion, on knots from 0 to 1 that are fourfold at each end.
double plain_basis(int i, int degree, int count, double t) {
  const auto u = [&](int j) { return std::clamp((j - 3.0) / (count - 3), 0.0, 1.0); };
  if (degree == 0) return u(i) <= t && t < u(i + 1) ? 1 : 0;
  const auto ramp = [&](int j) {
    return u(j + degree) > u(j) ? (t - u(j)) / (u(j + degree) - u(j)) : 0;
  };
  return ramp(i) * plain_basis(i, degree - 1, count, t) +
         (1 - ramp(i + 1)) * plain_basis(i + 1, degree - 1, count, t);
}

TEST_CASE("A cycle is the sum of its basis functions") {
  for (const int count : {4, 5, 20}) {
    const Coefficients cycle = shaped(Shape::noise, count, Random(count));
    for (int at = 0; at < 50; ++at) {
      double sum = 0;
      for (int i = 0; i < count; ++i) sum += cycle[i] * plain_basis(i, 3, count, at / 50.0);
      REQUIRE(std::abs(evaluate(cycle, at / 50.0) - sum) < 1e-12);
    }
  }
}

TEST_CASE("A fitted cycle passes through the samples' line at the paper's points") {
  const Coefficients cycle = fit(7, {0, 1, 0.5, -1, -0.5});
  const std::vector<double> points{0, 0.125, 0.25, 0.5, 0.75, 0.875, 1};
  const std::vector<double> values{0, 0.625, 0.875, -0.25, -0.625, -0.3125, 0};
  for (int i = 0; i < 7; ++i) CHECK(std::abs(evaluate(cycle, points[i]) - values[i]) < 1e-12);
}

TEST_CASE("The shapes are what they are called, away from their corners") {
  for (const double t : {0.1, 0.4, 0.6, 0.9}) {
    const auto value = [&](Shape shape) { return evaluate(shaped(shape, 60, Random()), t); };
    const double wave = std::sin(two_pi * t);
    CAPTURE(t);
    CHECK(std::abs(value(Shape::sine) - wave) < 1e-5);
    CHECK(std::abs(value(Shape::saw) - (1 - 2 * t)) < 1e-9);
    CHECK(std::abs(value(Shape::square) - std::copysign(1, wave)) < 1e-9);
    CHECK(std::abs(value(Shape::triangle) - std::asin(wave) * 2 / pi) < 1e-9);
  }
}

TEST_CASE("A note's pitch is found within a cent, however weak its fundamental") {
  for (const double hertz : {55.0, 261.6, 987.8, 2093.0}) {
    for (const auto& amplitudes :
         std::vector<std::vector<double>>{{1}, {0, 1, 1, 1}, {0.3, 1}, {1, 1, 1, 1}}) {
      CAPTURE(hertz, amplitudes);
      CHECK(std::abs(1200 * std::log2(find_pitch(note_of(hertz, amplitudes), note_rate) / hertz)) <
            1);
    }
  }
}

TEST_CASE("What is no note is refused by name") {
  const auto complaint = [](const std::vector<double>& sound, std::optional<double> hertz = {}) {
    return refusal([&] { analyze(sound, note_rate, 20, hertz); });
  };
  std::vector<double> noisy = note_of(220, {1});
  Random random(1);
  for (double& sample : noisy) sample += random.between(-0.8, 0.8);
  CHECK(has(complaint(noisy), "no steady pitch"));
  CHECK(has(complaint(note_of(7000, {1})), "no steady pitch"));
  CHECK(has(complaint(std::vector<double>(1000)), "silent"));
  CHECK(has(complaint(std::vector<double>(511, 1)), "too short: 511 points"));
  CHECK(has(complaint(noisy, 15), "too short: 3 cycles"));
  CHECK(has(complaint(noisy, 6000), "too high"));
}

TEST_CASE("An analysis has the note's length, harmonics and decay, without the silence round it") {
  const std::vector<double> amplitudes{0.4, 0.1, 0, 0.2};
  std::vector<double> sound = note_of(450, amplitudes, 0.02);
  sound.insert(sound.begin(), 2000, 0);
  sound.insert(sound.end(), 2000, 0);
  const Analysis found = analyze(sound, note_rate, 20, std::nullopt);
  REQUIRE(found.keys.size() == found.spacing.size() + 1);
  REQUIRE(std::accumulate(found.spacing.begin(), found.spacing.end(), 0) == 112);  // 450 / 4
  REQUIRE(found.levels.size() == 113);
  CHECK(found.levels.back() == 0);

  Harmonics harmonics;
  harmonics.set_count(count_of(found.keys[0]));
  for (int key = 0, cycle = 0; cycle < 110; cycle += found.spacing[key++]) {
    CAPTURE(cycle);
    CHECK(std::abs(peak_of(found.keys[key]) - 1) < 1e-9);
    if (cycle < 2) continue;  // the window cannot be centred yet
    harmonics.of(found.keys[key], 4, [&](int h, std::complex<double> term) {
      const double undecayed = 2 * std::abs(term) * found.levels[cycle] * std::exp(0.02 * cycle);
      CHECK(std::abs(undecayed - amplitudes[h - 1]) < 0.004);
    });
  }
}

TEST_CASE("Equal harmonics make a key with a low peak") {
  const Analysis found = analyze(note_of(225, std::vector<double>(16, 1)), note_rate, 200, 225);
  const Coefficients& key = found.keys[10];
  double peak = 0;
  for (int i = 0; i < 1000; ++i) peak = std::max(peak, std::abs(evaluate(key, i / 1000.0)));
  // Rudin and Shapiro's bound is the root of twice the count. Equal signs would give 12.
  const int cycle = std::accumulate(found.spacing.begin(), found.spacing.begin() + 10, 0);
  CHECK(peak * found.levels[cycle] < 1.01 * std::sqrt(2 * 16));
}

}  // namespace
}  // namespace orrery::spline
