// Finds where a word of a pattern stands in the text of the playing program, for highlighting.
#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "orrery/language/pattern/pattern.h"
#include "orrery/text/words.h"

namespace orrery::editor::detail {

// Columns count characters from 0.
struct WordPlace {
  int line, begin, end;
};

inline WordPlace place_of_word(const fsmd::detail::Pattern& pattern, int node,
                               const std::vector<std::string_view>& lines) {
  const fsmd::detail::PatternNode& word = pattern.nodes[node];
  const std::string_view before = std::string_view(pattern.text).substr(0, word.offset);
  const int line = pattern.line + static_cast<int>(std::count(before.begin(), before.end(), '\n'));
  const std::size_t bytes = line == pattern.line ? pattern.column + before.size()
                                                 : before.size() - before.rfind('\n') - 1;
  const std::string_view start =
      line <= static_cast<int>(lines.size()) ? lines[line - 1].substr(0, bytes) : "";
  const auto begin = static_cast<int>(
      std::count_if(start.begin(), start.end(), [](char c) { return !text::is_continuation(c); }));
  return {line, begin, begin + word.length};
}

}  // namespace orrery::editor::detail
