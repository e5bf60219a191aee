#include "orrery/dynamics/autodetune.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

#include "catch.h"

namespace orrery::dynamics {
namespace {

// The second of two half seconds.
struct SettledPair {
  static constexpr int count = 22050;
  double loudest_sum = 0, mean_detuning = 0;

  SettledPair(Autodetune& pair, double hertz, double coupling) {
    const std::vector<double> frequencies(count, hertz), couplings(count, coupling);
    std::vector<double> first(count), second(count), detuning(count);
    for (int half = 0; half < 2; ++half) {
      pair.render<double>({frequencies.data(), couplings.data(), first.data(), second.data(),
                           detuning.data(), count});
    }
    for (int i = 0; i < count; ++i)
      loudest_sum = std::max(loudest_sum, std::abs(first[i] + second[i]));
    mean_detuning = std::accumulate(detuning.begin(), detuning.end(), 0.0) / count;
  }
};

TEST_CASE("Autodetune locks in antiphase, also after its phases were divided") {
  Autodetune pair;
  pair.configure({0, 2.5, 3});
  CHECK(SettledPair(pair, 220, 0.15).loudest_sum > 1);
  pair.configure({0, 1, 1});
  CHECK(SettledPair(pair, 220, 0.15).loudest_sum < 1e-5);
}

TEST_CASE("Autodetune comes back to its plateau of a half after any input") {
  using Limits = std::numeric_limits<double>;
  for (const double value : {Limits::quiet_NaN(), Limits::infinity(), -1e30, 0.0}) {
    CAPTURE(value);
    Autodetune pair;
    CHECK(std::isfinite(SettledPair(pair, value, 0.72).mean_detuning));
    CHECK(std::isfinite(SettledPair(pair, 220, value).mean_detuning));
    CHECK(std::abs(SettledPair(pair, 220, 0.72).mean_detuning - 0.5) < 0.005);
  }
}

TEST_CASE("Autodetune wakes from the exact lock") {
  Autodetune pair;
  pair.set_state(pi, 0, 0);
  CHECK(std::abs(SettledPair(pair, 220, 0.72).mean_detuning - 0.5) < 0.005);
}

}  // namespace
}  // namespace orrery::dynamics
