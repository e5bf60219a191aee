// Turns a recorded note into keys (see key_maker.h), their spacing, and a level for each cycle.
//
// A key keeps the amplitudes of the harmonics but not their phases. In a recording the phases
// drift, so the cycles between two keys would cancel wherever the keys' phases disagreed.
#pragma once

#include <algorithm>
#include <bitset>
#include <cmath>
#include <complex>
#include <optional>
#include <utility>
#include <vector>

#include "orrery/spline/key_maker.h"
#include "orrery/spline/pitch.h"  // version 0.1's pitch names came with this header

namespace orrery::spline {

struct Analysis {
  static constexpr int max_samples = 1 << 22;
  static constexpr int min_samples = 512;
  static constexpr int least_coefficients = 60;  // enough for twenty harmonics
  static constexpr int max_keys = 64;

  double pitch = 0;
  std::vector<Coefficients> keys;  // each with a peak of 1
  std::vector<int> spacing;
  std::vector<double> levels;

  void write_into(Recipe& recipe) const {
    recipe.keys = static_cast<int>(keys.size());
    recipe.given = keys;
    recipe.spacing = {Spacing::Kind::listed, spacing};
  }
};

namespace detail {

// Measures a note through a Hann window that is three periods long. At that length, the harmonics
// on either side do not leak into the one that is measured.
class NoteWindow {
 public:
  NoteWindow(const std::vector<double>& sound, double period)
      : sound_(sound), period_(period), weights_(static_cast<std::size_t>(std::ceil(3 * period))) {
    for (std::size_t i = 0; i < weights_.size(); ++i) {
      weights_[i] = (1 - std::cos(two_pi * static_cast<double>(i) / (3 * period))) / (3 * period);
    }
  }

  double power(double cycle) const {
    double sum = 0;
    double mean = 0;
    visit(cycle, [&](double weight, double sample) {
      sum += weight * sample * sample, mean += weight * sample;
    });
    return std::max(sum - mean * mean, 0.0);
  }

  // Adds each harmonic's squared amplitude, by Goertzel's recurrence.
  void add_harmonics(double cycle, std::vector<double>& squares) const {
    const std::size_t count = squares.size();
    std::vector<double> twice_cosine(count), newer(count), older(count);
    for (std::size_t h = 0; h < count; ++h)
      twice_cosine[h] = 2 * std::cos(two_pi * static_cast<double>(h + 1) / period_);
    visit(cycle, [&](double weight, double sample) {
      for (std::size_t h = 0; h < count; ++h)
        older[h] = weight * sample + twice_cosine[h] * newer[h] - older[h];
      newer.swap(older);
    });
    for (std::size_t h = 0; h < count; ++h) {
      squares[h] += 4 * std::max(newer[h] * newer[h] + older[h] * older[h] -
                                     twice_cosine[h] * newer[h] * older[h],
                                 0.0);
    }
  }

 private:
  template <class Visit>
  void visit(double cycle, Visit each) const {
    const auto last_start = static_cast<double>(sound_.size() - weights_.size());
    const auto start =
        static_cast<std::size_t>(std::clamp((cycle - 1.5) * period_, 0.0, last_start));
    for (std::size_t i = 0; i < weights_.size(); ++i) each(weights_[i], sound_[start + i]);
  }

