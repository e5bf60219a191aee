// A one-dimensional cellular automaton, with its starting row and its recent past.
#pragma once

#include <algorithm>
#include <deque>
#include <string>
#include <utility>
#include <vector>

#include "orrery/cellular/evolution.h"
#include "orrery/cellular/row.h"
#include "orrery/cellular/row_rule.h"
#include "orrery/numbers.h"

namespace orrery::cellular {

class RowAutomaton {
 public:
  static constexpr int max_width = 1 << 18;
  static constexpr int max_history = 1 << 16;
  static constexpr std::int64_t max_history_cells = 1 << 26;

  enum class Edges { wrap, reflect, fixed };

  Evolution& evolution() { return course; }
  const Evolution& evolution() const { return course; }
  Evolution course;  // version 0.1's name for evolution()
  simd::Path path = simd::best_path();

  RowAutomaton(int rule, int width) : rule_(rule), row_(width, 2), start_(row_), next_(row_) {
    set(width / 2, 1);
  }

  const Row& row() const { return row_; }
  const Row& start_row() const { return start_; }
  const RowRule& rule() const { return rule_; }
  Edges edges() const { return edges_; }
  int edge_color() const { return edge_color_; }
  int history() const { return history_; }
  int colors() const { return rule_.shape().colors; }

  // Calls change(rule) on a copy of the rule, so that nothing changes if `change` throws.
  template <class Change>
  void change_rule(Change change) {
    RowRule rule = rule_;
    change(rule);
    const bool recolored = rule.shape().colors != colors();
    rule_ = std::move(rule);
    edge_color_ = std::min(edge_color_, colors() - 1);
    evolution().forget();
    if (recolored) convert(row_.width());
  }

  void set_edges(Edges edges, int color) {
    rule_.require_color(color);
    edges_ = edges;
    edge_color_ = color;
    evolution().forget();
  }

  void set_width(int width) {
    require_room(width, history_);
    if (width != row_.width()) convert(width);
  }

  void set_history(int generations) {
    require_room(row_.width(), generations);
    history_ = generations;
    while (static_cast<int>(past_.size()) >= history_) past_.pop_front();
  }

  void set(int cell, int color) {
    if (cell >= row_.width())
      refuse("cell ", cell, " is out of range (0 to ", row_.width() - 1, ")");
    rule_.require_color(color);
    row_.set(cell, color);
    start_ = row_;
    evolution().forget();
  }

  void set_cells(const std::vector<int>& cells) {
    Row row(static_cast<int>(cells.size()), colors());
    require_room(row.width(), history_);
    for (int cell = 0; cell < row.width(); ++cell) {
      rule_.require_color(cells[cell]);
      row.set(cell, cells[cell]);
    }
    start_ = std::move(row);
    restart();
  }

  void randomize(double density) {
    std::vector<int> cells(row_.width());
    for (int& cell : cells) {
      if (density > 0 && evolution().random.chance(density))
        cell = colors() == 2 ? 1 : 1 + evolution().random.below(colors() - 1);
    }
    set_cells(cells);
  }

  void restart() {
    row_ = next_ = start_;
    past_.clear();
    evolution().start();
  }

  void advance(int generations) {
    const double cell_cost = evolution().epsilon > 0 ? 12 : rule_.elementary() ? 0.1 : 8;
    const double most = std::floor(work_limit / (300 + cell_cost * row_.width()));
    if (generations > most) refuse_stall(generations, "generations", most, " of this row");
    evolution().take_first_step();
    note_fingerprint();
    for (int i = 0; i < generations; ++i) step();
    if (is_dead()) evolution().note_period(1);
  }

  void back() {
    if (past_.empty()) refuse("no earlier generation is kept (the history is ", history_, ")");
    row_ = std::move(past_.back());
    past_.pop_back();
    --evolution().generation;
    evolution().forget();
  }

  // The kept generations, oldest first, in the format of Pd's [text].
  std::string history_text() const {
    std::string text;
    const auto add = [&](const Row& row) {
      for (const int color : row.cells()) text.append(std::to_string(color)) += ' ';
      text.back() = ';';
      text += '\n';
    };
    std::for_each(past_.begin(), past_.end(), add);
    add(row_);
    return text;
  }

 private:
  static void require_room(int width, int history) {
    if (std::int64_t{width} * history <= max_history_cells) return;
    refuse("a history of ", history, " rows of ", width, " is too large (at most ",
           max_history_cells, " cells)");
  }

  void convert(int width) {
    row_ = next_ = row_.converted(width, colors());
    start_ = start_.converted(width, colors());
    past_.clear();
    evolution().forget();
  }

  int cell_at(int cell) const {
    const int width = row_.width();
    if (edges_ == Edges::wrap) return row_[wrap(cell, width)];
    if (edges_ == Edges::fixed) return cell >= 0 && cell < width ? row_[cell] : edge_color_;
    const int mirrored = wrap(cell, 2 * width);
    return row_[std::min(mirrored, 2 * width - 1 - mirrored)];
  }

  bool is_dead() const {
    const bool fed = edges_ == Edges::fixed && edge_color_ != 0;
    return rule_.digits()[0] == 0 && !fed && row_ == Row(row_.width(), colors());
  }

  void note_fingerprint() {
    if (evolution().looking()) evolution().note(row_.fingerprint());
  }

  void apply_rule() {
    if (const auto elementary = rule_.elementary()) {
      return row_.step_elementary(*elementary, cell_at(-1), cell_at(row_.width()), next_, path);
    }
    const int radius = rule_.shape().radius;
    std::vector<std::uint8_t> padded = row_.cells();
    padded.insert(padded.begin(), radius, 0);
    for (int i = 0; i < radius; ++i) {
      padded[i] = cell_at(i - radius);
      padded.push_back(cell_at(row_.width() + i));
    }
    rule_.apply(padded, [&](int cell, int color) { next_.set(cell, color); });
  }

  void step() {
    apply_rule();
    if (evolution().epsilon > 0) {
      if (next_ == row_) evolution().note_period(1);
      for (int cell = 0; cell < row_.width(); ++cell) {
        if (next_[cell] != row_[cell] && evolution().keeps(cell)) next_.set(cell, row_[cell]);
      }
    }
    // The row that leaves the history is used again for the next result.
    past_.push_back(std::exchange(row_, std::move(next_)));
    if (static_cast<int>(past_.size()) < history_) {
      next_ = row_;
    } else {
      next_ = std::move(past_.front());
      past_.pop_front();
    }
    ++evolution().generation;
    note_fingerprint();
  }

  RowRule rule_;
  Row row_;
  Row start_;
  Row next_;
  std::deque<Row> past_;
  Edges edges_ = Edges::wrap;
  int edge_color_ = 0;
  int history_ = 256;  // generations kept, the present one included
};

}  // namespace orrery::cellular
