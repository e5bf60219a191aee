// A band-limited cycle, stored as a table that is read by cubic B-spline interpolation. For its
// cost, that interpolator has the weakest spectral images. It also dulls the high harmonics, so the
// table boosts them beforehand.
//
//   table = inverse FFT of F(h) / sinc⁴(h / size), for h up to the band's harmonics
//
// F(h) is the cycle's Fourier coefficient for harmonic h (see harmonics.h).
#pragma once

#include <algorithm>
#include <array>
#include <complex>
#include <vector>

#include "orrery/analysis/fft.h"
#include "orrery/simd.h"
#include "orrery/spline/harmonics.h"

namespace orrery::spline {

// A band is a table's number of harmonics, and the table size that those harmonics need.
struct Band {
  static constexpr int max_harmonics = 1023;
  static constexpr int min_bits = 6;
  static constexpr int max_bits = 12;

  int harmonics = 0;
  int bits = min_bits;  // log2 of the table's size

  // A speed is a fundamental frequency, and a top is the highest frequency allowed for a harmonic.
  // Both are in cycles a sample. ceiling() is the highest top: 21.6 kHz at a rate of 44.1 kHz.
  static double ceiling(double rate) { return std::min(0.49, 30000 / rate); }
  bool aliases(double speed, double top) const { return harmonics * speed > top; }
  bool is_dull(double speed, double top) const {
    return harmonics < max_harmonics && (harmonics + 1) * speed < (harmonics == 0 ? 1 : 0.72) * top;
  }

  static Band at(double speed, double top, int coefficients) {
    const double fitting = std::clamp<double>(0.85 * top / std::max(speed, 1e-9), 1, max_harmonics);
    return of(speed > top ? 0 : static_cast<int>(fitting), coefficients);
  }

  static Band of(int harmonics, int coefficients) {
    Band band{harmonics};
    // Sixteen points in each period of a strong harmonic keep its images under -90 dB. The higher
    // harmonics are weak, and need fewer points.
    const int points =
        std::max(5 * band.harmonics, 16 * std::min(band.harmonics, coefficients / 2));
    while (band.bits < max_bits && 1 << band.bits < points) ++band.bits;
    return band;
  }
};

// A table has one extra point before the cycle and two after, so that a read never wraps. In the
// templates below, `Points` is a Table or a pointer to as many points as the band needs.
using Table = std::array<float, (1 << Band::max_bits) + 3>;

template <class Points>
void close_ends(Points& table, int bits) {
  const int size = 1 << bits;
  table[0] = table[size];
  table[size + 1] = table[1];
  table[size + 2] = table[2];
}

namespace detail {

// The weights of a cubic B-spline's four points, a share `t` of the way between the middle two.
template <class Vector>
ORRERY_KERNEL inline void set_cubic_weights(const Vector& t, Vector (&weights)[4]) {
  const Vector s = 1 - t;
  weights[0] = s * s * s * (1.0F / 6);
  weights[3] = t * t * t * (1.0F / 6);
  weights[1] = 2.0F / 3 - t * t + 3 * weights[3];
  weights[2] = 1 - weights[0] - weights[1] - weights[3];
}

}  // namespace detail

// The interpolation indices and weights for four phases, where 2^32 is one cycle. They can be used
// to read any number of tables of the same size.
class Taps {
 public:
  ORRERY_KERNEL Taps(const simd::Counts4& phases, int bits) : first_(phases >> (32 - bits)) {
    const auto fraction = simd::same_bits<simd::Ints4>(phases << bits >> 8);
    detail::set_cubic_weights(__builtin_convertvector(fraction, simd::Floats4) * 0x1p-24F,
                              weights_);
  }

  template <class Points>
  ORRERY_KERNEL simd::Floats4 read(const Points& table) const {
    using simd::Floats4;
    const auto a = simd::load<Floats4>(&table[first_[0]]),
               b = simd::load<Floats4>(&table[first_[1]]);
    const auto c = simd::load<Floats4>(&table[first_[2]]),
               d = simd::load<Floats4>(&table[first_[3]]);
    const Floats4 ab_low{a[0], b[0], a[1], b[1]}, ab_high{a[2], b[2], a[3], b[3]};
    const Floats4 cd_low{c[0], d[0], c[1], d[1]}, cd_high{c[2], d[2], c[3], d[3]};
    return (weights_[0] * Floats4{ab_low[0], ab_low[1], cd_low[0], cd_low[1]} +
            weights_[1] * Floats4{ab_low[2], ab_low[3], cd_low[2], cd_low[3]}) +
           (weights_[2] * Floats4{ab_high[0], ab_high[1], cd_high[0], cd_high[1]} +
            weights_[3] * Floats4{ab_high[2], ab_high[3], cd_high[2], cd_high[3]});
  }

