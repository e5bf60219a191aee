// Finds the exact sample at which a new sound begins, given a rough position. A linear predictor is
// fitted to the preceding sound by Burg's method, and the attack is where the prediction error
// leaps. That point is the split k that minimises Akaike's information criterion, which is how
// seismologists find the arrival of a wave.
//
//   AIC(k) = k log(variance before k) + (n - k) log(variance after k)
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace orrery::analysis::detail {

// Returns the prediction-error filter for these samples, by Burg's method.
inline std::vector<double> burg_filter(std::vector<double> ahead) {
  constexpr std::size_t order = 16;
  std::vector<double> behind = ahead, filter{1};
  const double floor = 1e-7 * std::inner_product(ahead.begin(), ahead.end(), ahead.begin(), 1e-30);
  for (std::size_t stage = 1; stage <= order && stage < ahead.size(); ++stage) {
    double product = 0, power = floor;
    for (std::size_t i = stage; i < ahead.size(); ++i)
      product += ahead[i] * behind[i - stage],
          power += ahead[i] * ahead[i] + behind[i - stage] * behind[i - stage];
    const double reflection = -2 * product / power;
    for (std::size_t i = stage; i < ahead.size(); ++i) {
      const double error = ahead[i];
      ahead[i] += reflection * behind[i - stage];
      behind[i - stage] += reflection * error;
    }
    filter.push_back(0);
    const std::vector<double> mirrored(filter.rbegin(), filter.rend());
    for (std::size_t i = 0; i < filter.size(); ++i) filter[i] += reflection * mirrored[i];
  }
  return filter;
}

// `sums` holds running sums of squares. Returns the split with the lowest AIC, among those at which
// the variance grows by more than the factor `least`. Returns 0 if there is no such split.
inline int akaike_split(const std::vector<double>& sums, int end, int margin, double least) {
  int best = 0;
  double lowest = HUGE_VAL;
  for (int split = margin; split <= end - margin; ++split) {
    const double before = sums[split] / split, after = (sums[end] - sums[split]) / (end - split);
    const double cost = split * std::log(before) + (end - split) * std::log(after);
    if (after > least * before && cost < lowest) lowest = cost, best = split;
  }
  return best;
}

// Returns the sample at which the attack near `guess` begins. If two attacks are close together,
// returns the first. If there is no clear attack, returns `guess`.
inline int attack_near(const std::vector<double>& sound, double rate, int guess) {
  const auto samples = [&](double ms) { return static_cast<int>(ms * rate / 1000); };
  const int first = std::max(guess - samples(25), 0);
  const int size = std::min(guess + samples(30), static_cast<int>(sound.size())) - first;
  const std::vector<double> before(sound.begin() + std::max(first - samples(20), 0),
                                   sound.begin() + first);
  const std::vector<double> filter = burg_filter(before);
  double loudest_before = 1e-30;
  for (const double sample : before) loudest_before = std::max(loudest_before, sample * sample);

  // The prediction error reveals a hiss that starts over a tone. The level reveals a thud that
  // starts under a hiss. The two are weighted equally, and a floor hides anything 20 dB below their
  // means.
  std::vector<double> errors(size), levels(size), sums{0};
  for (int i = 0; i < size; ++i) {
    for (int k = 0; k < static_cast<int>(filter.size()) && k <= first + i; ++k)
      errors[i] += filter[k] * sound[first + i - k];
    errors[i] *= errors[i];
    levels[i] = std::max(sound[first + i] * sound[first + i] - loudest_before, 0.0);
  }
  const double mean_error = std::accumulate(errors.begin(), errors.end(), 1e-30) / size;
  const double mean_level =
      std::accumulate(levels.begin(), levels.end(), 0.0) / size + loudest_before;
  for (int i = 0; i < size; ++i)
    sums.push_back(sums.back() + errors[i] / mean_error + levels[i] / mean_level + 0.02);
  int attack = akaike_split(sums, size, samples(1), 1.3);
  if (attack == 0) return guess;
  for (int earlier = 0; (earlier = akaike_split(sums, attack, samples(1), 4)) > 0;)
    attack = earlier;
  return first + attack;
}

}  // namespace orrery::analysis::detail
