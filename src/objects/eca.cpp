// [eca]: a one-dimensional cellular automaton.
#include <algorithm>
#include <vector>

#include "objects/shared/automaton.h"
#include "orrery/cellular/row_automaton.h"
#include "pd/array.h"
#include "pd/files.h"

namespace orrery::pd {
namespace {

using cellular::RowAutomaton;
using cellular::RowRule;
using Edges = RowAutomaton::Edges;

const auto edge_kinds = [] {
  return choice<Edges>("edges", {{"wrap", Edges::wrap},
                                 {"reflect", Edges::reflect},
                                 {"fixed", Edges::fixed},
                                 {"loop", Edges::wrap}});
};

struct Eca : Object {
  Host host;
  RowAutomaton automaton;
  cellular::Scan clock_scan;
  Outlet row, live_cells, info;
  Views views;

  Eca(const Host& box, int rule, int width)
      : host(box),
        automaton(rule, width),
        views(box, 0, "eca.view", [this](const Views::View& view) {
          view.send("preview", atoms(automaton.row().cells()));
        }) {}

  void edited() {
    if (automaton.evolution().is_at_start()) views.refresh();
  }

  void advance(int generations) {
    automaton.advance(generations);
    send();
  }

  void back() {
    automaton.back();
    send();
  }

  void scan_at(std::int64_t step) {
    const auto [column, comes_round] = clock_scan.go_to(step, automaton.row().width());
    bool is_new = false;
    catch_up(automaton.evolution(), comes_round, [&](int generations) {
      automaton.advance(generations);
      send_census(automaton.row().cells());
      is_new = true;
    });
    const int index = std::min(column, automaton.row().width() - 1), color = automaton.row()[index];
    std::vector<t_atom> cells = is_new ? atoms(automaton.row().cells()) : std::vector<t_atom>();
    info.tagged("cell", index, color);
    if (color != 0) live_cells.number(index);
    row.list(std::move(cells));
  }

  template <class Cells>
  void send_census(const Cells& cells) {
    const auto dead = static_cast<int>(std::count(cells.begin(), cells.end(), 0));
    const Census census{automaton.evolution().generation, automaton.row().width() - dead,
                        automaton.evolution().take_cycle()};
    census.send_counts(info);
    census.send_cycle(info);
  }

  void send() {
    const auto cells = automaton.row().cells();
    send_census(cells);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (cells[i] != 0) live_cells.number(i);
    }
    row.list(atoms(cells));
  }

  template <auto RowRule::Shape::*member, class Value>
  void set_shape(Value value) {
    RowRule::Shape shape = automaton.rule().shape();
    shape.*member = value;
    automaton.change_rule([&](RowRule& rule) { rule.set_shape(shape); });
  }

