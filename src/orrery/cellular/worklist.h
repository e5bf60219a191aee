// The rows of each tile that have to be worked out in the next generation.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "orrery/cellular/life_kernel.h"

namespace orrery::cellular::detail {

class Worklist {
 public:
  using Rows = kernel::Rows;

  explicit Worklist(const Grid& grid) : entries_(grid.tile_count()) {
    const int across = grid.tiles_across(), count = grid.tile_count();
    for (int tile = 0; tile < count; ++tile) {
      const int row_start = tile - tile % across;
      entries_[tile] = {0,
                        grid.tile(tile).height,
                        (tile + count - across) % count,
                        (tile + across) % count,
                        row_start + (tile + across - 1) % across,
                        row_start + (tile + 1) % across};
    }
  }

  const std::vector<int>& tiles() const { return tiles_; }
  Rows rows(int tile) const { return entries_[tile].rows; }

  // Adds every row that has a changed cell in its neighbourhood. Tiles are linked as on a torus. So
  // on a grid that does not wrap, tiles at the opposite edge are woken needlessly, which is
  // harmless.
  void wake_around(int tile, const kernel::Difference& difference) {
    if (difference.rows == 0) return;
    wake_column(tile, difference.rows);
    if (difference.reaches_left) wake_column(entries_[tile].left, difference.rows);
    if (difference.reaches_right) wake_column(entries_[tile].right, difference.rows);
  }

  // Empties the worklist into `tasks`.
  void take(std::vector<std::pair<int, Rows>>& tasks) {
    tasks.clear();
    for (const int tile : tiles_) tasks.emplace_back(tile, std::exchange(entries_[tile].rows, 0));
    tiles_.clear();
  }

 private:
  struct Entry {
    Rows rows;
    int height;
    int above, below, left, right;
  };

  Rows last_row(int tile) const { return Rows{1} << (entries_[tile].height - 1); }

  void wake_column(int tile, Rows rows) {
    const Entry& here = entries_[tile];
    wake(tile, (rows | rows << 1 | rows >> 1) & (2 * last_row(tile) - 1));
    if ((rows & 1) != 0) wake(here.above, last_row(here.above));
    if ((rows & last_row(tile)) != 0) wake(here.below, 1);
  }

  void wake(int tile, Rows rows) {
    if (entries_[tile].rows == 0) tiles_.push_back(tile);
    entries_[tile].rows |= rows;
  }

  std::vector<Entry> entries_;
  std::vector<int> tiles_;
};

}  // namespace orrery::cellular::detail
