#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "catch.h"
#include "orrery/dynamics/autodetune.h"
#include "orrery/dynamics/megaphone.h"
#include "orrery/dynamics/tenney.h"
#include "plain_megaphone.h"

using namespace orrery;
using namespace orrery::dynamics;

namespace {

constexpr int rate = 44100;

struct Rendering {
  std::vector<double> first, second, detuning;

  Rendering(Autodetune& pair, double hertz, double coupling, int count)
      : first(count), second(count), detuning(count) {
    const std::vector<double> frequencies(count, hertz), couplings(count, coupling);
    pair.render<double>({frequencies.data(), couplings.data(), first.data(), second.data(),
                         detuning.data(), count});
  }
};

// Runge and Kutta's fourth order on the printed equations, in 20 steps a sample.
using Place = std::array<double, 3>;
Place fine_step(Place x, double omega, double c, const Autodetune::Settings& settings,
                double time) {
  const auto slope = [&](const Place& p) {
    return Place{omega + p[2], omega - p[2],
                 c * std::abs(std::sin(p[0] / settings.first_divisor) +
                              std::sin(p[1] / settings.second_divisor)) -
                     p[2]};
  };
  const auto along = [&](const Place& k, double h) {
    return Place{x[0] + h * k[0], x[1] + h * k[1], x[2] + h * k[2]};
  };
  const double h = time / 20;
  for (int step = 0; step < 20; ++step) {
    const Place k1 = slope(x), k2 = slope(along(k1, h / 2)), k3 = slope(along(k2, h / 2)),
                k4 = slope(along(k3, h));
    for (int i = 0; i < 3; ++i) x[i] += h / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
  }
  return x;
}

}  // namespace

TEST_CASE("Autodetune follows a fine integration, at any timescale and with any divisors") {
  struct Case {
    Autodetune::Settings settings;
    double hertz, coupling;
    int samples;
  };
  for (const Case& it :
       {Case{{0, 1, 1}, 110, 0.72, 8000}, Case{{3, 1, 1}, 220, 0.9, rate},
        Case{{40, 2.5, 2.5}, 330, 0.6, 8000}, Case{{10, 2.5, 3.7}, 440, 1.2, rate},
        Case{{0, 0.7, 1.3}, 100, 0.5, 4000}, Case{{5, 31.4, 100.1}, -3000, 0.8, rate}}) {
    Autodetune pair;
    pair.configure(it.settings);
    pair.set_state(7, -20, 0.3);
    const Rendering ours(pair, it.hertz, it.coupling, it.samples);
    const double unit = it.settings.timescale > 0 ? it.settings.timescale : it.hertz;
    Place x{7, -20, 0.3};
    double worst = 0;
    for (int i = 0; i < it.samples; ++i) {
      worst =
          std::max({worst, std::abs(ours.first[i] - std::sin(x[0])),
                    std::abs(ours.second[i] - std::sin(x[1])), std::abs(ours.detuning[i] - x[2])});
      x = fine_step(x, it.hertz / unit, it.coupling, it.settings, two_pi * unit / rate);
    }
    CAPTURE(it.hertz);
    CHECK(worst < 0.002);
  }
}

TEST_CASE("Autodetune stays locked for an hour, and then still wakes", "[long]") {
  Autodetune pair;
  const Rendering settling(pair, 440, 0.15, rate);
  double loudest = 0;
  for (int second = 0; second < 3600; ++second) {
    const Rendering out(pair, 440, 0.15, rate);
    for (int i = 0; i < rate; ++i)
      loudest = std::max(loudest, std::abs(out.first[i] + out.second[i]) + out.detuning[i]);
  }
  CHECK(loudest < 1e-5);
  const Rendering woken(pair, 440, 0.72, rate);
  CHECK(std::abs(std::accumulate(woken.detuning.begin() + rate / 2, woken.detuning.end(), 0.0) /
                     (rate / 2.0) -
                 0.5) < 0.005);
}

TEST_CASE("Megaphone follows the plain integration, on each path") {
  for (const auto path : {simd::Path::portable, simd::best_path()}) {
    for (const int pairs : {13, 3, 17}) {
      Megaphone ours(pairs, path);
      PlainMegaphone plain(pairs, 5);
      ours.set_seed(5);
      ours.constants.differences = plain.k.differences = pairs == 17;
      std::vector<double> pitches(pairs);
      double sound_error = 0, slow_error = 0;
      int changes = -pairs, disagreements = 0;
      for (int i = 0; i < 4 * rate; ++i) {
        double left = 0, right = 0;
        ours.render(
            &left, &right, 1, [&](int pair, double hertz) { pitches[pair] = hertz, ++changes; },
            [] {});
        const double expected = plain.next(1.0 / rate);
        disagreements += pitches != plain.pitches;
        // A change of pitch comes up to a tick late, and from then on the phases are apart.
        if (i > 512 && disagreements == 0)
          sound_error = std::max(sound_error, std::abs(right - expected));
        for (int pair = 0; pair < pairs; ++pair) {
          slow_error = std::max({slow_error,
                                 std::abs(ours.slow().envelope[pair] - plain.pairs[pair].envelope),
                                 std::abs(ours.slow().slowest[pair] - plain.pairs[pair].psi),
                                 std::abs(ours.slow().detuning[pair] - plain.pairs[pair].delta)});
        }
      }
      CAPTURE(path, pairs, changes);
      CHECK(changes > 0);
      CHECK(sound_error < 0.005);
      CHECK(slow_error < 0.03);
      CHECK(disagreements < 0.1 * 4 * rate);
    }
  }
}

TEST_CASE("Tenney never repeats, and its shares approach the goal") {
  Random random(9);
  for (int trial = 0; trial < 40; ++trial) {
    std::vector<double> goal(3 + random.below(10));
    for (double& weight : goal) weight = random.chance(0.1) ? 0 : random.between(0.05, 1);
    goal[0] = goal[1] = 1;
    Tenney tenney(2);
    tenney.set_goal(goal);
    tenney.power = random.below(5);
    std::vector<double> counts(goal.size());
    for (int i = 0, last = -1; i < 10000; ++i) {
      const int drawn = tenney.draw();
      if (drawn == std::exchange(last, drawn)) FAIL("a direct repeat");
      counts[drawn] += 1e-4;
    }
    const double sum = std::accumulate(goal.begin(), goal.end(), 0.0);
    for (std::size_t i = 0; i < goal.size(); ++i)
      REQUIRE(std::abs(counts[i] - goal[i] / sum) <= (goal[i] > 0 ? 0.005 : 0));
  }
}
