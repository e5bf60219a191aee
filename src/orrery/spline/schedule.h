// The spacing of the keys (see key_maker.h), and the meta-spline. The meta-spline is the curve that
// each coefficient follows from key to key, and so it gives the cycles between the keys.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

namespace orrery::spline {

struct Spacing {
  enum class Kind { listed, fibonacci, squares };
  static constexpr int max_cycles = 1 << 24;

  Kind kind = Kind::listed;
  std::vector<int> cycles{20};  // cycles from each key to the next; the last value repeats

  // A floor on the spacing in the long run, for judging how much work a sound is.
  double least() const {
    return kind == Kind::listed ? *std::min_element(cycles.begin(), cycles.end()) : 1;
  }

  // Returns the number of cycles from this key to the next.
  double after(std::int64_t key) const {
    if (kind == Kind::listed)
      return cycles[std::min(key, static_cast<std::int64_t>(cycles.size()) - 1)];
    const double n = static_cast<double>(std::min<std::int64_t>(key, max_cycles)) + 1;
    if (kind == Kind::squares) return std::min<double>(n * n, max_cycles);
    const double golden = (1 + std::sqrt(5.0)) / 2;
    return std::min<double>(std::round(std::pow(golden, std::min(n, 40.0)) / std::sqrt(5.0)),
                            max_cycles);
  }
};

enum class Meta { linear, cubic };

// Returns four weights, for the point a fraction u of the way from the left key to the right key.
// They apply to the left key, the right key, and each key's slope per segment. For a cubic they are
// the Hermite basis. `Real` is a number or a vector.
template <class Real>
ORRERY_KERNEL inline std::array<Real, 4> meta_weights(Meta meta, const Real& u) {
  const Real rest = 1 - u;
  if (meta == Meta::linear) return {rest, u, Real{}, Real{}};
  const Real right = u * u * (3 - 2 * u);
  return {1 - right, right, u * rest * rest, -u * u * rest};
}

}  // namespace orrery::spline
