// A spline voice to play in a test, and the plain sums that its sound is compared with.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "orrery/spline/oscillator.h"

using Curve = std::function<double(double seconds)>;

inline Curve steady(double value) {
  return [=](double) { return value; };
}
inline Curve vibrato(double centre, double depth, double hertz) {
  return
      [=](double seconds) { return centre + depth * std::sin(orrery::two_pi * hertz * seconds); };
}

struct SplineVoice {
  static constexpr double rate = 44100;

  orrery::spline::Instrument instrument;
  std::unique_ptr<orrery::spline::Oscillator> oscillator;
  Curve hertz = steady(220), position = steady(0);
  int block = 64;
  std::vector<double> sound;
  std::vector<double> cycles;  // the integral of the frequency, at each sample
  std::vector<std::int64_t> keys;

  explicit SplineVoice(orrery::spline::Recipe recipe, bool bandlimit = true)
      : instrument{orrery::spline::Timbre(std::move(recipe)), {}, bandlimit},
        oscillator(std::make_unique<orrery::spline::Oscillator>(instrument)) {}

  void play(int samples) {
    for (int count = 0; (count = std::min(samples, block)) > 0; samples -= count) {
      std::vector<double> frequencies, positions;
      for (int i = 0; i < count; ++i) {
        const double seconds = static_cast<double>(cycles.size()) / rate;
        frequencies.push_back(hertz(seconds));
        positions.push_back(position(seconds));
        cycles.push_back(std::exchange(passed_, passed_ + frequencies.back() / rate));
      }
      sound.resize(cycles.size());
      oscillator->render(instrument, frequencies.data(), positions.data(),
                         &sound[sound.size() - count], count,
                         [&](std::int64_t key, bool) { keys.push_back(key); });
    }
  }

  void change_instrument(const std::function<void(orrery::spline::Instrument&)>& change) {
    const auto first_key = instrument.timbre[0];
    oscillator->before_change(instrument);
    change(instrument);
    oscillator->after_change(instrument, instrument.timbre[0] != first_key);
  }

  void change_recipe(const std::function<void(orrery::spline::Recipe&)>& change) {
    orrery::spline::Recipe recipe = instrument.timbre.recipe();
    change(recipe);
    change_instrument([&](auto& changed) { changed.timbre = orrery::spline::Timbre(recipe); });
  }

  // The greatest difference from expected(sample number).
  double error(const std::function<double(int)>& expected, int from = 0) const {
    double worst = 0;
    for (int i = from; i < static_cast<int>(sound.size()); ++i)
      worst = std::max(worst, std::abs(sound[i] - expected(i)));
    return worst;
  }

 private:
  double passed_ = 0;
};

inline double mean_of(const orrery::spline::Coefficients& cycle) {
  using orrery::spline::knot;
  const int count = orrery::spline::count_of(cycle);
  double sum = 0;
  for (int i = 0; i < count; ++i) sum += cycle[i] * (knot(i + 4, count) - knot(i, count));
  return sum / (4 * (count - 3));
}
