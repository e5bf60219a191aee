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
      Argument{with_default(integer("rule", 0, 255), 30), "Wolfram's number for the rule"},
      Argument{with_default(width, 16), "the number of cells; the middle one starts alive"});
  object.message_inlet();
  object.outlet(&Self::row, "list", "the row");
  object.outlet(&Self::live_cells, "float", "the index of each live cell, from left to right");
  object.outlet(&Self::info, "info",
                "generation G, population P, and cycle PERIOD once when it repeats or dies");

  declare_automaton_messages(object);
  object.message(
      "at",
      "send 'cell INDEX COLOR' for this step's cell, and its index if it is alive; a new "
      "row on each return to cell 0",
      &Self::scan_at, any_integer("step"));
  object.message(
      "rule", "set the rule; up to 255 with two colors and radius 1",
      [](Self& self, int code) {
        self.automaton.change_rule([&](RowRule& rule) { rule.set_number(code); });
      },
      integer("number", 0, largest_exact_count));
  object.message(
      "digits", "set the rule by its digits, in the order that they are written",
      [](Self& self, const std::vector<int>& digits) {
        self.automaton.change_rule([&](RowRule& rule) { rule.set_digits(digits); });
      },
      many(color, 1, RowRule::max_digits));
  object.message(
      "cells", "set the row and its width, at generation 0",
      [](Self& self, const std::vector<int>& cells) {
        self.automaton.set_cells(cells);
        self.edited();
      },
      many(color, 1, RowAutomaton::max_width));
  object.drawing(
      "set", "set one cell",
      [](Self& self, int cell, int value) {
        self.automaton.set(cell, value);
        self.edited();
      },
      integer("index", 0, RowAutomaton::max_width - 1), color);
  object.message(
      "width", "add or drop cells on the right",
      [](Self& self, int cells) {
        self.automaton.set_width(cells);
        self.edited();
      },
      width);
  object.message(
      "edges", "beyond the ends lies the other end (at first), a mirror, or one color",
      [](Self& self, Edges edges, int value) { self.automaton.set_edges(edges, value); },
      edge_kinds(), with_default(color, 0));
  object.message("colors", "how many values a cell can have",
                 &Self::set_shape<&RowRule::Shape::colors, int>,
                 integer("count", 2, RowRule::max_colors));
  object.message("radius", "how many neighbours on each side count",
                 &Self::set_shape<&RowRule::Shape::radius, int>,
                 integer("cells", 1, RowRule::max_radius));
  object.message("totalistic", "while on, only the sum of the neighbourhood counts",
                 &Self::set_shape<&RowRule::Shape::totalistic, bool>, toggle());
  object.message(
      "history", "how many generations to keep, this one included; 256 at first",
      [](Self& self, int count) { self.automaton.set_history(std::max(count, 1)); },
      integer("generations", 0, RowAutomaton::max_history));
  object.message("back", "go back one generation and send it", &Self::back);
  object.message(
      "write", "write the kept generations, one a line, for [text]",
      [](Self& self, t_symbol* file) {
        write_text(self.host, file, self.automaton.history_text());
      },
      file_name());
  object.message(
      "toarray", "write the row to an array, resizing it",
      [](Self& self, t_symbol* array) { Array::write(array, self.automaton.row().cells()); },
      array_name());
  return object;
}

}  // namespace

ORRERY_EXPORT void eca_setup() { install(declare); }

}  // namespace orrery::pd
