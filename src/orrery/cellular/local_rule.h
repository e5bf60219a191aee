// Klassen and Lanthier's local rules on real numbers, with the random mutation of their section 6:
//
//   x'[i] = (left x[i-1] + centre x[i] + right x[i+1]) / divisor + perturbation,
//
// except that, with probability epsilon, x'[i] = x[i].
#pragma once

#include <vector>

#include "orrery/numbers.h"
#include "orrery/random.h"

namespace orrery::cellular {

// A weighted sum of a value and its two neighbours.
struct Stencil {
  double left = 0;
  double centre = 1;
  double right = 0;
  double divisor = 1;

  double operator()(double before, double here, double after) const {
    return (left * before + centre * here + right * after) / divisor;
  }
  bool operator==(const Stencil& other) const {
    return left == other.left && centre == other.centre && right == other.right &&
           divisor == other.divisor;
  }
};

constexpr Stencil unchanged{};
constexpr Stencil tau{0, 1, 1};
constexpr Stencil gamma{1, 1, 1, 3};
constexpr Stencil delta_ahead{0, -1, 1};
constexpr Stencil delta_behind{-1, 1, 0};
constexpr Stencil average_ahead{0, 1, 1, 2};
constexpr Stencil average_behind{1, 1, 0, 2};

struct Mutation {
  double epsilon = 0;  // the chance that a value stays as it is
  double perturbation = 0;
  bool constant = false;  // add the perturbation itself, not a random value of up to that size

  double operator()(double old, double updated, Random& random) const {
    if (epsilon > 0 && random.chance(epsilon)) return old;
    if (perturbation == 0) return updated;
    return updated + (constant ? perturbation : random.between(-perturbation, perturbation));
  }
};

struct ListRule {
  Stencil stencil = delta_ahead;
  Mutation mutation;
  double modulus = 0;  // 0 for none
  bool wraps = false;  // otherwise the ends, which lack a neighbour, are dropped

  std::vector<double> operator()(const std::vector<double>& list, Random& random) const {
    const auto size = static_cast<int>(list.size());
    std::vector<double> result;
    for (int i = !wraps && stencil.left != 0; i < size - (!wraps && stencil.right != 0); ++i) {
      const double updated = stencil(list[wrap(i - 1, size)], list[i], list[wrap(i + 1, size)]);
      const double value = finite_or_zero(mutation(list[i], updated, random));
      result.push_back(modulus > 0 ? floored_remainder(value, modulus) : value);
    }
    return result;
  }
};

}  // namespace orrery::cellular
