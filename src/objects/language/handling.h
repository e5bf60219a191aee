// Brings messages and Pd's MIDI input to a program's handlers.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string_view>
#include <utility>

#include "orrery/language/pattern/pitches.h"
#include "orrery/language/program/program.h"
#include "pd/receiver.h"

namespace orrery::pd {

// Reads an atom as a number. A note's name, such as c4, gives its MIDI number.
inline std::optional<double> number_or_note(const t_atom& given) {
  if (given.a_type == A_FLOAT) return fsmd::flush_to_zero(given.a_w.w_float);
  return fsmd::note_number(spell(given));
}

struct HandlerArguments {
  std::array<double, fsmd::max_values> values{};
  int count = 0;

  explicit HandlerArguments(Cursor in) {
    for (; !in.done() && count < static_cast<int>(values.size()); ++in.next) {
      const auto number = number_or_note(*in.next);
      if (!number) refuse("expected a number or a note, found ", text::quote(spell(*in.next)));
      values[count++] = *number;
    }
  }
};

// Listens to Pd's MIDI input. Each message is named after the Pd object that would receive it, such
// as notein. Its values come in the order of that object's outlets.
class MidiInput {
 public:
  using Listener = std::function<void(std::string_view name, const HandlerArguments&)>;

  MidiInput(const Host& host, const Listener& hear)
      : notes_(host, "#notein", [hear](Cursor in) { hear("notein", HandlerArguments(in)); }),
        controls_(host, "#ctlin",
                  [hear](Cursor in) {
                    HandlerArguments given(in);
                    std::swap(given.values[0],
                              given.values[1]);  // Pd sends the number before the value
                    hear("ctlin", given);
                  }),
        bends_(host, "#bendin", [hear](Cursor in) { hear("bendin", HandlerArguments(in)); }) {}

 private:
  Receiver notes_, controls_, bends_;
};

}  // namespace orrery::pd
