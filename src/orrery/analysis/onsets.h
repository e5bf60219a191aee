// Finds a recording's onsets once, and then picks cuts from them at any sensitivity.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "orrery/analysis/attack.h"
#include "orrery/analysis/pitch_steps.h"

namespace orrery::analysis {

struct Cutting {
  double sensitivity = 0.5;  // 0 to 1
  double shortest_ms = 50;

  double least_strength() const {
    return std::pow(sensitivity < 0.5 ? 16 : 3, 1 - 2 * sensitivity);
  }
};

namespace detail {

inline bool is_silent(const std::vector<double>& sound) {
  return std::all_of(sound.begin(), sound.end(),
                     [](double sample) { return std::abs(sample) < 1e-20; });
}

// True if the sound breaks off here. A sudden ending spreads energy over the spectrum, and so looks
// like an onset.
inline bool is_an_ending(const std::vector<double>& sound, double rate, int at) {
  const auto energy = [&](double from_ms, double to_ms) {
    const auto place = [&](double ms) {
      return sound.begin() +
             std::clamp(at + static_cast<int>(ms * rate / 1000), 0, static_cast<int>(sound.size()));
    };
    return std::inner_product(place(from_ms), place(to_ms), place(from_ms), 0.0);
  };
  return energy(2, 22) < 0.003 * energy(-20, 0) ||
         (energy(20, 40) == 0 && energy(-40, -20) > energy(2, 22));
}

}  // namespace detail

// Returns the onsets in order of time. Each is placed 2 ms before its attack.
inline std::vector<Onset> find_onsets(const std::vector<double>& sound, double rate) {
  if (detail::is_silent(sound)) return {};
  const double weakest = Cutting{1}.least_strength();
  std::vector<Onset> found = detail::flux_peaks(sound, rate);
  const auto peaks = static_cast<std::ptrdiff_t>(found.size());
  for (const Onset& step : detail::pitch_steps(sound, rate)) {
    const auto is_the_same = [&](const Onset& peak) {
      return peak.strength >= 1 && std::abs(peak.sample - step.sample) < 0.08 * rate;
    };
    if (std::none_of(found.begin(), found.begin() + peaks, is_the_same)) found.push_back(step);
  }
  std::vector<Onset> onsets;
  for (const auto& [guess, strength] : found) {
    if (strength < weakest) continue;
    const int attack = detail::attack_near(sound, rate, guess);
    if (!detail::is_an_ending(sound, rate, attack))
      onsets.push_back({attack - static_cast<int>(rate / 500), strength});
  }
  std::stable_sort(onsets.begin(), onsets.end(),
                   [](const Onset& a, const Onset& b) { return a.sample < b.sample; });
  return onsets;
}

// Returns the first sample of each segment, starting with 0. When onsets are too close together,
// the first is kept, so that no segment ends with an attack.
inline std::vector<int> pick_cuts(const std::vector<Onset>& onsets, int length, double rate,
                                  const Cutting& how) {
  const double shortest = std::max(how.shortest_ms * rate / 1000, 1.0);
  std::vector<int> cuts{0};
  for (const auto& [sample, strength] : onsets) {
    if (strength >= how.least_strength() && sample - cuts.back() >= shortest &&
        length - sample >= shortest)
      cuts.push_back(sample);
  }
  return cuts;
}

}  // namespace orrery::analysis
