// Writes a take as a Standard MIDI File of type 1: the tempo first, and then a track for each tag.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "orrery/takes/note_take.h"
#include "orrery/text/words.h"

namespace orrery::takes::detail {

constexpr int ticks_a_beat = 960;

inline std::int64_t tick_of(double beats) { return whole(beats * ticks_a_beat + 0.5); }

inline std::string big_endian(std::uint64_t number, int bytes) {
  std::string made;
  while (bytes-- > 0) made += static_cast<char>(number >> (8 * bytes));
  return made;
}

// Events have to be added in the order of their ticks.
class TrackChunk {
 public:
  explicit TrackChunk(std::string_view name) { add_meta(0, 0x03, name); }

  void add(std::int64_t tick, std::initializer_list<int> bytes) {
    constexpr std::int64_t longest_wait = 0x0fffffff;
    add_quantity(std::min(tick - std::exchange(tick_, tick), longest_wait));
    for (const int byte : bytes) bytes_ += static_cast<char>(byte);
  }

  void add_meta(std::int64_t tick, int kind, std::string_view data) {
    add(tick, {0xff, kind});
    add_quantity(static_cast<std::int64_t>(data.size()));
    bytes_ += data;
  }

  std::string finish(std::int64_t tick) {
    add_meta(std::max(tick, tick_), 0x2f, "");
    return "MTrk" + big_endian(bytes_.size(), 4) + bytes_;
  }

 private:
  // Writes a variable-length quantity: seven bits to a byte, with the top bit set if more bytes
  // follow.
  void add_quantity(std::int64_t number) {
    for (int shift = 21; shift > 0; shift -= 7) {
      if (number >> shift != 0) bytes_ += static_cast<char>(0x80 | (number >> shift & 0x7f));
    }
    bytes_ += static_cast<char>(number & 0x7f);
  }

