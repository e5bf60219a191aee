// Writes a program as a vanilla abstraction, built as Tavares and Fornari build theirs: datapath,
// registers, next-state logic and state register, clocked in that order (their figure 11).
#pragma once

#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "orrery/language/export/patch_actions.h"
#include "orrery/language/program/wording.h"

namespace orrery::fsmd {

class PatchWriter {
 public:
  // Returns the text of the patch file. `shown` names the variables that get an outlet. A table
  // that the program does not store itself is read from the Pd array of the same name.
  static std::string write(const Program& program, const std::vector<std::string>& shown,
                           bool loops) {
    if (!program.handlers.empty()) refuse("'on' has no vanilla form: the patch runs on bangs");
    if (program.is_timed()) {
      refuse(program.voices.empty() || program.voices.back().name.empty() ? "'wait'" : "'voice'",
             " has no vanilla form: the patch executes one state a tick, with no time of its own");
    }
    for (const State& state : program.states) {
      if (state.any_expression([](const Expression& part) { return part.op == Op::call; }))
        patch::refuse_functions();
      if (state.any_action([](const Action& action) {
            return action.kind >= Action::Kind::seed || !action.names.empty();
          }))
        refuse("'seed', 'eca' and values with names have no vanilla form");
    }
    return PatchWriter(program, loops).top_level(shown).text("12");
  }

 private:
  using Figure = patch::Figure;
  using Figures = std::vector<Figure>;

  PatchWriter(const Program& program, bool loops) : program_(program), loops_(loops) {}

  static std::string to(const std::string& name) { return "s \\$0-" + name; }
  static std::string from(const std::string& name) { return "r \\$0-" + name; }

  static Figure titled(const std::string& title, Figure part) {
    return patch::gather({patch::comment(title), std::move(part)}, 0);
  }

  bool reads_now() const {
    const auto is_now = [](const Expression& part) { return part.op == Op::now; };
    return std::any_of(program_.states.begin(), program_.states.end(),
                       [&](const State& state) { return state.any_expression(is_now); }) ||
           std::any_of(program_.variables.begin(), program_.variables.end(),
                       [&](const Variable& each) { return each.initial.any(is_now); });
  }

  Figure top_level(const std::vector<std::string>& shown) const {
    using namespace patch;
    const auto stage = [](const char* name) { return chain({"v \\$0-state", to(name)}); };
    Figure clock =
        in_order({stage("operate"), box(to("latch")), stage("decide"), stage("advance")});
    Figure gate = chain(chain({"v \\$0-state", ">= 0", "sel 1"}), std::move(clock));
    if (loops_) gate = in_order({box(to("restart")), std::move(gate)});
    if (reads_now()) gate = in_order({std::move(gate), chain({"v \\$0-now", "+ 1", "v \\$0-now"})});
    Figure inlet = fan(chain({"inlet", "route reset"}),
                       {box(to("reset")), chain(box("t b"), std::move(gate))});
    return gather(
        {comment("A state machine with datapath, exported from orrery. It needs no external."),
         comment("A bang ticks and 'reset' starts again. The clock's order is from right to left."),
         std::move(inlet),
         gather({subpatch("datapath", datapath()), subpatch("registers", registers()),
                 subpatch("next state", next_state()),
                 subpatch("state register", state_register())}),
         outlets(shown)},
        0);
  }

  Figure outlets(const std::vector<std::string>& shown) const {
    using namespace patch;
    Figures columns{chain({"f", "outlet"})};
    std::string trigger = "t f";
    for (const std::string& name : shown) {
      columns.push_back(
          chain({program_.find_variable(name) ? variable_box(name) : "f 0", "outlet"}));
      trigger += " b";
    }
    Figures all{fan(chain({from("report"), trigger}), std::move(columns))};
    if (!program_.tags.empty()) all.push_back(chain({from("emit"), "list trim", "outlet"}));
    return titled("the state that was executed, then the registers",
                  gather(std::move(all), std::numeric_limits<int>::max()));
  }

