// The exact Fourier series of a spline cycle. Integrating by parts four times leaves only the
// jumps of its derivatives: the first two jump where the cycle wraps, the third at each knot.
//
//   F(h) = J1 / s² + J2 / s³ + (the sum over the knots t of J3(t) e^(-s t)) / s⁴,   s = 2 pi i h
//
// Here h is the harmonic's number, and Jn is the jump in the nth derivative.
#pragma once

#include <algorithm>
#include <array>
#include <complex>

#include "orrery/spline/bspline.h"

namespace orrery::spline {

class Harmonics {
 public:
  void set_count(int coefficients) {
    if (intervals_ == coefficients - 3) return;
    intervals_ = coefficients - 3;
    for (int bin = 0; bin <= intervals_ / 2; ++bin) {
      cosines_[bin] = std::cos(two_pi * bin / intervals_);
      sines_[bin] = std::sin(two_pi * bin / intervals_);
    }
  }

  // Calls put(h, F) for each harmonic h from 1 to `highest`. The cycle equals its mean plus the sum
  // of 2 Re(F e^(2 pi i h t)).
  template <class Put>
  void of(const Coefficients& cycle, int highest, Put put) const {
    const int count = count_of(cycle);
    std::array<double, max_coefficients> derivative;
    std::copy(cycle.begin(), cycle.end(), derivative.begin());
    std::array<double, 3> wrap_jump{};
    for (int order = 1; order <= 3; ++order) {
      for (int i = 0; i < count - order; ++i) {
        derivative[i] = (derivative[i + 1] - derivative[i]) * (4 - order) * intervals_ /
                        (knot(i + 4, count) - knot(i + order, count));
      }
      wrap_jump[order - 1] = derivative[0] - derivative[count - order - 1];
    }

    // The transform of the third derivative's jumps is periodic in h, so few bins are needed. Each
    // bin is summed by Clenshaw's recurrence.
    const int bins = std::min(highest, intervals_ / 2) + 1;
    Bins newer, older;
    std::fill_n(newer.begin(), bins, 0);
    std::fill_n(older.begin(), bins, 0);
    for (int j = intervals_ - 1; j > 0; --j) {
      const double jump = derivative[j] - derivative[j - 1];
      for (int bin = 0; bin < bins; ++bin) {
        const double next = jump + 2 * cosines_[bin] * newer[bin] - older[bin];
        older[bin] = newer[bin];
        newer[bin] = next;
      }
    }
    for (int h = 1, turn = 1 % intervals_; h <= highest;
         ++h, turn = turn + 1 == intervals_ ? 0 : turn + 1) {
      const int bin = std::min(turn, intervals_ - turn);
      const double real = wrap_jump[2] + newer[bin] * cosines_[bin] - older[bin];
      const double imaginary = newer[bin] * (bin == turn ? -sines_[bin] : sines_[bin]);
      const double per = 1 / (two_pi * h);
      put(h, std::complex(real * per * per - wrap_jump[0], (imaginary * per + wrap_jump[1]) * per) *
                 (per * per));
    }
  }

 private:
  using Bins = std::array<double, max_coefficients / 2>;
  int intervals_ = 0;
  Bins cosines_{};
  Bins sines_{};
};

}  // namespace orrery::spline
