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
  object.takes(Argument{with_default(width, 16),
                        "the width of the grid, in cells. X counts from 0 on the left"},
               Argument{optional(height),
                        "the height of the grid, in cells. If it is left out, the grid is square. "
                        "The grid can have at most 8192 x 8192 cells in all"});
  object.message_inlet();
  object.outlet(&Self::cells, "list",
                "the states of the cells in one row or column. A cell's state is 0 if it is dead, "
                "and 1 if it is alive. Some rules have more states, for cells that are fading");
  object.outlet(&Self::changes, "list",
                "'X Y STATE' for each cell that changes, once you have sent 'changes 1'");
  object.outlet(
      &Self::info, "info",
      "'generation', 'population', 'births' and 'deaths', each with a number. A generation is one "
      "step of the whole grid, and the population is the number of cells that are alive or fading. "
      "When the pattern repeats or dies, 'cycle PERIOD' is sent once, with the number of "
      "generations in the repeat");

  declare_automaton_messages(object);
  object.message(
      "at",
      "send 'column X' and the cells of one column, as scan does. The step picks the column, and "
      "wraps round at the right edge. Each return to column 0 makes a new generation",
      &Self::scan_at, any_integer("step"));
  object.drawing("set", "set the state of one cell", &Self::set, x, y, integer("state", 0, 255));
  object.drawing("toggle", "kill a live cell, or bring a dead one to life", &Self::toggle_cell, x,
                 y);
  object.drawing("place",
                 "add a well-known pattern to the grid. It is centred, unless you give X and Y for "
                 "its top left corner",
                 &Self::place, choice<const char*>("pattern", cellular::classics), optional(x),
                 optional(y));
  object.message("size", "resize the grid, keeping its top left corner", &Self::set_size, width,
                 height);
  object.message(
      "edges",
      "choose what lies beyond the edges of the grid. With wrap, as at first, each edge is joined "
      "to the opposite one. With dead, there are no live cells beyond the edges",
      &Self::set_edges, choice<bool>("edges", {{"wrap", true}, {"dead", false}}));
  object.message("rule",
                 "set the rule. It is B3/S23 at first: a cell is born with 3 live neighbours, and "
                 "survives with 2 or 3. A final H, as in B2/S34H, gives each cell six neighbours, "
                 "and a V, as in B13/S01V, gives it four. A third part, as in B2/S/C3 or /2/3, is "
                 "the number of states, so that cells fade before they die",
                 &Self::set_rule, rest_as_text("rule"));
  object.message("row", "send the states of the cells in this row", &Self::send_row, y);
  object.message("column", "send the states of the cells in this column", &Self::send_column, x);
  object.message("scan",
                 "play the grid from left to right, one column for each scan. This sends 'column "
                 "X' and the states of that column's cells. After the last column, it makes a new "
                 "generation and starts again on the left",
                 &Self::scan);
  object.message(
      "count",
      "send 'count N', where N is how many cells in this rectangle are not dead. X and Y are its "
      "top left corner",
      [](Self& self, int left, int top, int across, int down) {
        self.info.tagged("count", self.grid().count({left, top, across, down}));
      },
      x, y, width, height);
  object.message(
      "get", "send the generation and the population, without advancing", [](Self& self) {
        Census{self.automaton.evolution().generation, self.automaton.population(), {}}.send_counts(
            self.info);
      });
  object.message("bounds",
                 "send 'size W H' for the whole grid, and 'bounds X Y W H' for the smallest "
                 "rectangle that holds the pattern",
                 &Self::send_bounds);
  object.message(
      "changes",
      "while on, the middle outlet sends each cell that changes, whether a new generation changed "
      "it or you did",
      [](Self& self, bool on) { self.automaton.watch_changes(on); }, toggle());
  object.message("dump", "send 'X Y STATE' from the middle outlet for every cell that is not dead",
                 &Self::dump);
  object.drawing("read",
                 "read a pattern and its rule from a file. The formats are RLE, .cells, Life 1.05 "
                 "and Life 1.06. With -fit, the grid is resized to suit the pattern. X and Y place "
                 "the pattern's top left corner",
                 &Self::read, flag("-fit"), file_name(), optional(x), optional(y));
  object.message("write",
                 "write the pattern to a file in the RLE format, or in the plaintext format if the "
                 "name ends in .cells",
                 &Self::write, file_name());
  object.message("toarray",
                 "write the grid to an array, row after row. The array is resized to fit",
                 &Self::to_array, array_name());
  return object;
}

}  // namespace

ORRERY_EXPORT void life2d_setup() { install(declare); }

}  // namespace orrery::pd