  Figure state_register() const {
    using namespace patch;
    const Figure start = chain({"f 0", "v \\$0-state"});
    const Figure reload = in_order({box(to("load")), start});
    Figure advance = fan(chain({from("advance"), "t f b"}),
                         {box(to("report")), chain({"v \\$0-next", "v \\$0-state"})});
    Figures resets{box(to("fill")), reload};
    if (reads_now()) resets.insert(resets.begin(), chain({"f 0", "v \\$0-now"}));
    Figures parts{titled("the next state becomes the state (-1 is halted)", std::move(advance)),
                  titled("reset", chain(box(from("reset")), in_order(std::move(resets)))),
                  chain(box("loadbang"), in_order({box(to("defaults")), box(to("reset"))}))};
    if (loops_) {
      parts.push_back(titled("state 0 follows the halt",
                             chain(chain({from("restart"), "v \\$0-state", "sel -1"}), reload)));
    }
    return gather(std::move(parts));
  }

  Figure registers() const {
    using namespace patch;
    Figures parts;
    Figures loads;
    for (int i = 0; i < static_cast<int>(program_.variables.size()); ++i) {
      const Variable& variable = program_.variables[i];
      const std::string name = patch::detail::box_name(program_, i);
      if (variable.kind == Variable::Kind::parameter) {
        parts.push_back(chain(chain(box(from("defaults")), draw(variable.initial, program_)),
                              variable_box(name)));
      } else if (variable.kind != Variable::Kind::input) {
        parts.push_back(chain({from("latch"), variable_box(name + ".next"), variable_box(name)}));
      }
      if (variable.kind == Variable::Kind::reg)
        loads.push_back(patch::detail::set_at_once(draw(variable.initial, program_), name));
    }
    Figure load = box(from("load"));
    if (!loads.empty()) load = chain(std::move(load), in_order(std::move(loads)));
    return gather(
        {gather(std::move(parts)), titled("initial values", std::move(load)), own_tables()}, 0);
  }

  // Draws the arrays for the program's own tables, and fills them on reset. The registers are
  // loaded before each table that has entries, because an entry may read a register declared above
  // it.
  Figure own_tables() const {
    using namespace patch;
    Figures arrays, fills;
    for (int table = 0; table < static_cast<int>(program_.tables.size()); ++table) {
      const OwnTable* own = program_.own_table(table);
      if (own == nullptr) continue;
      const std::string name = patch::detail::array_name(program_, table);
      arrays.push_back(box(sentence("array define ", name, ' ', own->size)));
      fills.push_back(
          own->entries.empty()
              ? chain(box("const 0", "msg"), "s " + name)
              : in_order({box(to("load")), chain(patch::detail::draw_list(own->entries, program_),
                                                 "array set " + name)}));
    }
    if (!fills.empty())
      arrays.push_back(
          titled("the tables, on reset", chain(box(from("fill")), in_order(std::move(fills)))));
    return gather(std::move(arrays));
  }

  static Figure in_state(const char* stage, std::size_t number, const std::string& what,
                         Figure part) {
    return titled(
        sentence("state ", number, ": ", what),
        patch::chain(patch::chain({from(stage), sentence("sel ", number)}), std::move(part)));
  }

  Figure datapath() const {
    Figures parts;
    if (program_.derived) parts.push_back(in_state("operate", 0, "load", patch::box(to("load"))));
    for (std::size_t number = 0; number < program_.states.size(); ++number) {
      const std::vector<Action>& actions = program_.states[number].actions;
      if (actions.empty()) continue;
      parts.push_back(in_state("operate", number, to_text(actions, program_, ", "),
                               patch::detail::ActionDrawer::draw_all(actions, program_)));
    }
    return patch::gather(std::move(parts));
  }

  // Draws the logic that chooses the next state. The patch tries a state's transitions from the
  // last to the first. Each one that holds overwrites the choice, so the first that holds wins.
  Figure next_state() const {
    using namespace patch;
    Figures parts;
    for (std::size_t number = 0; number < program_.states.size(); ++number) {
      Figures tests;
      std::vector<std::string> labels;
      for (const auto& [condition, target, calls] : program_.states[number].transitions) {
        Figure go = chain({sentence("f ", target), "v \\$0-next"});
        labels.push_back(target == StateRegister::halted ? "halt" : sentence("to ", target));
        if (condition) {
          go = chain(chain(chain(draw(*condition, program_), "!= 0"), "sel 1"), std::move(go));
          labels.back() += " if " + to_text(*condition, program_);
        }
        tests.push_back(std::move(go));
      }
      std::reverse(tests.begin(), tests.end());
      parts.push_back(
          in_state("decide", number, text::join(labels, ", else "), in_order(std::move(tests))));
    }
    return gather(std::move(parts));
  }

  const Program& program_;
  bool loops_;
};

}  // namespace orrery::fsmd
