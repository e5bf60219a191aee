// Collects the notes of a take, which is one recorded performance. Each note has a tag, a name such
// as "bass" or "kick", and each tag gets a track. Times are milliseconds on the host's clock.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "orrery/error.h"
#include "orrery/takes/tempo_map.h"

namespace orrery::takes::detail {

constexpr int drum_channel = 10;

// Returns the tag's key in General MIDI's drum set, or nothing if the tag does not name a drum.
inline std::optional<int> drum_key(std::string_view tag) {
  constexpr std::pair<std::string_view, int> keys[] = {
      {"kick", 36},    {"bd", 36}, {"rim", 37},    {"snare", 38}, {"sd", 38},
      {"clap", 39},    {"cp", 39}, {"hat", 42},    {"hh", 42},    {"tom", 45},
      {"openhat", 46}, {"oh", 46}, {"cymbal", 49}, {"bell", 56}};
  for (const auto& [name, key] : keys) {
    if (name == tag) return key;
  }
  return std::nullopt;
}

class NoteTake {
 public:
  static constexpr double open = HUGE_VAL;  // the end of a note that has none yet
  static constexpr std::size_t most_tracks = 256, most_notes = 10'000'000;

  struct Note {
    double start, end;
    std::uint8_t key, velocity;
    bool is_bare;  // the note came with a pitch but no velocity
  };
  struct Track {
    std::string tag;
    int channel;  // from 1 to 16, or 0 if any will do
    std::deque<Note> notes{};
    std::map<int, Note*> held{};  // by key
    bool has_ends = false, has_repeats = false;

    // A sequencer for a struck instrument sends no note-offs. Such a track is recognised when it
    // repeats a key that is still held, and has never ended a note.
    bool never_ends_notes() const { return has_repeats && !has_ends; }
  };

  TempoMap time;
  std::deque<Track> tracks;  // in the order in which they first played
  double end = 0;

  std::size_t size() const { return size_; }

  // A velocity of 0 ends a note, and a pitch outside MIDI's range is a rest. Returns the note that
  // has begun, or null if none has. The pointer stays valid for as long as the take exists.
  Note* play(std::string_view tag, int channel, double pitch, std::optional<double> velocity,
             std::optional<double> ms, double now) {
    end = now;
    if (!(pitch >= 0.5 && pitch < 127.5)) return nullptr;
    const auto key = static_cast<std::uint8_t>(std::lround(pitch));
    const bool is_end = velocity && *velocity <= 0;
    auto track = std::find_if(tracks.begin(), tracks.end(), [&](const Track& each) {
      return each.tag == tag && each.channel == channel;
    });
    if (track == tracks.end()) {
      if (is_end) return nullptr;
      if (tracks.size() == most_tracks)
        refuse("there are too many tags (at most ", most_tracks, ")");
      track = tracks.insert(track, {std::string(tag), channel});
    }
    if (Note* held = std::exchange(track->held[key], nullptr);
        held != nullptr && held->end == open) {
      (is_end ? track->has_ends : track->has_repeats) = true;
      if (is_end) held->end = now;
    }
    if (is_end) return nullptr;
    if (size_ == most_notes) refuse("the take is full (at most ", most_notes, " notes)");
    ++size_;
    const auto strength =
        static_cast<std::uint8_t>(std::clamp(std::round(velocity.value_or(100)), 1.0, 127.0));
    track->notes.push_back({now, ms && *ms > 0 ? now + *ms : open, key, strength, !velocity});
    return track->held[key] = &track->notes.back();
  }

  // Records a drum hit, which lasts for a sixteenth at most. A recording can be struck at a pitch.
  void strike(std::string_view tag, std::optional<double> pitch, std::optional<double> velocity,
              double now) {
    constexpr int middle_c = 60;
    const std::optional<int> drum = drum_key(tag);
    play(tag, drum ? drum_channel : 0, drum ? *drum : pitch.value_or(middle_c),
         velocity.value_or(100), time.ms_a_beat() / 4, now);
  }

  // Returns the channel of the track in which this note is waiting for its end, if there is one.
  std::optional<int> channel_holding(std::string_view tag, double pitch) const {
    for (const Track& track : tracks) {
      if (track.tag != tag) continue;
      const auto held =
          track.held.find(static_cast<int>(std::round(std::clamp(pitch, 0.0, 128.0))));
      if (held != track.held.end() && held->second != nullptr && held->second->end == open)
        return track.channel;
    }
    return std::nullopt;
  }

 private:
  std::size_t size_ = 0;
};

}  // namespace orrery::takes::detail
