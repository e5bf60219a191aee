#include <cmath>
#include <complex>
#include <memory>
#include <vector>

#include "catch.h"
#include "orrery/spline/oscillator.h"

using namespace orrery;
using namespace orrery::spline;

TEST_CASE("The Fourier series by parts is the integral itself") {
  for (const int count : {4, 5, 6, 20, 61, 512}) {
    const Coefficients cycle = shaped(Shape::noise, count, Random(count));
    Harmonics harmonics;
    harmonics.set_count(count);
    harmonics.of(cycle, 600, [&](int h, std::complex<double> found) {
      if (h > 3 && h % 97 != 0) return;
      constexpr int points = 1 << 15;
      std::complex<double> sum = 0;
      for (int i = 0; i < points; ++i)
        sum += evaluate(cycle, 1.0 * i / points) * std::polar(1.0, -two_pi * h * i / points);
      CAPTURE(count, h);
      REQUIRE(std::abs(found - sum / double{points}) < 1e-6);
    });
  }
}

TEST_CASE("Interpolation gives back any spline of its own kind") {
  for (const int count : {4, 5, 6, 7, 60, 512}) {
    const Coefficients cycle = shaped(Shape::noise, count, Random(count));
    const Coefficients found = interpolate(count, [&](double t) { return evaluate(cycle, t); });
    for (int i = 0; i < count; ++i) REQUIRE(std::abs(found[i] - cycle[i]) < 1e-9);
  }
}

TEST_CASE("A looped cubic meta-spline has no corner in its second derivative") {
  Recipe recipe{{shaped(Shape::noise, 6, Random())}, {cellular::gamma, {}}, {0, 0.5}};
  recipe.keys = 5;
  recipe.loop = true;
  recipe.meta = Meta::cubic;
  recipe.spacing.cycles = {3, 9, 1, 4, 2};
  const Timbre it(recipe);
  for (int key = 0; key < 5; ++key) {
    const int before = (key + 4) % 5, after = (key + 1) % 5;
    const double left = recipe.spacing.after(before), right = recipe.spacing.after(key);
    const double arriving =
        (6 * (it[before][2] - it[key][2]) / left + 2 * it.slope(before)[2] + 4 * it.slope(key)[2]) /
        left;
    const double leaving =
        (6 * (it[after][2] - it[key][2]) / right - 4 * it.slope(key)[2] - 2 * it.slope(after)[2]) /
        right;
    CHECK(std::abs(arriving - leaving) < 1e-7);
  }
}

// At 8 kHz, which has the same keys as at any rate and a fifth of the samples.
TEST_CASE("Endless keys neither blow up nor die away in a rendered hour", "[long]") {
  constexpr int rate = 8000;
  const std::vector<float> hertz(rate, 110);
  std::vector<float> out(rate);
  for (const KeyRule& rule : std::vector<KeyRule>{{},
                                                  {cellular::average_behind, {}},
                                                  {cellular::delta_behind, {}},
                                                  {cellular::tau, {}},
                                                  {cellular::gamma, {}},
                                                  {{}, 30, 1}}) {
    for (const bool normalize : {true, false}) {
      Recipe recipe{{shaped(Shape::saw, 20, Random())}, rule, {0.1, 0.05}};
      recipe.keys = 0;
      recipe.normalize = normalize;
      recipe.meta = normalize ? Meta::cubic : Meta::linear;
      const Instrument instrument{Timbre(recipe)};
      const auto voice = std::make_unique<Oscillator>(instrument);
      voice->set_rate(rate);
      int wild_samples = 0;
      int faint_seconds = 0;
      for (int second = 0; second < 3600; ++second) {
        voice->render(instrument, hertz.data(), hertz.data(), out.data(), rate,
                      [](std::int64_t, bool) {});
        int loud = 0;
        for (const float sample : out) {
          wild_samples += !(std::abs(sample) < (normalize ? 2.5F : 20.0F));
          loud += std::abs(sample) > 0.05F;
        }
        faint_seconds += loud == 0;
      }
      CHECK(wild_samples == 0);
      CHECK((faint_seconds == 0 || !normalize));
    }
  }
}
