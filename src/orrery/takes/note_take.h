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
    bool has_ends = false, has_repeats = false;
    std::deque<Note> notes{};
    std::map<int, std::size_t> latest{};  // by key: the index of that key's latest note

    // A sequencer for a struck instrument sends no note-offs. Such a track is recognised when it
    // repeats a key that is still held, and has never ended a note.
    bool never_ends_notes() const { return has_repeats && !has_ends; }

    // Returns the index of the note of this key that is waiting for its end, if there is one.
    std::optional<std::size_t> held(int key) const {
      const auto found = latest.find(key);
      if (found == latest.end() || notes[found->second].end != open) return std::nullopt;
      return found->second;
    }
  };
  struct NoteId {
    std::size_t track, index;
  };

  // What a copy of the take needs in order to catch up. It has the whole tempo map, but only the
  // notes that have changed, so it is far quicker to make than a copy.
  struct Changes {
    TempoMap time;
    double end;
    std::deque<std::pair<NoteId, Note>> notes;  // those that have begun or ended
    std::deque<Track> tracks{};                 // all of them, without their notes
  };

  TempoMap time;
  std::deque<Track> tracks;  // in the order in which they first played
  double end = 0;

  std::size_t size() const { return size_; }

  // A velocity of 0 ends a note, and a pitch outside MIDI's range is a rest. Returns the note that
  // has begun, if one has.
  std::optional<NoteId> play(std::string_view tag, int channel, double pitch,
                             std::optional<double> velocity, std::optional<double> ms, double now) {
    end = now;
    if (!(pitch >= 0.5 && pitch < 127.5)) return std::nullopt;
    const auto key = static_cast<std::uint8_t>(std::lround(pitch));
    const bool is_end = velocity && *velocity <= 0;
    auto track = std::find_if(tracks.begin(), tracks.end(), [&](const Track& each) {
      return each.tag == tag && each.channel == channel;
    });
    if (track == tracks.end()) {
      if (is_end) return std::nullopt;
      if (tracks.size() == most_tracks)
        refuse("there are too many tags (at most ", most_tracks, ")");
      track = tracks.insert(track, {std::string(tag), channel});
    }
    const auto place = static_cast<std::size_t>(track - tracks.begin());
    if (const auto held = track->held(key)) {
      (is_end ? track->has_ends : track->has_repeats) = true;
      if (is_end) end_note({place, *held}, now);
    }
    if (is_end) return std::nullopt;
    if (size_ == most_notes) refuse("the take is full (at most ", most_notes, " notes)");
    ++size_;
    const auto strength =
        static_cast<std::uint8_t>(std::clamp(std::round(velocity.value_or(100)), 1.0, 127.0));
    const NoteId id{place, track->latest[key] = track->notes.size()};
    track->notes.push_back({now, ms && *ms > 0 ? now + *ms : open, key, strength, !velocity});
    changed_.emplace_back(id, track->notes.back());
    return id;
  }

  void end_note(NoteId id, double now) {
    Note& note = tracks[id.track].notes[id.index];
    note.end = now;
    changed_.emplace_back(id, note);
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
    const auto key = static_cast<int>(std::round(std::clamp(pitch, 0.0, 128.0)));
    for (const Track& track : tracks) {
      if (track.tag == tag && track.held(key)) return track.channel;
    }
    return std::nullopt;
  }

  // Returns what has changed since the last call.
  Changes collect_changes() {
    Changes made{time, end, std::exchange(changed_, {})};
    for (const Track& track : tracks)
      made.tracks.push_back({track.tag, track.channel, track.has_ends, track.has_repeats});
    return made;
  }

  // A take that is given all of another's changes, in order, makes the same MIDI file.
  void catch_up(Changes changes) {
    for (std::size_t i = 0; i < tracks.size(); ++i) changes.tracks[i].notes.swap(tracks[i].notes);
    tracks = std::move(changes.tracks);
    time = std::move(changes.time);
    end = changes.end;
    for (const auto& [id, note] : changes.notes) {
      std::deque<Note>& notes = tracks[id.track].notes;
      (id.index < notes.size() ? notes[id.index] : notes.emplace_back()) = note;
    }
  }

 private:
  std::size_t size_ = 0;
  std::deque<std::pair<NoteId, Note>> changed_;
};

}  // namespace orrery::takes::detail
