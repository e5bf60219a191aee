// What the window does to the running program without editing it: parameters, mute and solo.
#pragma once

#include <algorithm>
#include <optional>
#include <string_view>

#include "objects/language/deck.h"
#include "orrery/editor/knob.h"

namespace orrery::pd::controls {

// Carries out `set` or `drag` from the window, and returns true if a parameter was set.
// In `set NAME VALUE`, the value may be a note's name. With no value, the default is restored.
// `drag NAME FROM PIXELS WIDTH IS_FINE` tells how far the mouse has moved.
inline bool move_parameter(Deck& deck, std::string_view verb, std::string_view words) {
  fsmd::Machine& machine = deck.machine();
  const auto index = machine.program().find_variable(text::take_until(words, " "));
  if (!index) return false;
  const fsmd::Variable& parameter = machine.program().variables[*index];
  words = text::trim(words);
  std::optional<double> value = words.empty() ? parameter.initial.number : fsmd::note_number(words);
  if (verb == "drag") {
    const auto next = [&] { return text::to_number(text::take_until(words, " ")).value_or(0); };
    const double from = next(), pixels = next(), width = next();
    const editor::detail::Knob knob(parameter,
                                    editor::detail::Outline(deck.programs.playing().source));
    value = knob.dragged(from, pixels, std::max(width, 1.0), next() != 0);
  }
  if (!value) value = text::to_number(words);
  if (!value) return false;
  machine.set(*index, *value);
  deck.after_set();
  return true;
}

// `mute` and `solo` each switch that mark on or off for one voice. `which` is the voice's name, or
// the number of one of its lines in the editor's text. `unmute` takes both marks off all the
// voices.
inline void mark_voice(Deck& deck, std::string_view verb, std::string_view which,
                       std::string_view draft) {
  if (const auto line = text::to_number(which); line && text::is_digit(which[0]))
    which = editor::detail::Outline(draft)
                .voice_at(static_cast<int>(std::min(*line, 1e9)))
                .value_or("");
  for (fsmd::detail::Voice& voice : deck.machine().parts().scheduler.voices) {
    if (verb == "unmute") voice.is_muted = voice.is_solo = false;
    if (which.empty() || voice.strand.routine().name != which) continue;
    const bool is_muted = verb == "mute" && !voice.is_muted,
               is_solo = verb == "solo" && !voice.is_solo;
    voice.is_muted = is_muted, voice.is_solo = is_solo;
  }
  deck.transport->end_unheard_notes();
}

}  // namespace orrery::pd::controls
