// Writes a program's bubble diagram for Graphviz.
#pragma once

#include <string>

#include "orrery/error.h"
#include "orrery/fsmd/wording.h"

namespace orrery::fsmd {

// The language has no quotes or backslashes, so every label is safe between quotes as it is.
inline std::string write_graph(const Program& program) {
  std::string nodes;
  std::string edges;
  int number = 0;
  for (const State& state : program.states) {
    std::string label =
        state.name.empty() ? sentence('S', number) : sentence(number, ": ", state.name);
    const bool loads = program.derived && number == 0;
    for (const Action& action : loads ? loading_actions(program) : state.actions) {
      label += "\\n" + to_text(action, program);
    }
    bool halts = false;
    for (const auto& [condition, target] : state.transitions) {
      const std::string when = condition                      ? to_text(*condition, program)
                               : state.transitions.size() > 1 ? "else"
                                                              : "";
      if (target == StateRegister::halted) {
        halts = true;
        label += condition ? "\\nhalt when " + when : "\\nhalt";
      } else {
        edges += sentence("  s", number, " -> s", target, " [label=\" ", when, "\"];\n");
      }
    }
    nodes +=
        sentence("  s", number++, " [label=\"", label, halts ? "\", peripheries=2];\n" : "\"];\n");
  }
  return "digraph machine {\n  start [shape=point];\n" + nodes + "  start -> s0;\n" + edges + "}\n";
}

}  // namespace orrery::fsmd
