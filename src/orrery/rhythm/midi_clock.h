// MIDI's real-time messages and its song position pointer, as the MIDI 1.0 specification has them.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace orrery::rhythm {

enum class MidiByte { clock = 248, start = 250, resume = 251, stop = 252 };

namespace detail {

// This status byte is followed by two data bytes of seven bits, the low one first. Together they
// give the position in sixteenths.
constexpr int song_position_byte = 242;
constexpr int pulses_a_sixteenth = 6;

class SongPositionReader {
 public:
  // Returns the position in sixteenths when its last byte arrives, and otherwise nothing.
  std::optional<int> hear(int byte) {
    // A real-time byte may come in the middle of another message.
    if (byte >= static_cast<int>(MidiByte::clock)) return std::nullopt;
    const Awaited awaited = std::exchange(awaited_, Awaited::nothing);
    if (byte == song_position_byte) awaited_ = Awaited::low;
    if (byte >= 0x80 || awaited == Awaited::nothing) return std::nullopt;
    if (awaited == Awaited::high) return byte << 7 | low_;
    low_ = byte;
    awaited_ = Awaited::high;
    return std::nullopt;
  }

 private:
  enum class Awaited { nothing, low, high };
  Awaited awaited_ = Awaited::nothing;
  int low_ = 0;
};

// Chooses the bytes that keep other MIDI devices at the conductor's position. Devices obey start,
// continue and song position only while they are stopped, and count pulses from there.
class MidiLeader {
 public:
  // For a clock event, `pulse` is that pulse's number. For other events it is the next pulse's.
  std::vector<int> bytes_for(MidiByte event, std::int64_t pulse) {
    std::vector<int> bytes;
    const auto add = [&](MidiByte byte) { bytes.push_back(static_cast<int>(byte)); };
    if (event == MidiByte::clock && are_running_ && their_pulse_ == pulse) {
      their_pulse_ = pulse + 1;
      return {static_cast<int>(event)};
    }
    if (std::exchange(are_running_, event != MidiByte::stop)) add(MidiByte::stop);
    if (event == MidiByte::stop) return bytes;

    if (event == MidiByte::start && pulse == 0) {
      add(MidiByte::start);
    } else if (their_pulse_ == pulse) {
      add(MidiByte::resume);
    } else {
      // The song position pointer has 14 bits, so it wraps round after 1,024 bars of 4/4.
      const auto sixteenths = static_cast<int>(pulse / pulses_a_sixteenth % (1 << 14));
      bytes.insert(bytes.end(), {song_position_byte, sixteenths & 0x7f, sixteenths >> 7});
      add(MidiByte::resume);
      for (auto owed = pulse % pulses_a_sixteenth; owed > 0; --owed) add(MidiByte::clock);
    }
    if (event == MidiByte::clock) add(MidiByte::clock);
    their_pulse_ = pulse + (event == MidiByte::clock);
    return bytes;
  }

 private:
  bool are_running_ = false;
  std::optional<std::int64_t> their_pulse_;  // the next pulse that the devices expect
};

}  // namespace detail
}  // namespace orrery::rhythm
