// A two-dimensional automaton as it is played: set up, drawn on, advanced and reset.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "orrery/cellular/life_engine.h"

namespace orrery::cellular {

class Life {
 public:
  struct Change {
    int x, y, state;
  };
  static constexpr std::size_t max_changes = 1 << 20;

  Evolution& evolution() { return course; }
  const Evolution& evolution() const { return course; }
  Evolution course;  // version 0.1's name for evolution()

  Life(int width, int height) : engine_(Grid(width, height), {}, true) {}

  const Grid& grid() const { return engine_.grid(); }
  const Grid& start_grid() const { return start_ ? *start_ : grid(); }
  const LifeRule& rule() const { return engine_.rule(); }
  bool wraps() const { return engine_.wraps(); }
  int population() { return engine_.population(); }

  // Replaces the pattern, the rule and the edges, and starts at generation 0.
  void load(Grid cells, const LifeRule& new_rule, bool wrapping) {
    engine_ = LifeEngine(std::move(cells), new_rule, wrapping);
    start_.reset();
    evolution().start();
  }

  void restart() { load(start_grid(), rule(), wraps()); }

  void randomize(double density) {
    Grid cells(grid().width(), grid().height());
    for (int y = 0; y < cells.height() && density > 0; ++y) {
      for (int x = 0; x < cells.width(); ++x)
        cells.alive.set(x, y, evolution().random.chance(density));
    }
    load(std::move(cells), rule(), wraps());
  }

  // Changes the size, the rule or the edges. Keeps the generation number, and as much of the
  // pattern as fits.
  void reshape(int width, int height, const LifeRule& new_rule, bool wrapping) {
    LifeEngine engine(grid().converted(width, height, new_rule.states), new_rule, wrapping);
    if (start_) start_ = start_->converted(width, height, new_rule.states);
    engine_ = std::move(engine);
    evolution().forget();
  }

  void require_cell(int x, int y) const {
    if (x < grid().width() && y < grid().height()) return;
    refuse(x, ' ', y, " is outside the grid (", grid().width(), " x ", grid().height(), ")");
  }

  // Edits one cell. The edited grid becomes the pattern that restart() returns to.
  void set(int x, int y, int state) {
    require_cell(x, y);
    if (state >= rule().states) refuse(state, " is out of range (0 to ", rule().states - 1, ")");
    engine_.set(x, y, state);
    start_.reset();
    evolution().forget();
  }

  // Returns the numbers of births and deaths in the last generation.
  LifeEngine::Turnover advance(int generations) {
    namespace cost = detail::life_work;
    const auto too_many = [&](double most) {
      refuse_stall(generations, "generations", "about ", std::floor(most), " of this pattern");
    };
    // Only the fixed cost is checked here. The grid is stepped in tiles, and a quiet tile is
    // skipped (see grid.h). Edited tiles are all stepped at first and may then fall quiet, so the
    // first step's cost says little about the rest.
    if (generations * cost::generation > work_limit) too_many(work_limit / cost::generation);
    // A pattern may grow until it passes the work limit. If that could happen, a copy is kept so
    // that the steps can be undone.
    const double worst =
        generations * (cost::generation + grid().tile_count() * engine_.tile_work()) *
        (grid().can_fade() || evolution().epsilon > 0 ? cost::worst_cellwise_factor : 1);
    std::optional<Life> before;
    if (generations > 1 && worst > work_limit) before = *this;

    if (!start_ && generations > 0) start_ = grid();
    evolution().take_first_step();
    note_fingerprint();
    double work = 0;
    for (int done = 1; done <= generations; ++done) {
      work += step();
      if (before && (work > work_limit || (done == 2 && generations * engine_.least_work() >
                                                            cost::settling_factor * work_limit))) {
        const double most = done == 2 ? work_limit / engine_.least_work() : done - 1;
        *this = std::move(*before);
        too_many(most);
      }
    }
    if ((rule().birth & 1) == 0 && population() == 0) evolution().note_period(1);
    return generations > 0 ? engine_.turnover() : LifeEngine::Turnover{};
  }

  void watch_changes(bool on) {
    reported_ = on ? std::optional(grid()) : std::nullopt;
    engine_.unreported().clear();
  }

  // Returns the cells that have changed since the last call. Returns none unless watch_changes() is
  // on. The list is cut off at max_changes + 1 cells, so a caller can tell that there were too
  // many.
  std::vector<Change> take_changes() {
    std::vector<Change> changes;
    if (!reported_) return changes;
    const auto note = [&](int x, int y, int state) {
      if (changes.size() <= max_changes) changes.push_back({x, y, state});
    };
    if (reported_->width() != grid().width() || reported_->height() != grid().height()) {
      reported_->for_each_cell([&](int x, int y, int /*state*/) {
        if (x >= grid().width() || y >= grid().height()) note(x, y, 0);
      });
      reported_ = reported_->converted(grid().width(), grid().height(), 256);
    }
    for (const int tile : engine_.unreported().tiles()) {
      grid().for_each_word(tile, [&](int word, int y) {
        for_each_bit(grid().occupied(word, y) | reported_->occupied(word, y), [&](int bit) {
          const int x = 64 * word + bit;
          const int state = grid().at(x, y);
          if (state == reported_->at(x, y)) return;
          reported_->set(x, y, state);
          note(x, y, state);
        });
      });
    }
    engine_.unreported().clear();
    return changes;
  }

 private:
  void note_fingerprint() {
    if (evolution().looking()) evolution().note(engine_.fingerprint());
  }

  double step() {
    const double work = engine_.step(evolution());
    ++evolution().generation;
    if (engine_.is_still()) evolution().note_period(1);
    note_fingerprint();
    return work;
  }

  LifeEngine engine_;
  std::optional<Grid> start_;  // the starting pattern; empty while that is the current grid
  std::optional<Grid> reported_;
};

}  // namespace orrery::cellular
