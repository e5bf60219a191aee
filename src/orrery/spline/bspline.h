// One cycle as a cubic B-spline on [0, 1], with the clamped uniform knots of Klassen and Lanthier:
//
//   f(t) = the sum of c[i] B_i(t),   knots 0, 0, 0, 0, 1/k, 2/k, ..., 1, 1, 1, 1,   k = count - 3
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "orrery/numbers.h"
#include "orrery/random.h"

namespace orrery::spline {

constexpr int min_coefficients = 4;
constexpr int max_coefficients = 512;

// The B-spline coefficients of one cycle of a waveform. The first and the last are 0.
using Coefficients = std::vector<double>;

inline int count_of(const Coefficients& cycle) { return static_cast<int>(cycle.size()); }

inline double peak_of(const Coefficients& cycle) {
  double peak = 0;
  for (const double value : cycle) peak = std::max(peak, std::abs(value));
  return peak;
}

// Returns a knot's position, measured in subintervals. A cycle has count - 3 subintervals.
inline double knot(int index, int count) { return std::clamp(index - 3, 0, count - 3); }

// De Boor's algorithm. Calls coefficient(i) only for the four coefficients that affect t.
template <class Coefficient>
double evaluate(int count, double t, Coefficient coefficient) {
  const double x = t * (count - 3);
  const int first = std::clamp(static_cast<int>(x), 0, count - 4);
  std::array<double, 4> points{};
  for (int i = 0; i < 4; ++i) points[i] = coefficient(first + i);
  for (int level = 1; level <= 3; ++level) {
    for (int i = 3; i >= level; --i) {
      const double left = knot(first + i, count);
      const double share = (x - left) / (knot(first + i + 4 - level, count) - left);
      points[i] = points[i - 1] + share * (points[i] - points[i - 1]);
    }
  }
  return points[3];
}

inline double evaluate(const Coefficients& cycle, double t) {
  return evaluate(count_of(cycle), t, [&](int i) { return cycle[i]; });
}

// Returns the spline through wave(t) at the paper's points: the inner knots, and the midpoints of
// the two outer subintervals. With only one subinterval those midpoints coincide, so the points
// t = 1/3 and t = 2/3 are used.
template <class Wave>
Coefficients interpolate(int count, Wave wave) {
  const int intervals = count - 3;
  const double outer = intervals == 1 ? 1.0 / 3 : 0.5;
  // Row i has the weights of coefficients i - 2 to i + 2, then the value. The matrix is totally
  // positive, so Gaussian elimination needs no pivoting.
  std::vector<std::array<double, 6>> rows(count, {0, 0, 1, 0, 0, 0});
  for (int i = 1; i < count - 1; ++i) {
    const double t = (i == 1 ? outer : i == count - 2 ? intervals - outer : i - 1) / intervals;
    for (int column = 0; column < 5; ++column) {
      rows[i][column] = evaluate(count, t, [&](int j) { return j == i + column - 2 ? 1.0 : 0.0; });
    }
    rows[i][5] = wave(t);
  }
  for (int i = 0; i < count; ++i) {
    for (int down = 1; down <= 2 && i + down < count; ++down) {
      const double factor = rows[i + down][2 - down] / rows[i][2];
      for (int column = 2; column < 5; ++column)
        rows[i + down][column - down] -= factor * rows[i][column];
      rows[i + down][5] -= factor * rows[i][5];
    }
  }
  Coefficients cycle(count + 1);
  for (int i = count - 2; i > 0; --i) {
    cycle[i] = (rows[i][5] - rows[i][3] * cycle[i + 1] - rows[i][4] * cycle[i + 2]) / rows[i][2];
  }
  cycle.pop_back();
  return cycle;
}

// Fits a spline to the samples of exactly one cycle.
inline Coefficients fit(int count, const std::vector<double>& samples) {
  const auto length = static_cast<int>(samples.size());
  return interpolate(count, [&](double t) {
    const auto at = static_cast<int>(t * length);
    return samples[at] + (t * length - at) * (samples[(at + 1) % length] - samples[at]);
  });
}

// Like fit(), but first rotates the cycle to start at a zero crossing, because a spline's ends are
// 0. A crossing at the start of the samples is used if there is one, and otherwise the nearest
// rising crossing. A cycle that never crosses zero has its mean subtracted first.
inline Coefficients fit_from_crossing(int count, std::vector<double> samples) {
  const auto length = static_cast<int>(samples.size());
  if (const auto [low, high] = std::minmax_element(samples.begin(), samples.end());
      *low > 0 || *high < 0) {
    const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / length;
    for (double& sample : samples) sample -= mean;
  }
  const auto value_at = [&](double place) {  // Lagrange's cubic
    const double t = place - std::floor(place);
    const auto y = [&](int offset) {
      return samples[wrap(static_cast<int>(std::floor(place)) + offset, length)];
    };
    return t * (t - 1) * ((t + 1) * y(2) - (t - 2) * y(-1)) / 6 +
           (t + 1) * (t - 2) * ((t - 1) * y(0) - t * y(1)) / 2;
  };
  double start = 0, least_cost = HUGE_VAL;
  for (int at = -length / 2; at <= length / 2; ++at) {
    const double here = samples[wrap(at, length)], next = samples[wrap(at + 1, length)];
    const double cost = std::abs(at) + (next <= here && std::abs(at) > 0.02 * length ? length : 0);
    if ((here == 0 || here * next < 0) && cost < least_cost) least_cost = cost, start = at;
  }
  // Refines the crossing to a fraction of a sample, by bisection.
  for (int halving = 1; halving <= 30 && value_at(start) != 0; ++halving) {
    if (const double further = start + std::ldexp(1, -halving);
        value_at(further) * value_at(start) > 0)
      start = further;
  }
  return interpolate(count, [&](double t) { return value_at(start + t * length); });
}

enum class Shape { sine, saw, square, triangle, noise };

inline Coefficients shaped(Shape shape, int count, Random random) {
  if (shape == Shape::sine)
    return interpolate(count, [](double t) { return std::sin(two_pi * t); });
  // Shapes with corners are sampled at the control points, as interpolating them would ring.
  Coefficients cycle(count);
  for (int i = 1; i < count - 1; ++i) {
    const double t =
        (knot(i + 1, count) + knot(i + 2, count) + knot(i + 3, count)) / (3 * (count - 3));
    const double side = t < 0.5 ? 1 : t > 0.5 ? -1 : 0;
    cycle[i] = shape == Shape::saw        ? 1 - 2 * t
               : shape == Shape::square   ? side
               : shape == Shape::triangle ? side * (1 - std::abs(4 * std::abs(t - 0.5) - 1))
                                          : random.between(-1, 1);
  }
  return cycle;
}

}  // namespace orrery::spline
