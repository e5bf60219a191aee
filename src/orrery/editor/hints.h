// Hints about text that is valid, but is probably not what the user meant.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "orrery/editor/completion.h"
#include "orrery/text/suggest.h"

namespace orrery::editor::detail {

// The names in a pattern, without its notes and chords.
inline std::vector<std::string_view> words_in_pattern(std::string_view pattern) {
  std::vector<std::string_view> found;
  for (const std::string_view word : text::words(pattern, "\" \t\n[]<>{}(),|*/!?@:%~")) {
    if (fsmd::is_name(word) && !fsmd::note_number(word)) found.push_back(word);
  }
  return found;
}

// Returns at most one hint for each line from `first_line` to `last_line`, by line number.
inline std::map<int, std::string> hints_for(const Glossary& glossary, int first_line,
                                            int last_line) {
  const Outline& outline = glossary.outline;
  const std::vector<Offer> sounds = glossary.sounds();
  std::vector<std::string_view> known;
  known.reserve(sounds.size());
  for (const Offer& sound : sounds) known.emplace_back(sound.word);

  std::map<int, std::string> hints;
  int suggestions_left = 12;  // limited, because each suggestion is compared with every sound
  const auto check_tag = [&](std::string_view tag, int line) {
    if (tag.size() < 3 || std::count(known.begin(), known.end(), tag) > 0 ||
        glossary.has_recording(tag) || outline.find(tag, {"pattern"}) != nullptr ||
        suggestions_left-- <= 0)
      return;
    if (const std::string near = text::suggestion(tag, known); !near.empty())
      hints.try_emplace(line, sentence("no sound is called ", text::quote(tag), near));
  };
  for (std::size_t at = 0; at < outline.lexemes.size(); ++at) {
    const auto& [word, line] = outline.lexemes[at];
    const std::string_view next = outline.word(at + 1);
    if (line < first_line || line > last_line) continue;
    if ((word == "emit" || word == "play") && fsmd::is_name(next)) check_tag(next, line);
    if (word[0] == '"' && (outline.word(at - 1) == "play" || outline.word(at - 3) == "pattern")) {
      for (const std::string_view tag : words_in_pattern(word)) check_tag(tag, line);
    }
    if (word != "random" || next != "(") continue;
    bool has_point = false;
    std::size_t end = at + 2;
    for (; is_among(outline.word(end), {"-", ","}) ||
           std::fmod(text::to_number(outline.word(end)).value_or(0.5), 1) == 0;
         ++end)
      has_point = has_point || outline.word(end).find('.') != std::string_view::npos;
    if (has_point && outline.word(end) == ")")
      hints.try_emplace(line, "this gives whole numbers; uniform(low, high) gives any");
  }
  return hints;
}

}  // namespace orrery::editor::detail
