// [life2d]: Conway's Life and its relatives, on a grid to draw on and to scan.
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "objects/shared/automaton.h"
#include "orrery/cellular/classics.h"
#include "orrery/cellular/life.h"
#include "orrery/cellular/pattern_writer.h"
#include "orrery/numbers.h"
#include "pd/array.h"
#include "pd/files.h"

namespace orrery::pd {
namespace {

using cellular::Grid;
using cellular::Life;
using cellular::Pattern;
using cellular::Point;

std::optional<Point> corner(std::optional<int> x, std::optional<int> y) {
  if (x && !y) refuse("y is missing: give both x and y, or neither");
  return x && y ? std::optional(Point{*x, *y}) : std::nullopt;
}

struct Life2d : Object {
  Host host;
  Life automaton;
  int scan_column = 0;
  std::deque<Life::Change> unsent;  // shared by nested outputs, so that they stay in order
  cellular::Scan clock_scan;
  Outlet cells, changes, info;
  Views views;

  Life2d(const Host& box, int width, std::optional<int> height)
      : host(box),
        automaton(width, height.value_or(width)),
        views(box, 1, "life2d.view", [this](const Views::View& view) { show(view); }) {}

  const Grid& grid() const { return automaton.grid(); }

  void send_changes(const std::vector<Life::Change>& found) {
    if (found.empty()) return;
    if (found.size() > Life::max_changes) {
      return host.report(
          "changes",
          sentence("too many to send (at most ", Life::max_changes, " at once)").c_str());
    }
    unsent.insert(unsent.end(), found.begin(), found.end());
    while (!unsent.empty()) {
      const Life::Change change = unsent.front();
      unsent.pop_front();
      changes.numbers(change.x, change.y, change.state);
    }
  }

  void edited() { send_changes(automaton.take_changes()); }

  void advance(int generations) {
    if (automaton.evolution().generation == 0 && generations == 0) scan_column = 0;
    const auto [births, deaths] = automaton.advance(generations);
    const Census census{automaton.evolution().generation, automaton.population(),
                        automaton.evolution().take_cycle()};
    census.send_counts(info);
    info.tagged("births", births);
    info.tagged("deaths", deaths);
    census.send_cycle(info);
    edited();
  }

  void dump() {
    std::vector<Life::Change> all;
    grid().for_each_cell([&](int x, int y, int state) {
      if (all.size() <= Life::max_changes) all.push_back({x, y, state});
    });
    send_changes(all);
  }

  void show(const Views::View& view) {
    constexpr int largest_view = 128;
    automaton.watch_changes(true);
    view.send("clear");
    for (int y = 0; y < std::min(grid().height(), largest_view); ++y) {
      for (int x = 0; x < std::min(grid().width(), largest_view); ++x) {
        if (const int state = grid().at(x, y); state != 0)
          view.send("list", {atom(x), atom(y), atom(state)});
      }
    }
  }

  std::vector<std::uint8_t> states(const cellular::Area& area) const {
    automaton.require_cell(area.x, area.y);
    std::vector<std::uint8_t> all;
    for (int y = area.y; y < area.y + area.height; ++y) {
      for (int x = area.x; x < area.x + area.width; ++x) all.push_back(grid().at(x, y));
    }
    return all;
  }

  void send_row(int y) { cells.list(atoms(states({0, y, grid().width(), 1}))); }
  void send_column(int x) { cells.list(atoms(states({x, 0, 1, grid().height()}))); }

  void scan() {
    const bool comes_round = scan_column >= grid().width();
    if (comes_round) scan_column = 0;
    catch_up(automaton.evolution(), comes_round, [&](int generations) { advance(generations); });
    send_scanned();
  }

  void scan_at(std::int64_t step) {
    const auto [column, comes_round] = clock_scan.go_to(step, grid().width());
    catch_up(automaton.evolution(), comes_round, [&](int generations) { advance(generations); });
    scan_column = column;
    send_scanned();
  }

  void send_scanned() {
    const int x = std::min(scan_column++, grid().width() - 1);
    std::vector<t_atom> column = atoms(states({x, 0, 1, grid().height()}));
    info.tagged("column", x);
    cells.list(std::move(column));
  }

  void set(int x, int y, int state) {
    automaton.set(x, y, state);
    edited();
  }

  void toggle_cell(int x, int y) {
    automaton.require_cell(x, y);
    set(x, y, grid().at(x, y) == 0);
  }

  void reshape(int width, int height, const cellular::LifeRule& rule, bool wraps) {
    automaton.reshape(width, height, rule, wraps);
    edited();
  }
  void set_size(int width, int height) {
    reshape(width, height, automaton.rule(), automaton.wraps());
  }
  void set_edges(bool wraps) { reshape(grid().width(), grid().height(), automaton.rule(), wraps); }
  void set_rule(const std::string& rule) {
    reshape(grid().width(), grid().height(), cellular::LifeRule::parse(rule), automaton.wraps());
  }

  void place(const char* rle, std::optional<int> x, std::optional<int> y) {
    Pattern(rle).paint(grid().width(), grid().height(), corner(x, y),
                       [&](int at_x, int at_y, int state) { automaton.set(at_x, at_y, state); });
    edited();
  }