 private:
  simd::Counts4 first_;
  simd::Floats4 weights_[4];
};

namespace detail {

// Taps for eight phases, with bit-identical results. It is quicker only on a processor with 32-byte
// vectors.
class WideTaps {
 public:
  ORRERY_KERNEL WideTaps(const std::uint32_t* phases, int bits)
      : phases_(phases), shift_(32 - bits) {
    const auto fraction =
        simd::same_bits<simd::Ints>(simd::load<simd::HalfWords>(phases) << bits >> 8);
    detail::set_cubic_weights(__builtin_convertvector(fraction, simd::Floats) * 0x1p-24F, weights_);
  }

  ORRERY_KERNEL simd::Floats read(const float* table) const {
    using simd::Floats;
    const auto points = [&](int i) ORRERY_KERNEL {
      return simd::detail::joined(simd::load<simd::Floats4>(table + (phases_[i] >> shift_)),
                                  simd::load<simd::Floats4>(table + (phases_[i + 4] >> shift_)));
    };
    const Floats a = points(0), b = points(1), c = points(2), d = points(3);
    const Floats ab_low = simd::detail::shuffled<0, 8, 1, 9>(a, b),
                 ab_high = simd::detail::shuffled<2, 10, 3, 11>(a, b);
    const Floats cd_low = simd::detail::shuffled<0, 8, 1, 9>(c, d),
                 cd_high = simd::detail::shuffled<2, 10, 3, 11>(c, d);
    return (weights_[0] * simd::detail::shuffled<0, 1, 8, 9>(ab_low, cd_low) +
            weights_[1] * simd::detail::shuffled<2, 3, 10, 11>(ab_low, cd_low)) +
           (weights_[2] * simd::detail::shuffled<0, 1, 8, 9>(ab_high, cd_high) +
            weights_[3] * simd::detail::shuffled<2, 3, 10, 11>(ab_high, cd_high));
  }

 private:
  const std::uint32_t* phases_;
  int shift_;
  simd::Floats weights_[4];
};

}  // namespace detail

// Construct a TableMaker outside the audio thread. After construction it never allocates.
class TableMaker {
 public:
  TableMaker() : plans_(&plans()) {}

  void set_count(int coefficients) { harmonics_.set_count(coefficients); }

  // Makes two tables at once, as the real and imaginary parts of one transform. Neither has DC.
  template <class Points>
  void make(const Coefficients& first, const Coefficients& second, const Band& band,
            Points& first_table, Points& second_table) {
    const int size = 1 << band.bits;
    std::fill_n(spectrum_.begin(), size, 0);
    const auto add = [&](bool imaginary) {
      return [&, imaginary](int h, std::complex<double> exact) {
        const auto value =
            std::complex<float>(exact) * plans_->boost[h << (Band::max_bits - band.bits)];
        spectrum_[h] += imaginary ? std::complex(-value.imag(), value.real()) : value;
        spectrum_[size - h] +=
            imaginary ? std::complex(value.imag(), value.real()) : std::conj(value);
      };
    };
    harmonics_.of(first, band.harmonics, add(false));
    if (peak_of(second) > 0) harmonics_.of(second, band.harmonics, add(true));
    plans_->transforms[band.bits - Band::min_bits].transform(spectrum_.data(), wave_.data());
    for (int i = 0; i < size; ++i) {
      first_table[i + 1] = wave_[i].real();
      second_table[i + 1] = wave_[i].imag();
    }
    close_ends(first_table, band.bits);
    close_ends(second_table, band.bits);
  }

 private:
  static constexpr int max_size = 1 << Band::max_bits;

  struct Plans {
    std::vector<analysis::Fft<float>> transforms;
    std::array<float, max_size / 4 + 1> boost{};  // 1 / sinc^4, by harmonic of the largest table

    Plans() {
      for (int bits = Band::min_bits; bits <= Band::max_bits; ++bits)
        transforms.emplace_back(1 << bits, true);
      for (int h = 1; h <= max_size / 4; ++h) {
        boost[h] = static_cast<float>(std::pow(pi * h / max_size / std::sin(pi * h / max_size), 4));
      }
    }
  };

  static const Plans& plans() {
    static const Plans shared;
    return shared;
  }

  const Plans* plans_;
  Harmonics harmonics_;
  std::array<std::complex<float>, max_size> spectrum_;
  std::array<std::complex<float>, max_size> wave_;
};

}  // namespace orrery::spline
