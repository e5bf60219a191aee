// The cells of a grid, a bit each, in tiles that can be skipped when nothing happens in them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "orrery/error.h"

namespace orrery::cellular {

constexpr int tile_words = 4;
constexpr int tile_width = 64 * tile_words;
constexpr int tile_height = 64;

struct Area {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;
};

template <class Visit>
void for_each_bit(std::uint64_t word, Visit visit) {
  for (; word != 0; word &= word - 1) visit(__builtin_ctzll(word));
}

// One bit for each cell of a grid. A border surrounds the cells, so that a kernel needs no special
// case at an edge.
class Plane {
 public:
  Plane() = default;
  Plane(int width, int height)
      : width_(width),
        stride_((width + tile_width - 1) / tile_width * tile_words + 2),
        words_(static_cast<std::size_t>(stride_) * (height + 2)) {}

  int stride() const { return stride_; }
  // `y` may be from -1 to the height. The returned row may be indexed from word -1 to the word
  // after the last tile.
  std::uint64_t* row(int y) { return words_.data() + std::ptrdiff_t{y + 1} * stride_ + 1; }
  const std::uint64_t* row(int y) const {
    return words_.data() + std::ptrdiff_t{y + 1} * stride_ + 1;
  }

  // The bits of this word of a row that are cells, and not border.
  std::uint64_t mask(int word) const {
    const int cells = width_ - 64 * word;
    return cells >= 64 ? ~std::uint64_t{0} : cells <= 0 ? 0 : (std::uint64_t{1} << cells) - 1;
  }
  std::uint64_t cells(int word, int y) const { return row(y)[word] & mask(word); }

  bool at(int x, int y) const { return (row(y)[x >> 6] >> (x & 63) & 1) != 0; }
  void set(int x, int y, bool on) {
    std::uint64_t& word = row(y)[x >> 6];
    word = (word & ~(std::uint64_t{1} << (x & 63))) | std::uint64_t{on} << (x & 63);
  }

  // Copies a column of cells into the border. `to` must be a border column, because this does not
  // preserve the other border bits in the same word.
  void copy_column(int from, int to, int top, int bottom) {
    const std::uint64_t kept = to < 0 ? 0 : mask(to / 64);
    const std::ptrdiff_t step = stride_;
    std::uint64_t* words = row(top);
    for (int y = top; y <= bottom; ++y, words += step)
      words[to >> 6] = (words[to >> 6] & kept) | words[from >> 6] >> (from & 63) << (to & 63);
  }

  void clear_border() {
    const int height = static_cast<int>(words_.size()) / stride_ - 2;
    std::fill_n(row(-1) - 1, stride_, 0);
    std::fill_n(row(height) - 1, stride_, 0);
    for (int y = 0; y < height; ++y) {
      row(y)[-1] = 0;
      for (int word = width_ / 64; word < stride_ - 1; ++word) row(y)[word] &= mask(word);
    }
  }

 private:
  int width_ = 0;
  int stride_ = 0;
  std::vector<std::uint64_t> words_;
};

// State 0 is dead and 1 alive. The higher states of a Generations rule are "fading".
class Grid {
 public:
  static constexpr int max_side = 1 << 16;
  static constexpr std::int64_t max_cells = 1 << 26;

  static void require_size(double width, double height) {
    if (width <= max_side && height <= max_side && width * height <= max_cells) return;
    refuse(width, " x ", height, " is too large (at most ", max_side,
           " a side and 8192 x 8192 in all)");
  }

  Grid(int width, int height) : width_(width), height_(height) {
    require_size(width, height);
    alive = Plane(width, height);
  }

  Plane alive;
  Plane fading;                    // which cells are fading; empty until allow_fading()
  std::vector<std::uint8_t> ages;  // the state of each fading cell; likewise empty until then

  int width() const { return width_; }
  int height() const { return height_; }
  bool can_fade() const { return !ages.empty(); }
  std::size_t index(int x, int y) const { return static_cast<std::size_t>(y) * width_ + x; }

  void allow_fading() {
    if (can_fade()) return;
    fading = Plane(width_, height_);
    ages.resize(index(0, height_));
  }

