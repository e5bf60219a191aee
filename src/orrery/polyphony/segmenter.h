// Cuts a recording at its onsets, and describes each segment as Kelly's Speechcutter does.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "orrery/spline/pitch.h"

namespace orrery::polyphony {

enum Feature { pitch, loudness, brightness, voicing, feature_count };

struct Segment {
  int start;
  int length;
  // MIDI, or 0 if unvoiced; dB from the loudest segment; MIDI of the RMS frequency; 0 to 1.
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
  // Of the sine that has this slope at this level, in cycles a sample.
  double frequency() const { return std::asin(std::min(std::sqrt(slope / level) / 2, 1.0)) / pi; }
};

inline double midi_of(double hertz) { return std::max(69 + 12 * std::log2(hertz / 440), 0.0); }

// A cut goes into the dip before a rise of 6 dB, or where the brightness changes threefold, as it
// does between a vowel and a hiss.
inline std::vector<int> find_cuts(const std::vector<double>& sound, double rate) {
  constexpr int shortest = 6;  // frames of 10 ms
  const int frame = std::max(static_cast<int>(rate / 100), 1);
  std::vector<Energy> frames;
  double loudest = -200;
  for (int start = 0; start + 2 * frame <= static_cast<int>(sound.size()); start += frame) {
    loudest = std::max(loudest, frames.emplace_back(sound, start, 2 * frame).decibels());
  }
  std::vector<int> cuts{0};
  for (int now = shortest, last = 0; now + shortest < static_cast<int>(frames.size()); ++now) {
    if (frames[now].decibels() < loudest - 45) continue;
    const auto quieter = [](const Energy& a, const Energy& b) { return a.level <= b.level; };
    const auto dip = std::min_element(frames.begin() + now - 5, frames.begin() + now, quieter);
    const bool rises = frames[now].decibels() > dip->decibels() + 6;
    const bool turns =
        std::abs(std::log(frames[now].frequency() / frames[now - 3].frequency())) > std::log(3);
    const int cut = rises ? static_cast<int>(dip - frames.begin()) + 1 : now;
    if ((rises || turns) && cut >= last + shortest) cuts.push_back((last = cut) * frame);
  }
  return cuts;
}

}  // namespace detail

// The segments cover the sound exactly. Silence has none, as it has no loudest to measure from.
inline std::vector<Segment> segment(const std::vector<double>& sound, double rate) {
  if (std::all_of(sound.begin(), sound.end(), [](double sample) { return sample == 0; })) return {};
  std::vector<int> cuts = detail::find_cuts(sound, rate);
  cuts.push_back(static_cast<int>(sound.size()));
  const spline::Repetition repetition(static_cast<int>(0.04 * rate));
  std::vector<Segment> segments;
  double loudest = -200;
  for (std::size_t i = 0; i + 1 < cuts.size(); ++i) {
    Segment made{cuts[i], cuts[i + 1] - cuts[i]};
    const detail::Energy energy(sound, made.start, made.length);
    loudest = std::max(loudest, made.features[loudness] = energy.decibels());
    made.features[brightness] = detail::midi_of(energy.frequency() * rate);

    // The pitch is that of the 40 ms around the segment's centre of weight.
    const double* samples = &sound[made.start];
    double weight = 1e-12;
    double moment = 0;
    for (int at = 0; at < made.length; ++at)
      weight += std::abs(samples[at]), moment += std::abs(samples[at]) * at;
    const int size = std::min(made.length, repetition.longest_frame());
    const int first =
        std::clamp(static_cast<int>(moment / weight) - size / 2, 0, made.length - size);
    const auto [period, clarity] = repetition.of(samples + first, size);
    made.features[voicing] = std::clamp(clarity, 0.0, 1.0);
    made.features[pitch] = clarity >= 0.6 ? detail::midi_of(rate / period) : 0;
    segments.push_back(made);
  }
  for (Segment& each : segments) each.features[loudness] -= loudest;
  return segments;
}

}  // namespace orrery::polyphony
