// Sends to Pd's MIDI output through a [noteout] and a [ctlout] that belong to no patch. libpd does
// not export the functions that those objects call.
#pragma once

#include <array>
#include <memory>

#include "pd/atoms.h"

namespace orrery::pd {

class MidiOutput {
 public:
  // Channels count from 1, and go on through the ports, as in Pd.
  void note(int pitch, int velocity, int channel) { send(notes_, pitch, velocity, channel); }
  void control_change(int value, int number, int channel) {
    send(controls_, value, number, channel);
  }

 private:
  using Sender = std::unique_ptr<t_pd, void (*)(t_pd*)>;

  static Sender make(const char* name) {
    pd_typedmess(&pd_objectmaker, gensym(name), 0, nullptr);
    return {pd_newest(), pd_free};
  }

  static void send(const Sender& sender, int first, int second, int channel) {
    std::array values{atom(first), atom(second), atom(channel)};
    if (sender) pd_list(sender.get(), gensym("list"), 3, values.data());
  }

  Sender notes_ = make("noteout"), controls_ = make("ctlout");
};

}  // namespace orrery::pd
