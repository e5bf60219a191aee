// Sends to Pd's MIDI output through a [noteout], a [ctlout] and a [bendout] that belong to no
// patch. libpd does not export the functions that those objects call.
#pragma once

#include <algorithm>
#include <array>
#include <initializer_list>
#include <memory>

#include "pd/atoms.h"

namespace orrery::pd {

class MidiOutput {
 public:
  // Channels count from 1. As in Pd, channels 17 to 32 are on the second port, and so on.
  void note(int pitch, int velocity, int channel) { send(notes_, {pitch, velocity, channel}); }
  void control_change(int value, int number, int channel) {
    send(controls_, {value, number, channel});
  }
  void bend(int amount, int channel) { send(bends_, {amount, channel}); }  // from -8192 to 8191

 private:
  using Sender = std::unique_ptr<t_pd, void (*)(t_pd*)>;

  static Sender make(const char* name) {
    pd_typedmess(&pd_objectmaker, gensym(name), 0, nullptr);
    return {pd_newest(), pd_free};
  }

  static void send(const Sender& sender, std::initializer_list<int> numbers) {
    std::array<t_atom, 3> values{};
    std::transform(numbers.begin(), numbers.end(), values.begin(),
                   [](int each) { return atom(each); });
    if (sender)
      pd_list(sender.get(), gensym("list"), static_cast<int>(numbers.size()), values.data());
  }

  Sender notes_ = make("noteout"), controls_ = make("ctlout"), bends_ = make("bendout");
};

}  // namespace orrery::pd
