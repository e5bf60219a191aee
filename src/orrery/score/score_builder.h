// Gathers the numbered patterns of a text score, and checks each.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "orrery/error.h"
#include "orrery/score/notation.h"
#include "orrery/score/score.h"
#include "orrery/text/words.h"

namespace orrery::score::detail {

class ScoreBuilder {
 public:
  std::ptrdiff_t line = 1;  // the number of the line that is being read

  // If `first_number` is empty, the first pattern may have any number, or none.
  explicit ScoreBuilder(std::optional<double> first_number) : next_number_(first_number) {}

  bool is_empty() const { return drafts_.empty(); }
  bool has_numbers() const { return !is_empty() && drafts_.back().number; }
  bool is_in_pattern(std::optional<double> number) const {
    return has_numbers() && drafts_.back().number == number;
  }
  void clear() { drafts_.clear(); }

  void begin_pattern(std::string_view number) {
    const std::optional<double> given = text::to_number(number);
    if (!given || given != next_number_.value_or(*given))
      refuse("expected pattern ", next_number_.value_or(1), ", found ", text::quote(number));
    next_number_ = *given + 1;
    drafts_.push_back({{}, given, line});
  }

  Pattern& current() {
    if (is_empty() && next_number_) {
      refuse(
          "expected '1:' and the first pattern's notes, or a table's headings (pattern, onset, "
          "duration, pitch)");
    }
    if (is_empty()) drafts_.push_back({{}, std::nullopt, line});
    return drafts_.back().pattern;
  }

  void add(int onset, int duration, std::string_view pitch_name) {
    Pattern& pattern = current();
    if (const auto pitch = read_pitch(pitch_name))
      pattern.notes.push_back({onset, duration, *pitch});
    pattern.ticks = std::max(pattern.ticks, onset + duration);
    if (pattern.ticks > max_pattern_sixteenths * ticks_per_sixteenth)
      refuse("the pattern is too long (at most ", max_pattern_sixteenths, " sixteenths)");
  }

  std::vector<Pattern> finish() {
    if (is_empty()) refuse("the score has no patterns");
    std::vector<Pattern> patterns;
    patterns.reserve(drafts_.size());
    for (Draft& draft : drafts_) patterns.push_back(finished(std::move(draft)));
    return patterns;
  }

 private:
  struct Draft {
    Pattern pattern;
    std::optional<double> number;
    std::ptrdiff_t line;
  };

  static Pattern finished(Draft draft) {
    Pattern& pattern = draft.pattern;
    const auto fault = [&](const auto&... words) {
      refuse("line ", draft.line, ": pattern ", draft.number.value_or(1), words...);
    };
    if (pattern.ticks == 0 || pattern.ticks % ticks_per_sixteenth != 0) {
      fault(" lasts ", static_cast<double>(pattern.ticks) / ticks_per_sixteenth,
            " sixteenths, but must fill a whole number of them");
    }
    std::stable_sort(pattern.notes.begin(), pattern.notes.end(),
                     [](const Note& a, const Note& b) { return a.onset < b.onset; });
    if (!pattern.notes.empty() && pattern.notes.back().onset == pattern.ticks)
      fault(" ends with a grace note, which needs a note to lead to");
    return std::move(pattern);
  }

  std::vector<Draft> drafts_;
  std::optional<double> next_number_;
};

}  // namespace orrery::score::detail
