// Steps a grid, visiting only the tiles in or next to which something has just changed.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "orrery/cellular/course.h"
#include "orrery/cellular/life_kernel.h"
#include "orrery/numbers.h"

namespace orrery::cellular {

class LifeEngine {
 public:
  struct Turnover {
    int births = 0;
    int deaths = 0;
  };

  LifeEngine(Grid grid, const LifeRule& rule, bool wraps, simd::Path path = simd::best_path())
      : grid_(std::move(grid)),
        previous_(grid_.width(), grid_.height()),
        rule_(rule),
        wraps_(wraps),
        path_(path),
        changed_(grid_.tile_count()),
        active_(changed_),
        uncounted_(changed_),
        unprinted_(changed_),
        unreported_(changed_),
        tiles_(grid_.tile_count()) {
    if (rule.states > 2) grid_.allow_fading();
    for (int tile = 0; tile < grid_.tile_count(); ++tile) {
      tiles_[tile].area = grid_.tile(tile);
      touch(tile);
    }
  }

  const Grid& grid() const { return grid_; }
  const LifeRule& rule() const { return rule_; }
  bool wraps() const { return wraps_; }

  void set(int x, int y, int state) {
    grid_.set(x, y, state);
    touch(grid_.tile_of(x, y));
  }

  // Tiles that may have changed since this was last cleared.
  TileSet& unreported() { return unreported_; }

  // In the units of work_limit.
  double tile_work() const {
    return std::min(grid_.height(), tile_height) * (rule_.counts_as_conway() ? 4 : 12) + 100;
  }
  double least_work() const {
    return 200 + tile_work() * static_cast<double>(changed_.tiles().size());
  }

  // Gives the work done. `course` is for its epsilon.
  double step(const Course& course) {
    find_active_tiles();
    changed_.clear();
    double work = 200;
    for (const int number : active_.tiles()) {
      const Area& area = tiles_[number].area;
      fill_border(area);
      kernel::Outcome outcome = kernel::step_tile(rule_, grid_.alive, previous_, area, path_);
      work += tile_work();
      if (grid_.can_fade() || course.epsilon > 0) {
        const int cells = settle(number, course);
        work += 2000 + 10.0 * cells;
        if (cells > 0) touch(number);
      } else if (outcome.changed) {
        changed_.add(number);
        uncounted_.add(number);
        unreported_.add(number);
        set_fingerprint(number, outcome.fingerprint);
      }
    }
    std::swap(grid_.alive, previous_);
    return work;
  }

  bool is_still() const { return changed_.tiles().empty(); }

  // Of the last step. Only meaningful until the next change.
  Turnover turnover() const {
    Turnover counts;
    for (const int tile : changed_.tiles()) {
      grid_.for_each_word(tile, [&](int word, int y) {
        const std::uint64_t now = grid_.alive.cells(word, y);
        const std::uint64_t before = previous_.cells(word, y);
        counts.births += __builtin_popcountll(now & ~before);
        counts.deaths += __builtin_popcountll(before & ~now);
      });
    }
    return counts;
  }

  // Cells that are not dead.
  int population() {
    for (const int tile : uncounted_.tiles()) {
      const int count = grid_.count(tiles_[tile].area);
      population_ += count - std::exchange(tiles_[tile].population, count);
    }
    uncounted_.clear();
    return population_;
  }

  std::uint64_t fingerprint() {
    for (const int tile : unprinted_.tiles()) {
      std::uint64_t print = kernel::fingerprint(grid_.alive, tiles_[tile].area, path_);
      if (grid_.can_fade()) {
        grid_.for_each_word(tile, [&](int word, int y) {
          for_each_bit(grid_.fading.cells(word, y), [&](int bit) {
            const std::size_t index = grid_.index(64 * word + bit, y);
            print += scramble(std::uint64_t{index} << 8 | grid_.ages[index]);
          });
        });
      }
      set_fingerprint(tile, print);
    }
    unprinted_.clear();
    return fingerprint_;
  }

 private:
  struct Tile {
    Area area;
    int population = 0;
    std::uint64_t fingerprint = 0;
  };

  void touch(int tile) {
    for (TileSet* set : {&changed_, &uncounted_, &unprinted_, &unreported_}) set->add(tile);
  }

  void set_fingerprint(int tile, std::uint64_t print) {
    fingerprint_ += print - std::exchange(tiles_[tile].fingerprint, print);
  }

  // With dead edges this wakes the tiles across the edge for nothing, which is harmless.
  void find_active_tiles() {
    if (changed_.full()) return active_.add_all();
    active_.clear();
    const int across = grid_.tiles_across();
    const int down = grid_.tiles_down();
    for (const int tile : changed_.tiles()) {
      const int x = tiles_[tile].area.x / tile_width;
      const int y = tiles_[tile].area.y / tile_height;
      for (const int row : {(y == 0 ? down : y) - 1, y, y + 1 == down ? 0 : y + 1}) {
        for (const int column : {(x == 0 ? across : x) - 1, x, x + 1 == across ? 0 : x + 1}) {
          active_.add(row * across + column);
        }
      }
    }
  }

  // Copies the cells from across the edges into the border around this tile.
  void fill_border(const Area& tile) {
    if (!wraps_) return;
    Plane& cells = grid_.alive;
    const int width = grid_.width();
    const int height = grid_.height();
    const int first_word = tile.x / 64 - 1;
    if (tile.y == 0)
      std::copy_n(cells.row(height - 1) + first_word, tile_words + 2, cells.row(-1) + first_word);
    if (tile.y + tile.height == height)
      std::copy_n(cells.row(0) + first_word, tile_words + 2, cells.row(height) + first_word);
    const auto copy_column = [&](int from, int to) {
      for (int y = tile.y - 1, end = tile.y + tile.height; y <= end; ++y) {
        cells.set(to, y, cells.at(from, y < 0 ? height - 1 : y == height ? 0 : y));
      }
    };
    if (tile.x == 0) copy_column(width - 1, -1);
    if (tile.x + tile.width == width) copy_column(0, width);
  }

  // Corrects the kernel's result for fading cells and epsilon, a cell at a time. Gives the number
  // of cells that the rule alone would change.
  int settle(int tile, const Course& course) {
    const bool fades = grid_.can_fade();
    int count = 0;
    grid_.for_each_word(tile, [&](int word, int y) {
      const std::uint64_t was_alive = grid_.alive.cells(word, y);
      const std::uint64_t fading = fades ? grid_.fading.cells(word, y) : 0;
      std::uint64_t& lives = previous_.row(y)[word];
      lives &= ~fading;
      for_each_bit((lives ^ was_alive) | fading, [&](int bit) {
        ++count;
        const std::uint64_t cell = std::uint64_t{1} << bit;
        const std::size_t index = grid_.index(64 * word + bit, y);
        if (course.epsilon > 0 && course.keeps(index)) {
          lives = (lives & ~cell) | (was_alive & cell);
        } else if (fades && (lives & cell) == 0) {
          const int age = (was_alive & cell) != 0 ? 2 : grid_.ages[index] + 1;
          grid_.ages[index] = age;
          grid_.fading.set(64 * word + bit, y, age < rule_.states);
        }
      });
    });
    return count;
  }

  Grid grid_;
  Plane previous_;  // the same as the grid in every tile that did not just change
  LifeRule rule_;
  bool wraps_;
  simd::Path path_;
  TileSet changed_, active_, uncounted_, unprinted_, unreported_;
  std::vector<Tile> tiles_;
  int population_ = 0;
  std::uint64_t fingerprint_ = 0;
};

}  // namespace orrery::cellular
