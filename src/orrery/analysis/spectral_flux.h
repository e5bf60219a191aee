// Finds onsets as rises in the spectrum, by SuperFlux: Böck and Widmer, "Maximum Filter Vibrato
// Suppression for Onset Detection". Levels are relative to the recording's own peak.
//
//   flux[n] = the sum over the bands of max(level[n] - reference[n], 0)
//
// Here n is the frame. A band's reference is the greatest recent level in that band and its two
// neighbours: see spectral_flux().
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <deque>
#include <numeric>
#include <vector>

#include "orrery/analysis/fft.h"
#include "orrery/numbers.h"

namespace orrery::analysis {

struct Onset {
  int sample;
  double strength;  // 1 is just enough to make a cut at the default sensitivity
};

namespace detail {

// The logarithm of the level in triangular bands, 24 to the octave, of one frame of 46 ms.
class BandLevels {
 public:
  BandLevels(double rate, double peak)
      : length_(static_cast<int>(rate * 2048 / 44100)),
        size_(1 << static_cast<int>(std::ceil(std::log2(length_)))),
        fft_(size_ / 2, false),
        window_(length_),
        frame_(size_),
        spectrum_(size_ / 2),
        sizes_(size_ / 2) {
    for (int i = 0; i < length_; ++i)
      window_[i] = static_cast<float>((1 - std::cos(two_pi * i / length_)) * 1024 / length_ / peak);
    for (double hertz = 27.5; hertz < std::min(17000.0, 0.47 * rate);
         hertz *= std::exp2(1 / 24.0)) {
      const auto bin = static_cast<int>(std::lround(hertz / rate * size_));
      if (centres_.empty() || bin > centres_.back()) centres_.push_back(bin);
    }
  }

  std::vector<float> around(const std::vector<double>& sound, int centre) {
    for (int i = 0, at = centre - length_ / 2; i < length_; ++i, ++at)
      frame_[i] = at >= 0 && at < static_cast<int>(sound.size())
                      ? static_cast<float>(window_[i] * sound[at])
                      : 0;
    fft_.transform_real(frame_.data(), spectrum_.data());
    for (std::size_t bin = 1; bin < sizes_.size(); ++bin)
      sizes_[bin] = std::hypot(spectrum_[bin].real(), spectrum_[bin].imag());
    std::vector<float> levels;
    for (std::size_t band = 1; band + 1 < centres_.size(); ++band) {
      const int low = centres_[band - 1], middle = centres_[band], high = centres_[band + 1];
      float sum = 0;
      for (int bin = low + 1; bin < high; ++bin)
        sum += sizes_[bin] * static_cast<float>(bin < middle ? bin - low : high - bin) /
               static_cast<float>(bin < middle ? middle - low : high - middle);
      levels.push_back(std::log10(1 + sum));
    }
    return levels;
  }

 private:
  int length_, size_;
  Fft<float> fft_;
  std::vector<float> window_, frame_;
  std::vector<std::complex<float>> spectrum_;
  std::vector<float> sizes_;
  std::vector<int> centres_;  // bins
};

// SuperFlux compares each band with the maximum of itself and its two neighbours, two frames
// earlier, so that vibrato does not count as a rise. This version also takes the maximum over the
// frames before that one, so that steady noise does not count either.
inline std::vector<double> spectral_flux(const std::vector<double>& sound, double rate, int hop) {
  constexpr int memory = 10;  // in hops; about the length of one frame
  // The older frames may raise a band's reference by at most this much.
  constexpr float six_decibels = 0.3F;
  const auto [low, high] = std::minmax_element(sound.begin(), sound.end());
  BandLevels bands(rate, std::max(-*low, *high));
  std::deque<std::vector<float>> earlier(memory,
                                         bands.around(sound, -2 * hop));  // the oldest first
  std::vector<double> flux(sound.size() / hop);
  for (int frame = 0; frame < static_cast<int>(flux.size()); ++frame) {
    const std::vector<float> levels = bands.around(sound, frame * hop);
    std::vector<float> widened(levels.size());
    for (std::size_t band = 0; band < levels.size(); ++band) {
      float most = 0;
      for (int before = 0; before + 1 < memory; ++before)
        most = std::max(most, earlier[before][band]);
      most = std::min(most, earlier[memory - 2][band] + six_decibels);
      flux[frame] += std::max(levels[band] - most, 0.0F);
      widened[band] = std::max(
          {levels[band - (band > 0)], levels[band], levels[band + (band + 1 < levels.size())]});
    }
    earlier.pop_front();
    earlier.push_back(std::move(widened));
  }
  return flux;
}

// Returns the peaks of the flux that are the highest within 30 ms either way. A peak's strength
// measures how far it stands above the local mean.
inline std::vector<Onset> flux_peaks(const std::vector<double>& sound, double rate) {
  constexpr int reach = 6, mean_before = 20, mean_after = 14;  // frames of 5 ms
  constexpr double threshold = 1.1;
  const auto hop = static_cast<int>(rate / 200);
  const std::vector<double> flux = spectral_flux(sound, rate, hop);
  const auto count = static_cast<int>(flux.size());
  const auto at = [&](int frame) { return flux.begin() + std::clamp(frame, 0, count); };
  std::vector<Onset> peaks;
  for (int frame = 0; frame < count; ++frame) {
    if (std::max_element(at(frame - reach), at(frame + reach + 1)) != at(frame)) continue;
    const double mean = std::accumulate(at(frame - mean_before), at(frame + mean_after + 1), 0.0) /
                        (mean_before + mean_after + 1);
    peaks.push_back({frame * hop, flux[frame] / (mean + threshold)});
  }
  return peaks;
}

}  // namespace detail
}  // namespace orrery::analysis
