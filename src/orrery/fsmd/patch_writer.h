// Writes a program as a vanilla abstraction, built as Tavares and Fornari build theirs: datapath,
// registers, next-state logic and state register, clocked in that order (their figure 11).
#pragma once

#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "orrery/fsmd/patch_expressions.h"
#include "orrery/fsmd/wording.h"

namespace orrery::fsmd {

class PatchWriter {
 public:
  // `shown` names the variables that get an outlet. The program's tables name the Pd arrays.
  static std::string write(const Program& program, const std::vector<std::string>& shown,
                           bool loops) {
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

  Figure top_level(const std::vector<std::string>& shown) const {
    using namespace patch;
    const auto stage = [](const char* name) { return chain({"v \\$0-state", to(name)}); };
    Figure clock =
        in_order({stage("operate"), box(to("latch")), stage("decide"), stage("advance")});
    Figure gate = chain(chain({"v \\$0-state", ">= 0", "sel 1"}), std::move(clock));
    if (loops_) gate = in_order({box(to("restart")), std::move(gate)});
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
    Figures parts{titled("the next state becomes the state (-1 is halted)", std::move(advance)),
                  titled("reset", chain(box(from("reset")), reload)),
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
    for (const Variable& variable : program_.variables) {
      if (variable.kind == Variable::Kind::parameter) {
        parts.push_back(chain(chain(box(from("defaults")), draw(variable.initial, program_)),
                              variable_box(variable.name)));
      } else if (variable.kind == Variable::Kind::reg) {
        const std::string next = variable_box(variable.name + ".next");
        parts.push_back(chain({from("latch"), next, variable_box(variable.name)}));
        loads.push_back(fan(chain(draw(variable.initial, program_), "t f f"),
                            {box(variable_box(variable.name)), box(next)}));
      }
    }
    Figure load = box(from("load"));
    if (!loads.empty()) load = chain(std::move(load), in_order(std::move(loads)));
    return gather({gather(std::move(parts)), titled("initial values", std::move(load))}, 0);
  }

  Figure operations(const std::vector<Action>& actions) const {
    using namespace patch;
    Figures reads;
    Figures stores;
    for (const Action& action : actions) {
      Figure value = draw(action.value, program_);
      if (action.kind == Action::Kind::assign) {
        reads.push_back(
            chain(std::move(value), variable_box(program_.variables[action.name].name + ".next")));
      } else if (action.kind == Action::Kind::emit) {
        reads.push_back(chain(chain(std::move(value), "list prepend " + program_.tags[action.name]),
                              to("emit")));
      } else {
        // A table is written only after everything has read it.
        const std::string kept_value = sentence("v \\$0-value-", stores.size());
        const std::string kept_position = sentence("v \\$0-position-", stores.size());
        reads.push_back(chain(std::move(value), kept_value));
        reads.push_back(
            chain(draw_position(action.position, action.name, program_), kept_position));
        stores.push_back(combine(box(kept_value), box(kept_position),
                                 "tabwrite " + one_atom(program_.tables[action.name])));
      }
    }
    reads.insert(reads.end(), stores.begin(), stores.end());
    return in_order(std::move(reads));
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
      std::vector<std::string> labels;
      labels.reserve(actions.size());
      for (const Action& action : actions) labels.push_back(to_text(action, program_));
      if (actions.empty()) continue;
      parts.push_back(in_state("operate", number, text::join(labels, ", "), operations(actions)));
    }
    return patch::gather(std::move(parts));
  }

  // The transitions are tried from the last to the first, so the first that holds has the last
  // word.
  Figure next_state() const {
    using namespace patch;
    Figures parts;
    for (std::size_t number = 0; number < program_.states.size(); ++number) {
      Figures tests;
      std::vector<std::string> labels;
      for (const auto& [condition, target] : program_.states[number].transitions) {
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
