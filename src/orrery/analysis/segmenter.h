// Cuts a recording at its onsets, and describes each segment as Kelly's Speechcutter does.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "orrery/analysis/onsets.h"
#include "orrery/analysis/pitch.h"

namespace orrery::analysis {

enum Feature { pitch, loudness, brightness, voicing, feature_count };

struct Segment {
  int start;
  int length;
  // Indexed by Feature. `pitch` is a MIDI pitch, or 0 if unvoiced. `loudness` is in dB relative to
  // the loudest segment. `brightness` is the RMS frequency as a MIDI pitch. `voicing` is 0 to 1.
  std::array<double, feature_count> features{};
};

namespace detail {

struct Energy {
  double level = 1e-12;  // mean square
  double slope = 1e-15;  // mean square of the differences

  Energy(const std::vector<double>& sound, int start, int length) {
    for (int i = std::max(start, 1); i < start + length; ++i) {
      level += sound[i] * sound[i] / length;
      slope += (sound[i] - sound[i - 1]) * (sound[i] - sound[i - 1]) / length;
    }
  }

  double decibels() const { return 10 * std::log10(level); }
  // The frequency, in cycles a sample, of a sine with the same ratio of slope to level.
  double frequency() const { return std::asin(std::min(std::sqrt(slope / level) / 2, 1.0)) / pi; }
};

inline double midi_of(double hertz) { return std::max(69 + 12 * std::log2(hertz / 440), 0.0); }

}  // namespace detail

// The segments cover the sound exactly. A silent sound has no segments, because loudness is
// measured relative to the loudest one.
inline std::vector<Segment> segment(const std::vector<double>& sound, double rate,
                                    const std::vector<Onset>& onsets, const Cutting& how) {
  if (detail::is_silent(sound)) return {};
  std::vector<int> cuts = pick_cuts(onsets, static_cast<int>(sound.size()), rate, how);
  cuts.push_back(static_cast<int>(sound.size()));
  const PeriodFinder finder(static_cast<int>(0.04 * rate));
  std::vector<Segment> segments;
  double loudest = -200;
  for (std::size_t i = 0; i + 1 < cuts.size(); ++i) {
    Segment made{cuts[i], cuts[i + 1] - cuts[i]};
    const detail::Energy energy(sound, made.start, made.length);
    loudest = std::max(loudest, made.features[loudness] = energy.decibels());
    made.features[brightness] = detail::midi_of(energy.frequency() * rate);

    // The pitch is measured over the 40 ms around the centroid of the segment's amplitude.
    const double* samples = &sound[made.start];
    double weight = 1e-12;
    double moment = 0;
    for (int at = 0; at < made.length; ++at)
      weight += std::abs(samples[at]), moment += std::abs(samples[at]) * at;
    const int size = std::min(made.length, finder.longest_frame());
    const int first =
        std::clamp(static_cast<int>(moment / weight) - size / 2, 0, made.length - size);
    const auto [period, clarity] = finder.of(samples + first, size);
    made.features[voicing] = std::clamp(clarity, 0.0, 1.0);
    made.features[pitch] = clarity >= 0.6 ? detail::midi_of(rate / period) : 0;
    segments.push_back(made);
  }
  for (Segment& each : segments) each.features[loudness] -= loudest;
  return segments;
}

inline std::vector<Segment> segment(const std::vector<double>& sound, double rate) {
  return segment(sound, rate, find_onsets(sound, rate), {});
}

}  // namespace orrery::analysis