  void save(Contents& contents) const override {
    const RowRule& rule = automaton.rule();
    contents.add("totalistic", rule.shape().totalistic);
    contents.add("colors", rule.shape().colors);
    contents.add("radius", rule.shape().radius);
    if (const auto rule_number = rule.number()) {
      contents.add("rule", *rule_number);
    } else {
      contents.add("digits");
      contents.append(std::vector(rule.digits().rbegin(), rule.digits().rend()));
    }
    contents.add("edges", edge_kinds().word_for(automaton.edges()), automaton.edge_color());
    contents.add("cells");
    contents.append(automaton.start_row().cells());
    contents.add("history", automaton.history());
    save_evolution(automaton.evolution(), contents);
  }
};

Declaration declare() {
  using Self = Eca;
  const auto width = integer("width", 1, RowAutomaton::max_width);
  const auto color = integer("color", 0, RowRule::max_colors - 1);

  Declare<Self> object("eca", "a one-dimensional cellular automaton");
  object.takes(
      Argument{with_default(integer("rule", 0, 255), 30),
               "the rule, in Wolfram's numbering. The rule works out each cell's next value from "
               "the cell and its neighbours. Each new row of cells is called a generation"},
      Argument{with_default(width, 16),
               "the number of cells in the row. Only the middle one is alive at first"});
  object.message_inlet();
  object.outlet(&Self::row, "list",
                "the row, with one number for each cell. That number is the cell's colour: 0 is "
                "dead, and any other is alive");
  object.outlet(&Self::live_cells, "float",
                "the index of each live cell, from left to right. The leftmost cell has index 0");
  object.outlet(
      &Self::info, "info",
      "'generation G' and 'population P', which is the number of live cells. When the pattern "
      "repeats or dies, 'cycle PERIOD' is sent once, with the number of generations in the repeat");

  declare_automaton_messages(object);
  object.message(
      "at",
      "play the row one cell at a time, as a sequencer does. The step picks a cell, and wraps "
      "round at the end of the row. This sends 'cell INDEX COLOR', and also sends the index from "
      "the middle outlet if the cell is alive. Each return to cell 0 makes a new generation",
      &Self::scan_at, any_integer("step"));
  object.message(
      "rule", "set the rule by its number. With two colours and radius 1, the highest rule is 255",
      [](Self& self, int code) {
        self.automaton.change_rule([&](RowRule& rule) { rule.set_number(code); });
      },
      integer("number", 0, largest_exact_count));
  object.message(
      "digits",
      "set the rule by the digits of its number, highest digit first. Each digit is the colour "
      "that one arrangement of neighbours gives. With two colours, 'digits 0 0 0 1 1 1 1 0' is "
      "rule 30",
      [](Self& self, const std::vector<int>& digits) {
        self.automaton.change_rule([&](RowRule& rule) { rule.set_digits(digits); });
      },
      many(color, 1, RowRule::max_digits));
  object.message(
      "cells",
      "set the colour of every cell. The row becomes as wide as the list, and is generation 0",
      [](Self& self, const std::vector<int>& cells) {
        self.automaton.set_cells(cells);
        self.edited();
      },
      many(color, 1, RowAutomaton::max_width));
  object.drawing(
      "set", "set the colour of one cell",
      [](Self& self, int cell, int value) {
        self.automaton.set(cell, value);
        self.edited();
      },
      integer("index", 0, RowAutomaton::max_width - 1), color);
  object.message(
      "width", "set the number of cells. Cells are added or dropped on the right",
      [](Self& self, int cells) {
        self.automaton.set_width(cells);
        self.edited();
      },
      width);
  object.message(
      "edges",
      "choose what the two end cells have as their outer neighbours. With wrap, as at first, the "
      "row's ends are joined, and loop means the same. With reflect, the row is mirrored at its "
      "ends. With fixed, all cells beyond the ends have COLOR",
      [](Self& self, Edges edges, int value) { self.automaton.set_edges(edges, value); },
      edge_kinds(), with_default(color, 0));
  object.message("colors", "set how many different colours a cell can have",
                 &Self::set_shape<&RowRule::Shape::colors, int>,
                 integer("count", 2, RowRule::max_colors));
  object.message("radius", "set how many neighbours on each side of a cell the rule looks at",
                 &Self::set_shape<&RowRule::Shape::radius, int>,
                 integer("cells", 1, RowRule::max_radius));
  object.message("totalistic",
                 "while on, the rule looks only at the sum of a cell and its neighbours, and not "
                 "at their order",
                 &Self::set_shape<&RowRule::Shape::totalistic, bool>, toggle());
  object.message(
      "history",
      "set how many generations are remembered for back and write, including the present one. It "
      "is 256 at first",
      [](Self& self, int count) { self.automaton.set_history(std::max(count, 1)); },
      integer("generations", 0, RowAutomaton::max_history));
  object.message("back", "go back one generation and send it", &Self::back);
  object.message(
      "write",
      "write the remembered generations to a file that [text] can read, with one generation on "
      "each line",
      [](Self& self, t_symbol* file) {
        write_text(self.host, file, self.automaton.history_text());
      },
      file_name());
  object.message(
      "toarray", "write the row to an array, which is resized to fit",
      [](Self& self, t_symbol* array) { Array::write(array, self.automaton.row().cells()); },
      array_name());
  return object;
}

}  // namespace

ORRERY_EXPORT void eca_setup() { install(declare); }

}  // namespace orrery::pd
