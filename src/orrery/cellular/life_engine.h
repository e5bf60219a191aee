// Steps a grid, skipping whatever repeats every two generations, as Golly's QuickLife does.
//
// There are two planes of cells, and each generation is written over the one before last. Where a
// cell's neighbourhood is the same as two generations ago, the plane already holds the right
// result. So only rows near a change are "woken", that is, put on the worklist for the next step.
#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "orrery/cellular/evolution.h"
#include "orrery/cellular/life_kernel.h"
#include "orrery/cellular/life_work.h"
#include "orrery/cellular/worklist.h"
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
        worklist_(grid_),
        touched_(grid_.tile_count()),
        unequal_(touched_),
        uncounted_(touched_),
        unhashed_(touched_),
        unreported_(touched_),
        tiles_(grid_.tile_count()) {
    if (rule.states > 2) grid_.allow_fading();
    if (!wraps) grid_.alive.clear_border();  // the grid may come from a torus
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

  // The tiles that may have changed since the caller last cleared this set.
  TileSet& unreported() {
    note_unequal_tiles();
    return unreported_;
  }

  // The cost of stepping one whole tile, and the least cost of the next step. Both are in the units
  // of work_limit.
  double tile_work() const { return rows_work(std::min(grid_.height(), tile_height)); }
  double least_work() const {
    double work = detail::life_work::generation;
    for (const int tile : worklist_.tiles())
      work += rows_work(__builtin_popcountll(worklist_.rows(tile)));
    return work;
  }

  // Returns the work done, in the units of work_limit. `evolution` is used only for epsilon.
  double step(const Evolution& evolution) {
    // With fading cells or epsilon, the same neighbourhood need not give the same result. Tiles are
    // then corrected cell by cell.
    const bool is_cellwise = grid_.can_fade() || evolution.epsilon > 0;
    if (is_cellwise) {
      for (const int tile : unequal_.tiles()) touch(tile);
      unequal_.clear();
    } else {
      fingerprint();
    }
    worklist_.take(tasks_);
    // A touched tile's cells are not the rule's result for the other plane. So the tile is woken
    // for a second step, which brings both planes up to date.
    for (const int tile : touched_.tiles()) wake(tile);
    touched_.clear();

    double work = detail::life_work::generation;
    for (const auto& [tile, rows] : tasks_)
      work += is_cellwise ? step_cells(tile, evolution) : step_rows(tile, rows);
    std::swap(grid_.alive, previous_);
    now_ = 1 - now_;
    has_stepped_ = true;
    if (!is_cellwise && hashes_[0] == hashes_[1]) note_unequal_tiles();  // for is_still()
    return work;
  }

  // Whether the last step changed nothing.
  bool is_still() const { return unequal_.tiles().empty(); }

  // Counts the births and deaths in the last step. The counts are valid only until the grid next
  // changes.
  Turnover turnover() const {
    Turnover counts;
    for (const int tile : unequal_.tiles()) {
      grid_.for_each_word(tile, [&](int word, int y) {
        const std::uint64_t now = grid_.alive.cells(word, y);
        const std::uint64_t before = previous_.cells(word, y);
        counts.births += __builtin_popcountll(now & ~before);
        counts.deaths += __builtin_popcountll(before & ~now);
      });
    }
    return counts;
  }

  // Counts the cells that are not dead.
  int population() {
    note_unequal_tiles();
    for (const int tile : uncounted_.tiles()) {
      const int count = grid_.count(tiles_[tile].area);
      population_ += count - std::exchange(tiles_[tile].population, count);
    }
    uncounted_.clear();
    return population_;
  }

  std::uint64_t fingerprint() {
    for (const int tile : unhashed_.tiles()) {
      std::uint64_t hash = kernel::fingerprint(grid_.alive, tiles_[tile].area, path_);
      if (grid_.can_fade()) {
        grid_.for_each_word(tile, [&](int word, int y) {
          for_each_bit(grid_.fading.cells(word, y), [&](int bit) {
            const std::size_t index = grid_.index(64 * word + bit, y);
            hash += scramble(std::uint64_t{index} << 8 | grid_.ages[index]);
          });
        });
      }
      set_hash(now_, tile, hash);
    }
    unhashed_.clear();
    return hashes_[now_];
  }

 private:
  struct Tile {
    Area area;
    int population = 0;
    std::array<std::uint64_t, 2> hashes{};  // one for each plane
  };

  double rows_work(int rows) const {
    using namespace detail::life_work;
    return tile_visit + rows * (rule_.counts_as_conway() ? conway_row : any_row);
  }

  void wake(int tile) {
    worklist_.wake_around(tile, {kernel::all_rows(tiles_[tile].area), true, true, 0});
  }

  // Records a change that the kernel did not make: an edit, or a cell-by-cell correction.
  void touch(int tile) {
    wake(tile);
    for (TileSet* set : {&touched_, &unequal_, &uncounted_, &unhashed_, &unreported_})
      set->add(tile);
  }

  void set_hash(int plane, int tile, std::uint64_t hash) {
    const std::uint64_t key = scramble(tile + 1) | 1;
    hashes_[plane] += key * (hash - std::exchange(tiles_[tile].hashes[plane], hash));
  }

  kernel::Difference overwrite(int tile, kernel::Rows rows) {
    const Tile& here = tiles_[tile];
    const int next = 1 - now_;
    if (wraps_) fill_border(here.area, rows);
    const kernel::Difference difference =
        kernel::step_rows(rule_, grid_.alive, previous_, here.area, rows, here.hashes[next], path_);
    set_hash(next, tile, difference.hash);
    return difference;
  }

  double step_rows(int tile, kernel::Rows rows) {
    const Area& area = tiles_[tile].area;
    // Stepping most of a tile's rows costs as much as stepping them all.
    if (const int count = __builtin_popcountll(rows); 4 * count > 3 * area.height)
      rows = kernel::all_rows(area);
    const kernel::Difference difference = overwrite(tile, rows);
    worklist_.wake_around(tile, difference);
    if (difference.rows != 0) unequal_.add(tile);
    return rows_work(__builtin_popcountll(rows));
  }

  double step_cells(int tile, const Evolution& evolution) {
    overwrite(tile, kernel::all_rows(tiles_[tile].area));
    const int cells = apply_fading_and_epsilon(tile, evolution);
    if (cells > 0) touch(tile);
    return tile_work() + detail::life_work::cellwise_tile + detail::life_work::cell * cells;
  }

  // Marks the tiles in unequal_ as uncounted and unreported, and drops those whose planes are
  // equal. Even a tile that a step skips has changed if its two planes differ, as a blinker's do.
  void note_unequal_tiles() {
    if (!std::exchange(has_stepped_, false)) return;
    const std::vector<int> tiles = unequal_.tiles();
    unequal_.clear();
    for (const int tile : tiles) {
      uncounted_.add(tile);
      unreported_.add(tile);
      bool differs = tiles_[tile].hashes[0] != tiles_[tile].hashes[1] || grid_.can_fade();
      if (!differs) {
        grid_.for_each_word(tile, [&](int word, int y) {
          differs = differs || grid_.alive.cells(word, y) != previous_.cells(word, y);
        });
      }
      if (differs) unequal_.add(tile);
    }
  }

  // For a grid that wraps: fills the border around these rows with the cells from the opposite
  // edges.
  void fill_border(const Area& tile, kernel::Rows rows) {
    Plane& cells = grid_.alive;
    const int width = grid_.width(), height = grid_.height();
    const int top = tile.y + __builtin_ctzll(rows) - 1,
              bottom = tile.y + 64 - __builtin_clzll(rows);
    const int first_word = tile.x / 64 - 1;
    if (top < 0)
      std::copy_n(cells.row(height - 1) + first_word, tile_words + 2, cells.row(-1) + first_word);
    if (bottom == height)
      std::copy_n(cells.row(0) + first_word, tile_words + 2, cells.row(height) + first_word);
    const auto copy_column = [&](int from, int to) {
      cells.copy_column(from, to, std::max(top, 0), std::min(bottom, height - 1));
      if (top < 0) cells.set(to, -1, cells.at(from, height - 1));
      if (bottom == height) cells.set(to, height, cells.at(from, 0));
    };
    if (tile.x == 0) copy_column(width - 1, -1);
    if (tile.x + tile.width == width) copy_column(0, width);
  }

  // Corrects the kernel's result, a cell at a time. Returns the number of cells that would change
  // if epsilon were 0.
  int apply_fading_and_epsilon(int tile, const Evolution& evolution) {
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
        if (evolution.epsilon > 0 && evolution.keeps(index)) {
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
  Plane previous_;
  LifeRule rule_;
  bool wraps_;
  simd::Path path_;
  detail::Worklist worklist_;
  std::vector<std::pair<int, kernel::Rows>> tasks_;
  // Dirty sets. touch() adds a tile to all five. The kernel's changes are added only to unequal_,
  // and note_unequal_tiles() passes those tiles on to uncounted_ and unreported_ on demand.
  TileSet touched_;           // edited, or corrected cell by cell; emptied by step()
  TileSet unequal_;           // the two planes may differ; pruned by note_unequal_tiles()
  TileSet uncounted_;         // emptied by population()
  TileSet unhashed_;          // emptied by fingerprint()
  TileSet unreported_;        // emptied by the caller of unreported()
  bool has_stepped_ = false;  // true if step() has run since note_unequal_tiles()
  std::vector<Tile> tiles_;
  int population_ = 0;
  std::array<std::uint64_t, 2> hashes_{};
  int now_ = 0;  // the index in hashes_ of the current generation
};

}  // namespace orrery::cellular