  int at(int x, int y) const {
    return alive.at(x, y) ? 1 : can_fade() && fading.at(x, y) ? ages[index(x, y)] : 0;
  }

  void set(int x, int y, int state) {
    if (state > 1) allow_fading();
    alive.set(x, y, state == 1);
    if (!can_fade()) return;
    fading.set(x, y, state > 1);
    ages[index(x, y)] = state;
  }

  // The cells of this word of a row that are not dead.
  std::uint64_t occupied(int word, int y) const {
    return alive.cells(word, y) | (can_fade() ? fading.cells(word, y) : 0);
  }

  // Calls visit(x, y, state) for each cell that is not dead, row by row.
  template <class Visit>
  void for_each_cell(Visit visit) const {
    for (int y = 0; y < height_; ++y) {
      for (int word = 0; 64 * word < width_; ++word) {
        for_each_bit(occupied(word, y),
                     [&](int bit) { visit(64 * word + bit, y, at(64 * word + bit, y)); });
      }
    }
  }

  // The smallest area with every cell that is not dead.
  Area bounds() const {
    int left = width_, right = -1, top = height_, bottom = -1;
    for_each_cell([&](int x, int y, int /*state*/) {
      left = std::min(left, x), right = std::max(right, x);
      top = std::min(top, y), bottom = y;
    });
    return right < 0 ? Area{} : Area{left, top, right - left + 1, bottom - top + 1};
  }

  // Counts the cells in the area that are not dead. The area may reach beyond the grid.
  int count(const Area& area) const {
    const int end = std::min(area.x + area.width, width_);
    const int begin = std::max(area.x, 0);
    int total = 0;
    for (int y = std::max(area.y, 0); y < std::min(area.y + area.height, height_); ++y) {
      for (int word = begin / 64; 64 * word < end; ++word) {
        const std::uint64_t all = ~std::uint64_t{0};
        total += __builtin_popcountll(occupied(word, y) & all << std::max(begin - 64 * word, 0) &
                                      all >> std::max(64 * word + 64 - end, 0));
      }
    }
    return total;
  }

  // Returns a copy with a new size, aligned at the top left corner. Cells whose state is `states`
  // or more become dead.
  Grid converted(int width, int height, int states) const {
    Grid made(width, height);
    if (states > 2) made.allow_fading();
    for_each_cell([&](int x, int y, int state) {
      if (x < width && y < height && state < states) made.set(x, y, state);
    });
    return made;
  }

  int tiles_across() const { return (width_ + tile_width - 1) / tile_width; }
  int tiles_down() const { return (height_ + tile_height - 1) / tile_height; }
  int tile_count() const { return tiles_across() * tiles_down(); }
  int tile_of(int x, int y) const { return y / tile_height * tiles_across() + x / tile_width; }

  Area tile(int number) const {
    const int x = number % tiles_across() * tile_width;
    const int y = number / tiles_across() * tile_height;
    return {x, y, std::min(tile_width, width_ - x), std::min(tile_height, height_ - y)};
  }

  // Calls visit(word, y) for each word of a tile.
  template <class Visit>
  void for_each_word(int tile_number, Visit visit) const {
    const Area area = tile(tile_number);
    for (int y = area.y; y < area.y + area.height; ++y) {
      for (int word = area.x / 64; 64 * word < area.x + area.width; ++word) visit(word, y);
    }
  }

 private:
  int width_;
  int height_;
};

// A set of tile numbers. Listing or clearing the set takes time in proportion to its members, not
// to the grid's size.
class TileSet {
 public:
  explicit TileSet(int tile_count = 0) : has_(tile_count) {}

  const std::vector<int>& tiles() const { return tiles_; }

  void add(int tile) {
    if (has_[tile] != 0) return;
    has_[tile] = 1;
    tiles_.push_back(tile);
  }
  void clear() {
    for (const int tile : tiles_) has_[tile] = 0;
    tiles_.clear();
  }

  // These two are kept for programs written against version 0.1.
  bool full() const { return tiles_.size() == has_.size(); }
  void add_all() {
    for (int tile = 0; tile < static_cast<int>(has_.size()); ++tile) add(tile);
  }

 private:
  std::vector<int> has_;
  std::vector<int> tiles_;
};

}  // namespace orrery::cellular
