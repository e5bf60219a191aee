// Writes a program's bubble diagram for Graphviz.
#pragma once

#include <string>

#include "orrery/error.h"
#include "orrery/language/export/diagram.h"

namespace orrery::fsmd {

// Returns the text of the Graphviz file. Each label is put between quotes without being escaped.
inline std::string write_graph(const Program& program) {
  const Diagram diagram = diagram_of(program);
  std::string out = "digraph machine {\n  start [shape=point];\n";
  for (const Diagram::Bubble& bubble : diagram.bubbles) {
    out += sentence("  s", bubble.state, " [label=\"", bubble.title);
    for (const std::string& operation : bubble.operations) out += "\\n" + operation;
    out += bubble.halts ? "\", peripheries=2];\n" : "\"];\n";
  }
  for (const auto& [voice, state] : diagram.starts)
    out +=
        sentence("  start -> s", state, voice.empty() ? "" : " [label=\" " + voice + "\"]", ";\n");
  for (const auto& [from, to, condition] : diagram.arrows)
    out += sentence("  s", from, " -> s", to, " [label=\" ", condition, "\"];\n");
  return out + "}\n";
}

}  // namespace orrery::fsmd
