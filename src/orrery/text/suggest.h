// Finds the word that a misspelt one was meant to be.
#pragma once

#include <algorithm>
#include <numeric>
#include <string>
#include <string_view>
#include <vector>

#include "orrery/text/words.h"

namespace orrery::text {

// The Damerau-Levenshtein distance, by optimal string alignment: letters added, dropped, changed or
// swapped with a neighbour.
inline std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  std::vector<std::size_t> two_above = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

// The name of edit_distance() in version 0.1.
inline std::size_t slips_between(std::string_view a, std::string_view b) {
  return edit_distance(a, b);
}

// Returns a hint such as " (did you mean 'while'?)", or an empty string if no candidate is close.
inline std::string suggestion(std::string_view word,
                              const std::vector<std::string_view>& candidates) {
  std::size_t fewest = std::min<std::size_t>(word.size() < 5 ? 2 : 3, word.size());
  std::string_view best;
  for (const std::string_view candidate : candidates) {
    const std::size_t edits = edit_distance(lower(word), lower(candidate));
    // A short word must keep its first letter, so that 'for' is not taken as a misspelling of 'or'.
    const bool is_alike =
        2 * edits <= std::max(word.size(), candidate.size()) &&
        (word.size() > 3 || lower(word.substr(0, 1)) == lower(candidate.substr(0, 1)));
    if (edits >= fewest || !is_alike) continue;
    fewest = edits;
    best = candidate;
  }
  return best.empty() || best == word ? "" : " (did you mean " + quote(best) + "?)";
}

}  // namespace orrery::text
