// Builds the texts that are sent to the editor's window. Each is made of lines, whose fields are
// separated by tabs. tcl/editor.tcl reads them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <map>
#include <string>
#include <vector>

#include "objects/language/deck.h"
#include "orrery/editor/colouring.h"
#include "orrery/editor/knob.h"
#include "orrery/editor/layout.h"
#include "orrery/editor/line_map.h"

namespace orrery::pd::frames {

// Formats a number. This runs thirty times a second, and streams are too slow for that. snprintf is
// safe here, because Pd keeps the C locale for numbers.
inline std::string digits(double value, int most = 6) {
  char text[32];
  static_cast<void>(
      std::snprintf(text, sizeof text, "%.*g", value == std::floor(value) ? 15 : most, value));
  return text;
}

// The diagram's lengths are sent as whole numbers, in hundredths of a character's width.
inline std::string lengths(std::initializer_list<double> values) {
  std::string text;
  for (const double value : values) text += std::to_string(std::lround(100 * value)) + ' ';
  return text;
}

inline std::string words(fsmd::Dialect dialect) {
  std::string rows;
  for (const fsmd::Word& word : fsmd::detail::words_of(dialect))
    rows += sentence(word.usage, '\t', word.meaning, '\n');
  return rows;
}

// Returns a row for each line of the draft, which is the text in the editor. The row has the line's
// number, 1 if the line has yet to be played or else 0, and the line's coloured spans.
inline std::string colours(std::string_view draft, fsmd::Dialect dialect,
                           const editor::LineMap& map, int first, int last) {
  constexpr const char* kinds[] = {"keyword", "builtin", "number", "tag", "comment"};
  constexpr std::size_t most_bytes = 8192;  // the most text that is coloured, over all the lines
  std::string rows;
  std::size_t left = most_bytes;
  const auto lines = editor::lines_of(draft);
  for (int line = std::max(first, 1); line <= std::min(last, static_cast<int>(lines.size()));
       ++line) {
    const std::string_view text = lines[line - 1].substr(0, left);
    left -= text.size();
    rows += std::to_string(line) + (map.is_new(line) ? "\t1\t" : "\t0\t");
    for (const auto& [kind, begin, end] : editor::colour(text, dialect))
      rows.append(kinds[static_cast<int>(kind)]) +=
          ' ' + std::to_string(begin) + ' ' + std::to_string(end) + ' ';
    rows += '\n';
  }
  return rows;
}

inline std::string diagram(const fsmd::Program& program) {
  std::size_t steps = program.states.size();
  for (const auto* all : {&program.functions, &program.voices, &program.handlers}) {
    for (const fsmd::Routine& routine : *all)
      steps += program.is_timed() ? routine.steps.size() / 4 : 0;
  }
  const auto drawing =
      steps <= editor::max_bubbles ? editor::lay_out(fsmd::diagram_of(program)) : std::nullopt;
  if (!drawing) return "too_large\n";
  std::string rows = "size\t" + lengths({drawing->width, drawing->height}) + '\n';
  for (const auto& arrow : drawing->arrows) {
    rows += "arrow\t";
    for (const editor::Point& point : arrow.curve) rows += lengths({point.x, point.y});
    rows += '\t' + lengths({arrow.label_at.x, arrow.label_at.y});
    for (const std::string& line : arrow.label) rows += '\t' + line;
    rows += '\n';
  }
  for (const auto& bubble : drawing->bubbles) {
    rows += "bubble\t" + std::to_string(bubble.state) + (bubble.halts ? "\t1\t" : "\t0\t") +
            lengths({bubble.centre.x, bubble.centre.y, bubble.width, bubble.height, bubble.radius});
    for (const std::string& line : bubble.lines) rows += '\t' + line;
    rows += '\n';
  }
  return rows;
}

constexpr std::size_t most_rows = 48;
using Knobs = std::map<int, editor::detail::Knob>;  // by the variable's index

inline Knobs knobs(const LoadedProgram& playing) {
  const editor::detail::Outline source(std::string_view(playing.source).substr(0, 32768));
  const std::vector<fsmd::Variable>& all = playing.machine->program().variables;
  Knobs made;
  for (std::size_t i = 0; i < all.size() && made.size() < most_rows; ++i) {
    if (all[i].kind == fsmd::Variable::Kind::parameter)
      made.try_emplace(static_cast<int>(i), all[i], source);
  }
  return made;
}

// Returns a row for each parameter, register and table, with its kind, name and value. A table's
// value is its first few entries. A parameter's row also has its value as a note's name, and the
// position of its slider. Either of those two may be empty.
inline std::vector<std::string> values(const fsmd::Machine& machine, PatchWorld& world,
                                       const Knobs& knobs) {
  constexpr std::size_t most_tables = 12;
  constexpr int most_entries = 16;
  using Kind = fsmd::Variable::Kind;
  const fsmd::Program& program = machine.program();
  std::vector<std::string> rows;
  for (const Kind kind : {Kind::parameter, Kind::reg, Kind::input}) {
    for (std::size_t i = 0; i < program.variables.size() && rows.size() < most_rows; ++i) {
      const fsmd::Variable& variable = program.variables[i];
      if (variable.kind != kind) continue;
      const double value = machine.value(static_cast<int>(i));
      rows.push_back((kind == Kind::parameter ? "param\t" : "reg\t") + variable.name + '\t' +
                     digits(value));
      if (const auto knob = knobs.find(static_cast<int>(i)); knob != knobs.end()) {
        const auto share = knob->second.share_of(value);
        rows.back() +=
            '\t' + knob->second.note_name(value) + '\t' + (share ? digits(*share, 3) : "");
      }
    }
  }
  world.ticking = false;
  world.forget_arrays();
  for (int table = 0; table < static_cast<int>(std::min(program.tables.size(), most_tables));
       ++table) {
    const fsmd::OwnTable* own = program.own_table(table);
    if (program.is_recorded(table) || (own != nullptr && own->is_scale)) continue;
    const int size = own != nullptr ? own->size : world.size(table);
    std::string entries = size == 0 ? "(no such array)" : "";
    for (int i = 0; i < std::min(size, most_entries); ++i)
      entries += digits(own != nullptr ? machine.entries(table)[i] : world.read(table, i), 3) + ' ';
    rows.push_back("table\t" + program.tables[table] + '\t' + entries +
                   (size > most_entries ? "..." : ""));
  }
  return rows;
}

}  // namespace orrery::pd::frames
