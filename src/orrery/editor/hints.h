// Hints about text that is valid, but is probably not what the user meant.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "orrery/editor/completion.h"
#include "orrery/text/suggest.h"

namespace orrery::editor::detail {

inline std::vector<std::string_view> words_in_pattern(std::string_view pattern) {
  return text::words(pattern, "\" \t\n[]<>{}(),|*/!?@:%~");
}

// The first value of a drum or a recording is its velocity. Returns a hint if `value`, which is a
// word or a pattern, gives such a sound a note's name.
inline std::optional<std::string> hint_for_first_value(const Glossary& glossary,
                                                       std::string_view tag,
                                                       std::string_view value) {
  const std::vector<std::string_view> words = words_in_pattern(value);
  const auto is_note = [&](std::string_view word) {
    return fsmd::note_number(text::take_until(word, "'")).has_value();
  };
  if (std::none_of(words.begin(), words.end(), is_note)) return std::nullopt;
  if (glossary.plays_recording(tag))
    return "this sets the velocity: for a melody, put pitch: first";
  const Declared* sound = glossary.declaration_of(tag);
  if (sound == nullptr || sound->keyword != "instrument" ||
      (!sound->parameters.empty() && name_of_parameter(sound->parameters[0]) == "pitch"))
    return std::nullopt;
  return sentence("this sets the velocity: ", text::quote(tag), " has no pitch");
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
    if ((word == "emit" || word == "play") && fsmd::is_name(next)) {
      check_tag(next, line);
      if (const auto hint = hint_for_first_value(glossary, next, outline.word(at + 2)))
        hints.try_emplace(line, *hint);
    }
    if (word[0] == '"' && (outline.word(at - 1) == "play" || outline.word(at - 3) == "pattern")) {
      for (const std::string_view tag : words_in_pattern(word)) {
        if (fsmd::is_name(tag) && !fsmd::note_number(tag)) check_tag(tag, line);
      }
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