  const std::vector<double>& sound_;
  double period_;
  std::vector<double> weights_;
};

// Returns -1 if 11 occurs an odd number of times in the binary digits of n, and otherwise 1.
// Partials with these signs add up to a wave with a low peak.
inline int rudin_shapiro_sign(unsigned n) {
  return std::bitset<32>(n & n >> 1).count() % 2 == 0 ? 1 : -1;
}

// Builds a cycle from the squared amplitudes of its harmonics, summed by Clenshaw's recurrence. The
// harmonics are sines, so that the cycle is 0 at both ends.
inline Coefficients cycle_of(const std::vector<double>& squares, int count) {
  std::vector<double> amplitudes(squares.size());
  for (unsigned h = 0; h < squares.size(); ++h)
    amplitudes[h] = std::sqrt(squares[h]) * rudin_shapiro_sign(h);
  return interpolate(count, [&](double t) {
    const double twice_cosine = 2 * std::cos(two_pi * t);
    double newer = 0;
    double older = 0;
    for (auto each = amplitudes.rbegin(); each != amplitudes.rend(); ++each) {
      older = std::exchange(newer, *each + twice_cosine * newer - older);
    }
    return newer * std::sin(two_pi * t);
  });
}

// Returns the sound without the silence at either end.
inline std::vector<double> trimmed(const std::vector<double>& sound) {
  if (sound.size() < Analysis::min_samples) {
    refuse("the array is too short: ", sound.size(), " points (at least ", Analysis::min_samples,
           "; for a single cycle use fit)");
  }
  const auto [low, high] = std::minmax_element(sound.begin(), sound.end());
  const double swing = *high - *low;
  if (swing < 1e-5) refuse("the array is silent");
  const auto above = [&](double share) {
    return [limit = share * swing](double sample) { return std::abs(sample) > limit; };
  };
  return {std::find_if(sound.begin(), sound.end(), above(0.005)),
          std::find_if(sound.rbegin(), sound.rend(), above(0.0005)).base()};
}

}  // namespace detail

inline Analysis analyze(const std::vector<double>& recording, double rate, int coefficients,
                        std::optional<double> pitch) {
  const std::vector<double> sound = detail::trimmed(recording);
  Analysis result;
  result.pitch = pitch ? *pitch : analysis::find_pitch(sound, rate);
  const double period = rate / result.pitch;
  const auto cycles = static_cast<int>(static_cast<double>(sound.size()) / period);
  if (cycles < 4)
    refuse("the sound is too short: ", cycles, " cycles at ", result.pitch, " Hz (at least 4)");
  if (period < 4) refuse("a pitch of ", result.pitch, " Hz is too high (at most ", rate / 4, ")");
  const int count = std::max(coefficients, Analysis::least_coefficients);
  const detail::NoteWindow window(sound, period);

  std::vector<double> level_per_rms;  // one for each key
  for (int key = 1, cycle = 0;; ++key) {
    // Keys crowd into the attack, where the timbre changes fastest.
    const int next = std::max(
        cycle + 1, static_cast<int>(cycles * std::pow(key / (Analysis::max_keys - 1.0), 1.5)));
    std::vector<double> squares(
        static_cast<std::size_t>(std::min((count - 3) / 2.5, 0.48 * period)));
    double power = 0;
    for (const double offset : {-1.0 / 3, 0.0, 1.0 / 3}) {
      window.add_harmonics(cycle + offset * (next - cycle), squares);
      power += window.power(cycle + offset * (next - cycle));
    }
    Coefficients made = detail::cycle_of(squares, count);
    const double peak = peak_of(made);
    if (peak > 1e-9) {
      for (double& value : made) value /= peak;
    } else {
      made = shaped(Shape::sine, count, Random());  // a gap in the note; the levels silence it
    }
    result.keys.push_back(std::move(made));
    level_per_rms.push_back(power > 1e-18 ? peak / std::sqrt(power) : 0);
    if (cycle >= cycles) break;
    result.spacing.push_back(next - cycle);
    cycle = next;
  }

  for (std::size_t key = 0; key < result.spacing.size(); ++key) {
    for (int i = 0; i < result.spacing[key]; ++i) {
      const double scale = level_per_rms[key] +
                           (level_per_rms[key + 1] - level_per_rms[key]) * i / result.spacing[key];
      result.levels.push_back(scale *
                              std::sqrt(window.power(static_cast<double>(result.levels.size()))));
    }
  }
  result.levels.push_back(0);
  return result;
}

// Returns the longest stretch of a note that is loud and whose level hardly changes, as fractions
// of the note's length. This is the stretch to sustain: going to and fro in any other would make a
// plucked note swell again.
inline std::pair<double, double> steadiest(const std::vector<double>& levels) {
  constexpr double least_of_peak = 0.25, most_change = 1.5;  // -12 and 3.5 dB
  const std::size_t slices = std::min<std::size_t>(levels.size(), 100);
  std::vector<double> means(slices);
  for (std::size_t i = 0; i < slices; ++i) {
    const std::size_t from = i * levels.size() / slices, to = (i + 1) * levels.size() / slices;
    for (std::size_t at = from; at < to; ++at)
      means[i] += std::abs(levels[at]) / static_cast<double>(to - from);
  }
  const double floor = least_of_peak * peak_of(means);
  std::size_t start = 0, length = 0;
  for (std::size_t from = 0; from < slices; ++from) {
    double low = HUGE_VAL, high = 0;
    for (std::size_t to = from; to < slices; ++to) {
      low = std::min(low, means[to]), high = std::max(high, means[to]);
      if (low < floor || high > most_change * low) break;
      if (to + 1 - from > length) start = from, length = to + 1 - from;
    }
  }
  // From the middle of the first slice to the middle of the last.
  const auto share = [&](std::size_t slice) {
    return length == 0 ? 0 : (static_cast<double>(slice) + 0.5) / static_cast<double>(slices);
  };
  return {share(start), share(start + length - 1)};
}

}  // namespace orrery::spline
