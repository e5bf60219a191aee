// Adds to a program's names what its text uses without declaring: tags, patterns, scales, and the
// tables of recordings.
#pragma once

#include <optional>
#include <string_view>
#include <utility>

#include "orrery/language/syntax/mini_notation.h"
#include "orrery/language/syntax/scope.h"
#include "orrery/language/syntax/token_reader.h"

namespace orrery::fsmd::detail {

inline int add_tag(Names& names, const Token& tag) {
  if (const auto known = index_of(names.tags, tag.text)) return *known;
  require_room(tag, names.tags.size(), max_names, "names");
  names.tags.emplace_back(tag.text);
  return static_cast<int>(names.tags.size()) - 1;
}

inline Token word_in_pattern(const Token& quoted, const PatternNode& word) {
  return part_of_pattern(quoted, word.offset, word.word.size());
}

inline int add_pattern(Names& names, const Token& quoted) {
  require_room(quoted, names.patterns.size(), max_names, "patterns");
  Pattern made = MiniNotation::parse(quoted, names);
  for (PatternNode& node : made.nodes) {
    if (!node.word.empty()) node.tag = add_tag(names, word_in_pattern(quoted, node));
  }
  names.patterns.push_back(std::move(made));
  return static_cast<int>(names.patterns.size()) - 1;
}

// Gives the new table, or nothing if there is no such scale.
inline std::optional<int> add_scale(Names& names, std::string_view name) {
  OwnTable made{0, {}, names.variables.size(), 0, true};
  for (const int semitones : semitones_of(scales, name))
    made.entries.push_back({Op::constant, static_cast<double>(semitones)});
  made.size = static_cast<int>(made.entries.size());
  if (made.size == 0) return std::nullopt;
  names.own_tables.emplace_back(std::move(made));
  names.tables.emplace_back(name);
  return static_cast<int>(names.tables.size()) - 1;
}

// Gives the new table, or nothing if there is no such recording.
inline std::optional<int> add_recorded_table(Names& names, std::string_view name) {
  if (!names.has_recording(name)) return std::nullopt;
  names.recorded_tables.push_back(static_cast<int>(names.tables.size()));
  names.own_tables.emplace_back();
  names.tables.emplace_back(name);
  return names.recorded_tables.back();
}

}  // namespace orrery::fsmd::detail
