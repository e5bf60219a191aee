// The help with typing that is sent to the editor's window: hints, completions, and texts to start
// from.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "objects/language/deck.h"
#include "orrery/editor/hints.h"

namespace orrery::pd::assistant {

// A longer text would take too much of an audio block to look through.
constexpr std::size_t most_bytes = 32768;

inline editor::detail::Glossary glossary_of(std::string_view draft, const Deck& deck) {
  return {draft.substr(0, most_bytes), deck.programs.dialect(), deck.newest_program().recordings};
}

// Returns a row for each hint, with the hint's line number and its text.
inline std::string hints(std::string_view draft, const Deck& deck, int first_line, int last_line) {
  std::string rows;
  for (const auto& [line, words] :
       editor::detail::hints_for(glossary_of(draft, deck), first_line, last_line))
    rows += std::to_string(line) + '\t' + words + '\n';
  return rows;
}

// `request` begins with 1 if the typist asked for completions, or else 0. Then comes the text of
// the few lines before the cursor. The answer's first line is what has been typed of the word. A
// row for each offered word follows.
inline std::string completions(std::string_view draft, const Deck& deck, std::string_view request) {
  const bool is_asked = text::take_until(request, " ") == "1";
  const auto [start, offers] =
      editor::detail::complete(request, glossary_of(draft, deck), is_asked);
  std::string rows = std::string(start) + '\n';
  for (auto [word, meaning] : offers) {
    std::replace(meaning.begin(), meaning.end(), '\t', ' ');
    rows.append(word).append("\t").append(meaning) += '\n';
  }
  return rows;
}

inline std::string standard_sound_names(const Deck& deck) {
  std::string names;
  for (const editor::detail::Declared& each : editor::detail::standard_outline().declared) {
    if (editor::detail::is_sound(each) && deck.programs.dialect() == fsmd::Dialect::live)
      names.append(each.name) += ' ';
  }
  return names;
}

inline const char* first_text(const Deck& deck) {
  if (deck.programs.dialect() == fsmd::Dialect::live)
    return R"text(# Press Ctrl+Enter to play this, and Ctrl+. to stop (Cmd on a Mac).
# Change anything, and press Ctrl+Enter again. F1 lists the words.
param tempo = 112 from 60 to 180
pattern roots = "<a1 a1 f1 g1>"

voice drums  play "kick ~ snare [~ kick]", room: 0.1 end
voice hats   play hat "[70 40]*8", pan: 0.4 end
voice low    play bass "[0 0 12](5,16)" + roots, cutoff: 400 end
voice tune
  play pluck a3 + degree(minor, "0 2 4 <7 6> [4 2]@2"), echo: 0.3
end
)text";
  return R"(# Press Ctrl+Enter to load this (Cmd on a Mac). F1 lists the words.
# Send the box a rate, such as 8, or bang it from a clock.
# Patch its right outlet to an instrument, such as [orrery/marimba~].
param root = c4

voice tune
  for i = 0 to 7 do
    emit note root + degree(major, i)
    wait 1
  end
end
)";
}

}  // namespace orrery::pd::assistant
