// A seeded random number generator that gives the same stream on every platform (SplitMix64).
#pragma once

#include <cstdint>
#include <numeric>

namespace orrery {

// Scatters the bits of a word; no two words give the same result.
constexpr std::uint64_t scramble(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

class Random {
 public:
  explicit Random(std::int64_t seed = 0) : seed_(seed), state_(static_cast<std::uint64_t>(seed)) {}

  std::int64_t seed() const { return seed_; }
  void rewind() { *this = Random(seed_); }

  // How many numbers have been drawn since the start.
  std::uint64_t draws() const { return (state_ - static_cast<std::uint64_t>(seed_)) * inverse; }
  void go_to_draw(std::uint64_t count) {
    state_ = static_cast<std::uint64_t>(seed_) + count * step;
  }

  std::uint64_t bits() { return scramble(state_ += step); }
  // From 0 up to, but never, 1.
  double unit() { return static_cast<double>(bits() >> 11) * 0x1p-53; }
  double between(double low, double high) { return low + (high - low) * unit(); }
  int below(int count) { return static_cast<int>(unit() * count); }
  bool chance(double probability) { return unit() < probability; }

  // Draws an index with a probability proportional to its weight. No weight may be negative, and at
  // least one must be above 0.
  template <class Weights>
  int weighted(const Weights& weights) {
    double left = unit() * std::accumulate(weights.begin(), weights.end(), 0.0);
    int found = 0;
    for (int i = 0; i < static_cast<int>(weights.size()) && left >= 0; ++i) {
      if (weights[i] > 0) found = i;
      left -= weights[i];
    }
    return found;
  }

 private:
  static constexpr std::uint64_t step = 0x9e3779b97f4a7c15, inverse = 0xf1de83e19937733d;
  static_assert(step * inverse == 1);

  std::int64_t seed_;
  std::uint64_t state_;
};

}  // namespace orrery
