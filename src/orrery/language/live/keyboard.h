// Which MIDI keys and sustain pedals are down.
#pragma once

#include <bitset>

#include "orrery/numbers.h"

namespace orrery::fsmd::detail {

class Keyboard {
 public:
  static int key_of(double pitch, double channel) {
    return channel_of(channel) * keys + wrap(whole(pitch), keys);
  }

  void set_key(int key, bool is_down) { keys_[key] = is_down; }
  void set_pedal(double channel, bool is_down) { pedals_[channel_of(channel)] = is_down; }
  bool holds(int key) const { return keys_[key] || pedals_[key / keys]; }

 private:
  static constexpr int keys = 128, channels = 256;  // Pd has 16 channels on each of 16 ports

  static int channel_of(double channel) { return wrap(whole(channel) - 1, channels); }

  std::bitset<std::size_t{keys} * channels> keys_;
  std::bitset<channels> pedals_;
};

}  // namespace orrery::fsmd::detail