  std::string bytes_;
  std::int64_t tick_ = 0;
};

// Gives the bar in quarters if it can, or else in eighths or in sixteenths.
inline std::string time_signature(int sixteenths) {
  const int halvings = sixteenths % 4 == 0 ? 2 : sixteenths % 2 == 0 ? 1 : 0;
  return big_endian(sixteenths >> halvings, 1) + big_endian(4 - halvings, 1) + "\x18\x08";
}

// MIDI stores a tempo as a whole number of microseconds a beat. When the rounding errors have added
// up to 2 ms, the tempo of the next stretch of the map is adjusted to cancel them.
inline std::string tempo_track(const TempoMap& time, std::int64_t end) {
  TrackChunk chunk("tempo");
  auto signature = time.bars().signatures().begin();
  const auto add_signatures_until = [&](std::int64_t tick) {
    for (; signature != time.bars().signatures().end() && signature->beat * ticks_a_beat <= tick;
         ++signature)
      chunk.add_meta(signature->beat * ticks_a_beat, 0x58, time_signature(signature->sixteenths));
  };
  double tempo = 0, written_ms = time.points().front().ms;
  const auto set_tempo = [&](std::int64_t tick, double ms_a_beat, double tolerance) {
    const double wanted = std::clamp<double>(std::round(1000 * ms_a_beat), 1, 0xffffff);
    add_signatures_until(tick);
    if (std::abs(wanted - tempo) > tolerance * wanted)
      chunk.add_meta(tick, 0x51, big_endian(whole(tempo = wanted), 3));
  };
  for (std::size_t i = 1; i < time.points().size(); ++i) {
    const TempoMap::Point from = time.points()[i - 1], to = time.points()[i];
    const double beats =
        static_cast<double>(tick_of(to.beats) - tick_of(from.beats)) / ticks_a_beat;
    if (beats <= 0) continue;
    const bool has_drifted = std::abs(written_ms - from.ms) > 2;
    set_tempo(
        tick_of(from.beats),
        has_drifted ? (to.ms - written_ms) / beats : (to.ms - from.ms) / (to.beats - from.beats),
        1e-5);
    written_ms += beats * tempo / 1000;
  }
  set_tempo(tick_of(time.points().back().beats), time.ms_a_beat(), 1e-4);
  add_signatures_until(end);
  return chunk.finish(end);
}

// Returns the General MIDI program that sounds most like the tag, so that the file plays well
// without editing.
inline int program_for(std::string_view tag) {
  constexpr std::pair<std::string_view, int> programs[] = {
      {"keys", 4}, {"marimba", 12}, {"pluck", 24}, {"bass", 38}, {"lead", 80}, {"pad", 89}};
  for (const auto& [name, program] : programs) {
    if (text::starts_with(tag, name)) return program;
  }
  return 0;
}

inline std::string note_track(const NoteTake& take, const NoteTake::Track& track, int channel) {
  const auto tick_at = [&](double ms) { return tick_of(take.time.beats_at(ms)); };
  std::vector<std::tuple<std::int64_t, int, int>> events;  // the tick, the velocity and the key
  events.reserve(2 * track.notes.size());
  // The notes are visited from last to first. That gives each note the next start of the same key,
  // and the next start of any later note.
  std::array<std::int64_t, 128> next_of_key{};
  next_of_key.fill(INT64_MAX);
  const std::int64_t last = tick_at(take.end);
  std::int64_t present = last, next_start = last;
  for (auto note = track.notes.rbegin(); note != track.notes.rend(); ++note) {
    const std::int64_t start = tick_at(note->start);
    if (start < present) next_start = std::exchange(present, start);
    if (start == next_of_key[note->key]) continue;
    std::int64_t end = note->is_bare || track.never_ends_notes() ? next_start : last;
    if (note->end != NoteTake::open) end = tick_at(note->end);
    events.emplace_back(std::clamp(end, start + 1, std::exchange(next_of_key[note->key], start)), 0,
                        note->key);
    events.emplace_back(start, note->velocity, note->key);
  }
  std::sort(events.begin(), events.end());
  TrackChunk chunk(track.tag);
  if (track.channel == 0) chunk.add(0, {0xc0 | channel, program_for(track.tag)});
  for (const auto& [tick, velocity, key] : events)
    chunk.add(tick, {(velocity > 0 ? 0x90 : 0x80) | channel, key, velocity});
  return chunk.finish(last);
}

inline std::string midi_file(const NoteTake& take) {
  std::string file = "MThd" + big_endian(6, 4) + big_endian(1, 2) +
                     big_endian(take.tracks.size() + 1, 2) + big_endian(ticks_a_beat, 2) +
                     tempo_track(take.time, tick_of(take.time.beats_at(take.end)));
  // Tags that differ only in a final number, such as marimba-1 and marimba-2, are sorted by that
  // number.
  std::vector<const NoteTake::Track*> tracks;
  for (const NoteTake::Track& track : take.tracks) tracks.push_back(&track);
  const auto rank = [](const NoteTake::Track* track) {
    const std::string_view tag = track->tag;
    return std::tuple(track->channel, drum_key(tag),
                      tag.substr(0, tag.find_last_not_of("0123456789") + 1), tag.size(), tag);
  };
  std::sort(tracks.begin(), tracks.end(),
            [&](const auto* a, const auto* b) { return rank(a) < rank(b); });
  // The tracks that have no channel of their own take the free ones in turn.
  std::vector<int> free_channels;
  for (int channel = 1; channel <= 16; ++channel) {
    const auto has_it = [&](const auto* track) { return track->channel == channel; };
    if (channel != drum_channel && std::none_of(tracks.begin(), tracks.end(), has_it))
      free_channels.push_back(channel);
  }
  if (free_channels.empty()) free_channels = {1};
  std::size_t taken = 0;
  for (const NoteTake::Track* track : tracks) {
    const int channel =
        track->channel > 0 ? track->channel : free_channels[taken++ % free_channels.size()];
    file += note_track(take, *track, channel - 1);
  }
  return file;
}

}  // namespace orrery::takes::detail