  void load(std::string_view text, bool fit, std::optional<Point> at) {
    const Pattern pattern(text);
    const auto& header = pattern.header();
    const Point as_it_is{grid().width(), grid().height()};
    const Point size = fit ? pattern.fitting_grid(at).value_or(as_it_is) : as_it_is;
    automaton.load(pattern.on_grid(size.x, size.y, at), header.rule,
                   fit && header.grid_size ? header.wraps : automaton.wraps());
  }

  void read(bool fit, t_symbol* file, std::optional<int> x, std::optional<int> y) {
    const auto at = corner(x, y);
    parse_file(find_file(host, file), cellular::max_pattern_bytes,
               [&](const std::string& text) { load(text, fit, at); });
    edited();
  }

  void write(t_symbol* file) const {
    const bool plain = text::ends_with(text::lower(file->s_name), ".cells");
    write_text(host, file,
               plain ? write_plaintext(grid(), automaton.rule())
                     : write_rle(grid(), automaton.rule(), automaton.wraps()));
  }

  void to_array(t_symbol* array) const {
    if (grid().index(0, grid().height()) > largest_exact_count)
      refuse("the grid is too large for an array (at most ", largest_exact_count, " cells)");
    Array::write(array, states({0, 0, grid().width(), grid().height()}));
  }

  void send_bounds() {
    const cellular::Area box = grid().bounds();
    info.tagged("size", grid().width(), grid().height());
    info.tagged("bounds", box.x, box.y, box.width, box.height);
  }

  void save(Contents& contents) const override {
    contents.document = write_rle(automaton.start_grid(), automaton.rule(), automaton.wraps());
    save_evolution(automaton.evolution(), contents);
  }
  void restore(std::string_view document) override { load(document, true, std::nullopt); }
};

Declaration declare() {
  using Self = Life2d;
  const auto width = integer("width", 1, Grid::max_side);
  const auto height = integer("height", 1, Grid::max_side);
  const auto x = integer("x", 0, Grid::max_side - 1);
  const auto y = integer("y", 0, Grid::max_side - 1);

  Declare<Self> object("life2d", "Conway's Life and its relatives");
  object.takes(Argument{with_default(width, 16), "cells across; x runs right"},
               Argument{optional(height),
                        "cells down, as many as across if left out; at most 8192 x 8192 in all"});
  object.message_inlet();
  object.outlet(&Self::cells, "list", "the states of a row or a column");
  object.outlet(&Self::changes, "list", "X Y STATE for each cell that changes, after 'changes 1'");
  object.outlet(
      &Self::info, "info",
      "generation, population, births, deaths, and cycle PERIOD once when it repeats or dies");

  declare_automaton_messages(object);
  object.message("at",
                 "as scan, at this step's column, with a new generation on each return to column 0",
                 &Self::scan_at, any_integer("step"));
  object.drawing("set", "set one cell", &Self::set, x, y, integer("state", 0, 255));
  object.drawing("toggle", "kill a cell, or bring it to life", &Self::toggle_cell, x, y);
  object.drawing("place", "add a classic pattern, centred or with its top left corner at X Y",
                 &Self::place, choice<const char*>("pattern", cellular::classics), optional(x),
                 optional(y));
  object.message("size", "resize the grid, keeping its top left corner", &Self::set_size, width,
                 height);
  object.message("edges", "beyond an edge lies the other side (at first), or nothing",
                 &Self::set_edges, choice<bool>("edges", {{"wrap", true}, {"dead", false}}));
  object.message("rule", "such as B3/S23 (at first), B2/S34H, B13/S01V, /2/3 or B2/S/C3",
                 &Self::set_rule, rest_as_text("rule"));
  object.message("row", "send a row", &Self::send_row, y);
  object.message("column", "send a column", &Self::send_column, x);
  object.message("scan", "send 'column X' and the next column; a new generation after the last",
                 &Self::scan);
  object.message(
      "count", "send 'count N': the cells in this area that are not dead",
      [](Self& self, int left, int top, int across, int down) {
        self.info.tagged("count", self.grid().count({left, top, across, down}));
      },
      x, y, width, height);
  object.message(
      "get", "send the generation and the population, without advancing", [](Self& self) {
        Census{self.automaton.evolution().generation, self.automaton.population(), {}}.send_counts(
            self.info);
      });
  object.message("bounds", "send 'size W H' of the grid and 'bounds X Y W H' of the pattern",
                 &Self::send_bounds);
  object.message(
      "changes", "while on, send each change, by a generation or by hand",
      [](Self& self, bool on) { self.automaton.watch_changes(on); }, toggle());
  object.message("dump", "send every cell that is not dead, as a change", &Self::dump);
  object.drawing(
      "read", "read an RLE, .cells or Life 1.05 or 1.06 file, with its rule; -fit resizes the grid",
      &Self::read, flag("-fit"), file_name(), optional(x), optional(y));
  object.message("write", "write RLE, or plaintext if the name ends in .cells", &Self::write,
                 file_name());
  object.message("toarray", "write the grid to an array, row after row, resizing it",
                 &Self::to_array, array_name());
  return object;
}

}  // namespace

ORRERY_EXPORT void life2d_setup() { install(declare); }

}  // namespace orrery::pd
