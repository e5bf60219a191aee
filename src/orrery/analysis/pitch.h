// The pitch of a recorded note, by McLeod and Wyvill's normalised square difference function:
//
//   NSDF(lag) = 2 sum of x[i] x[i + lag] / sum of (x[i]² + x[i + lag]²)
//
// The method looks for the period, so a weak or missing fundamental makes no difference.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>
#include <optional>
#include <vector>

#include "orrery/analysis/fft.h"
#include "orrery/error.h"
#include "orrery/numbers.h"

namespace orrery::analysis {

constexpr double lowest_pitch = 25;
constexpr double highest_pitch = 5000;

struct Period {
  double samples = 0;
  double clarity = 0;  // 1 if the sound repeats exactly
};

namespace detail {

// Returns the NSDF for lags up to half the frame. The autocorrelation is computed as the Fourier
// transform of the power spectrum.
inline std::vector<double> nsdf(const double* frame, int size, const Fft<double>& fft,
                                int fft_size) {
  const double mean = std::accumulate(frame, frame + size, 0.0) / size;
  std::vector<std::complex<double>> wave(fft_size), spectrum(fft_size);
  double energy = 0;
  for (int i = 0; i < size; ++i) energy += 2 * std::norm(wave[i] = frame[i] - mean);
  fft.transform(wave.data(), spectrum.data());
  for (auto& bin : spectrum) bin = std::norm(bin);
  fft.transform(spectrum.data(), wave.data());
  std::vector<double> result(size / 2);
  for (int lag = 0; lag < size / 2; ++lag) {
    result[lag] = energy > 1e-12 ? 2 * wave[lag].real() / fft_size / energy : 0;
    energy -= std::pow(frame[lag] - mean, 2) + std::pow(frame[size - 1 - lag] - mean, 2);
  }
  return result;
}

// Returns the curve's height between two samples, by windowed sinc interpolation. A parabola would
// underestimate the peaks of a bright, high note.
inline double sinc_interpolated(const std::vector<double>& curve, double lag) {
  constexpr int reach = 8;
  double height = 0;
  for (int i = static_cast<int>(lag) - reach + 1; i <= static_cast<int>(lag) + reach; ++i) {
    const double x = pi * (lag - i);
    const double window = std::pow(std::cos(x / (2 * reach)), 2);
    height += curve[std::min<std::size_t>(std::abs(i), curve.size() - 1)] * window *
              (x == 0 ? 1 : std::sin(x) / x);
  }
  return height;
}

inline Period period_of(const std::vector<double>& curve) {
  struct Peak {
    double lag, height;
  };
  std::vector<Peak> peaks;
  double best = 0;
  const auto dip = std::find_if(curve.begin(), curve.end(), [](double value) { return value < 0; });
  for (std::size_t lag = std::max<std::size_t>(dip - curve.begin(), 1); lag + 1 < curve.size();
       ++lag) {
    const double left = curve[lag - 1], middle = curve[lag], right = curve[lag + 1];
    if (middle <= left || middle < right) continue;
    const double shift = (left - right) / (2 * (left - 2 * middle + right));
    const double top = static_cast<double>(lag) + shift;
    peaks.push_back({top, middle > 0.5 ? sinc_interpolated(curve, top) : middle});
    best = std::max(best, peaks.back().height);
  }
  if (best <= 0) return {};
  const auto strong = [&](const Peak& peak) { return peak.height > 0.95 * best; };
  double period = std::find_if(peaks.begin(), peaks.end(), strong)->lag;
  // The peaks at multiples of a short period measure that period more precisely.
  for (const Peak& peak : peaks) {
    const double turns = std::round(peak.lag / period);
    if (strong(peak) && std::abs(peak.lag / period - turns) < 0.05) period = peak.lag / turns;
  }
  return {period, best};
}

}  // namespace detail

class PeriodFinder {
 public:
  explicit PeriodFinder(int longest_frame)
      : longest_frame_(longest_frame), fft_(fft_size(), false) {}

  int longest_frame() const { return longest_frame_; }
  Period of(const double* frame, int size) const {
    return detail::period_of(detail::nsdf(frame, size, fft_, fft_size()));
  }

 private:
  // The frame is padded with zeros, so that the FFT's circular wrap-around does not affect any lag
  // that is used.
  int fft_size() const {
    int size = 4;
    while (size < longest_frame_ * 3 / 2) size *= 2;
    return size;
  }

  int longest_frame_;
  Fft<double> fft_;
};

namespace detail {

// Returns the median period of frames spread through the first `length` samples. Returns nothing if
// too few of the frames agree.
inline std::optional<double> steady_period(const std::vector<double>& sound, int length,
                                           const PeriodFinder& finder) {
  constexpr int frames = 9;
  const int size = finder.longest_frame();
  std::vector<double> periods;
  for (int frame = 1; frame <= frames; ++frame) {
    // The frames lie closer together near the start, where a plucked note is strongest.
    const auto start =
        static_cast<int>(std::max(length - size, 0) * std::pow(frame / (frames + 1.0), 2));
    const Period period = finder.of(&sound[start], size);
    if (period.clarity >= 0.85) periods.push_back(period.samples);
  }
  std::sort(periods.begin(), periods.end());
  const double median = periods.empty() ? 0 : periods[periods.size() / 2];
  const auto agreeing = std::count_if(periods.begin(), periods.end(), [&](double period) {
    return std::abs(period / median - 1) < 0.06;
  });
  return agreeing >= frames / 2 ? std::optional(median) : std::nullopt;
}

// Whether what follows this point is 15 dB weaker than what comes before it.
inline bool has_died_away(const std::vector<double>& sound, int at) {
  const auto power = [&](auto first, auto last) {
    return std::inner_product(first, last, first, 0.0) / static_cast<double>(last - first);
  };
  return power(sound.begin() + at, sound.end()) < 0.03 * power(sound.begin(), sound.begin() + at);
}

}  // namespace detail

// Returns the pitch in Hz. A high note may die away long before its recording ends, and may be
// weaker than the knock of its hammer. So if the whole sound has no pitch, the first half is tried,
// then the first quarter, and so on. If that fails, the search is repeated on the differences
// between samples, which favour high frequencies.
inline double find_pitch(std::vector<double> sound, double rate) {
  const auto whole_length = static_cast<int>(sound.size());
  const PeriodFinder finder(std::min(whole_length, static_cast<int>(2.05 * rate / lowest_pitch)));
  for (int attempt = 0; attempt < 2; ++attempt) {
    for (int length = whole_length; length >= std::max(finder.longest_frame(), 1); length /= 2) {
      if (length < whole_length && !detail::has_died_away(sound, length)) continue;
      const auto period = detail::steady_period(sound, length, finder);
      if (period && rate / *period <= 1.01 * highest_pitch) return rate / *period;
    }
    std::adjacent_difference(sound.begin(), sound.end(), sound.begin());
  }
  refuse("found no steady pitch from ", lowest_pitch, " to ", highest_pitch,
         " Hz (if it has one, give it in Hz after the name)");
}

}  // namespace orrery::analysis
