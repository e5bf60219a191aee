// A row of cells: a bit each if there are two colours, otherwise a byte.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "orrery/random.h"
#include "orrery/simd.h"

namespace orrery::cellular {

class Row {
 public:
  // There is a spare word before the cells and four after, for the kernel to read and write.
  Row(int width, int colors)
      : width_(width), bits_(colors == 2 ? 1 : 8), words_(1 + (width * bits_ + 63) / 64 + 4) {}

  int width() const { return width_; }

  int operator[](int cell) const {
    const int bit = 64 + cell * bits_;
    return static_cast<int>(words_[bit >> 6] >> (bit & 63) & mask());
  }

  void set(int cell, int color) {
    const int bit = 64 + cell * bits_;
    std::uint64_t& word = words_[bit >> 6];
    word = (word & ~(mask() << (bit & 63))) | static_cast<std::uint64_t>(color) << (bit & 63);
  }

  std::vector<std::uint8_t> cells() const {
    std::vector<std::uint8_t> all(width_);
    for (int cell = 0; cell < width_; ++cell) all[cell] = (*this)[cell];
    return all;
  }

  Row converted(int width, int colors) const {
    Row made(width, colors);
    for (int cell = 0; cell < std::min(width, width_); ++cell)
      made.set(cell, std::min((*this)[cell], colors - 1));
    return made;
  }

  bool operator==(const Row& other) const { return words_ == other.words_; }

  std::uint64_t fingerprint() const {
    std::uint64_t sum = 0;
    std::uint64_t place = 0;
    for (const std::uint64_t word : words_) sum += scramble(word ^ (place += 0x9e3779b97f4a7c15));
    return sum;
  }

  // Writes the next generation to `next`, by one of Wolfram's elementary rules. The row must have
  // two colours. `before` and `after` are the cells beyond its two ends.
  void step_elementary(int rule, int before, int after, Row& next, simd::Path path) {
    set(-1, before);
    set(width_, after);
    const int count = (width_ + 63) / 64;
    simd::run(path, [&]() ORRERY_KERNEL {
      for (int at = 1; at <= count; at += 4) {
        using simd::Words;
        const auto centre = simd::load<Words>(&words_[at]);
        const Words left = centre << 1 | simd::load<Words>(&words_[at - 1]) >> 63;
        const Words right = centre >> 1 | simd::load<Words>(&words_[at + 1]) << 63;
        Words result{};
        for (int view = 0; view < 8; ++view) {
          if ((rule >> view & 1) == 0) continue;
          result |= ((view & 4) != 0 ? left : ~left) & ((view & 2) != 0 ? centre : ~centre) &
                    ((view & 1) != 0 ? right : ~right);
        }
        simd::store(&next.words_[at], result);
      }
    });
    set(-1, 0);
    set(width_, 0);
    next.words_[count] &= ~std::uint64_t{0} >> (-width_ & 63);
    std::fill(next.words_.begin() + count + 1, next.words_.end(), 0);
  }

 private:
  std::uint64_t mask() const { return (1U << bits_) - 1; }

  int width_;
  int bits_;
  std::vector<std::uint64_t> words_;
};

}  // namespace orrery::cellular
