// Finds onsets as steps from one steady pitch to another, after Collins, "Using a Pitch Detector
// for Onset Detection". Other methods miss slurred notes: a slur has no attack, and a low slur
// hardly changes the spectrum.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "orrery/analysis/pitch.h"
#include "orrery/analysis/spectral_flux.h"

namespace orrery::analysis::detail {

// Returns the pitch in semitones every 10 ms, or NaN where the sound is not periodic. For speed,
// the sound is first downsampled to about 8 kHz. Sets `hop` to the number of samples of `sound`
// from one pitch to the next.
inline std::vector<double> pitch_track(const std::vector<double>& sound, double rate, int& hop) {
  const int factor = std::max(static_cast<int>(rate / 8000), 1);
  std::vector<double> slow(sound.size() / factor);
  for (std::size_t i = 1; i + 1 < slow.size(); ++i) {
    const double* centre = &sound[i * factor];
    for (int k = 1 - factor; k < factor; ++k)
      slow[i] += centre[k] * (factor - std::abs(k)) / (factor * factor);
  }
  const auto step = static_cast<int>(rate / factor / 100);
  const PeriodFinder finder(4 * step);
  std::vector<double> pitches(slow.size() / step, NAN);
  for (int frame = 2; frame + 2 < static_cast<int>(pitches.size()); ++frame) {
    const auto [period, clarity] =
        finder.of(slow.data() + std::ptrdiff_t{frame - 2} * step, 4 * step);
    if (clarity > 0.9) pitches[frame] = -12 * std::log2(period);
  }
  hop = step * factor;
  return pitches;
}

// Compares the mean pitch of the 80 ms on either side of a 60 ms gap. Steps of an octave or more
// are ignored, because they are too often the pitch tracker's own errors.
inline std::vector<Onset> pitch_steps(const std::vector<double>& sound, double rate) {
  constexpr int gap = 3, span = 8;
  int hop = 0;
  const std::vector<double> pitches = pitch_track(sound, rate, hop);
  const auto count = static_cast<int>(pitches.size());
  std::vector<double> strengths(count);
  for (int frame = gap + span; frame + gap + span < count; ++frame) {
    double step = 0, spread = 0;
    for (const int side : {-1, 1}) {
      const auto first = pitches.begin() + frame + (side < 0 ? 1 - gap - span : gap);
      const auto [low, high] = std::minmax_element(first, first + span);
      step += side * std::accumulate(first, first + span, 0.0) / span;
      spread += *high - *low;
    }
    if (std::abs(step) < 11.5) strengths[frame] = std::abs(step) / (0.6 + 0.2 * spread);
  }
  std::vector<Onset> steps;
  for (auto at = strengths.begin(); at != strengths.end();) {
    const auto end =
        std::find_if(at, strengths.end(), [least = 0.25](double each) { return each < least; });
    if (end == at) {
      ++at;
      continue;
    }
    double sum = 0, moment = 0;
    const double most = *std::max_element(at, end);
    for (; at != end; ++at) {
      if (*at > 0.7 * most) sum += *at, moment += *at * static_cast<double>(at - strengths.begin());
    }
    steps.push_back({static_cast<int>(moment / sum * hop), most});
  }
  return steps;
}

}  // namespace orrery::analysis::detail
