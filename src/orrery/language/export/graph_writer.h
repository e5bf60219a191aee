// Writes a program's bubble diagram for Graphviz.
#pragma once

#include <string>
#include <string_view>

#include "orrery/error.h"
#include "orrery/language/export/diagram.h"

namespace orrery::fsmd {

namespace detail {

// A label stands between quotes, and a pattern in it has quotes of its own.
inline std::string escaped_for_graphviz(std::string_view label) {
  std::string escaped;
  for (const char c : label) {
    if (c == '"' || c == '\\') escaped += '\\';
    escaped += c;
  }
  return escaped;
}

}  // namespace detail

// Returns the text of the Graphviz file.
inline std::string write_graph(const Program& program) {
  const Diagram diagram = diagram_of(program);
  std::string out = "digraph machine {\n  start [shape=point];\n";
  for (const Diagram::Bubble& bubble : diagram.bubbles) {
    out += sentence("  s", bubble.state, " [label=\"", bubble.title);
    for (const std::string& operation : bubble.operations)
      out += "\\n" + detail::escaped_for_graphviz(operation);
    out += bubble.halts ? "\", peripheries=2];\n" : "\"];\n";
  }
  for (const auto& [voice, state] : diagram.starts)
    out +=
        sentence("  start -> s", state, voice.empty() ? "" : " [label=\" " + voice + "\"]", ";\n");
  for (const auto& [from, to, condition] : diagram.arrows)
    out += sentence("  s", from, " -> s", to, " [label=\" ",
                    detail::escaped_for_graphviz(condition), "\"];\n");
  return out + "}\n";
}

}  // namespace orrery::fsmd
