// The notes that have begun and not yet ended, each with what will end it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "orrery/language/live/stage.h"
#include "orrery/language/runtime/event.h"
#include "orrery/language/runtime/handover.h"

namespace orrery::fsmd::detail {

struct SoundingNote {
  enum class End {
    wake,       // when its voice, or its run of a handler, next wakes
    beat,       // at a time in the music, which is counted as a voice's `due` is
    free_time,  // at a time in the handlers' ticks, which never stop or jump
    ms,         // at a time on the host's clock
    key,        // when its key and the sustain pedal are up
    note_off,   // when the same note is sent with velocity 0
  };
  static constexpr int none = -1;

  // The tag is copied, as a note can outlive the program that began it.
  std::array<char, max_name_length + 1> tag{};
  Role role = Role::pitched;
  double pitch = 0;
  int channel = 1;
  std::uint64_t serial = 0;
  bool is_told = false;  // true if the patch was told of the note's start, and awaits its end
  End end = End::note_off;
  double time = 0;
  int voice = none, handler = none, key = none;
  std::uint64_t reaction = 0;
  // True if the note's voice has been edited. The note then ends when that voice next wakes,
  // at the latest.
  bool is_outdated = false;
};

class SoundingNotes {
 public:
  using End = SoundingNote::End;
  static constexpr std::size_t most = 256;

  std::vector<SoundingNote> all;

  explicit SoundingNotes(Stage& stage) : stage_(stage) { all.reserve(most); }

  // Plays a cue. `note` has the note's voice or handler, and what ends it if it has no length. If
  // `tells` is true, a pitched note is also sent out to the patch. Returns true for such a note.
  bool sound(Cue cue, SoundingNote note, double now_ms, bool tells = true) {
    const Event& event = cue.event;
    note.channel = static_cast<int>(std::clamp(event.named("channel").value_or(1), 1.0, 256.0));
    if (const auto value = event.plain(0); value && cue.tag == "ctlout")
      stage_.control_change(*value, event.plain(1).value_or(1), note.channel);
    const Role role = stage_.role_of(cue.tag);
    if (role == Role::effect) stage_.begin_sound(cue);
    if (role == Role::message) stage_.note_message(cue);
    if (role == Role::effect || role == Role::message) return false;

    const int first = role == Role::pitched ? 1 : 0;
    if (role == Role::pitched) cue.pitch = event.named_or_plain("pitch", 0);
    cue.velocity = event.named_or_plain("velocity", first);
    cue.ms = event.named_or_plain("ms", first + 1);
    note.role = role;
    cue.tag.copy(note.tag.data(), max_name_length);
    note.pitch = cue.tag == "noteout" ? std::round(cue.pitch.value_or(0)) : cue.pitch.value_or(0);
    note.is_told = tells && cue.pitch;
    const bool is_release = cue.velocity.value_or(usual_velocity) <= 0;
    const bool is_rest = (cue.pitch && note.pitch <= 0) || (event.ticks && is_release);
    if (!is_rest) is_release ? release(note) : begin(cue, note, now_ms);
    return note.is_told;
  }

  // Call after an edit. Ends the notes of a deleted voice, and those that were waiting for
  // an edited voice to wake. The notes of a deleted or edited handler end too, unless a
  // key holds them.
  void hand_over(const Handover& handover) {
    constexpr int gone = -2;
    const auto follow = [](const std::vector<Handover::Heir>& heirs, int& index) {
      const auto found = std::find_if(heirs.begin(), heirs.end(),
                                      [&](const auto& each) { return each.old_voice == index; });
      index = found == heirs.end() ? gone : static_cast<int>(found - heirs.begin());
      return found != heirs.end() && found->unchanged;
    };
    for (SoundingNote& note : all) {
      if (note.voice >= 0 && !follow(handover.voices, note.voice)) note.is_outdated = true;
      if (note.is_outdated && note.end == End::wake) note.voice = gone;
      // A key that is held plays on through an edit.
      if (note.handler >= 0 && !follow(handover.handlers, note.handler))
        note.handler = note.end == End::key ? SoundingNote::none : gone;
    }
    end_if([](const SoundingNote& note) { return note.voice == gone || note.handler == gone; });
    // No velocity 0 could reach a note whose instrument has gone, or has become another kind.
    end_if([&](const SoundingNote& note) {
      return note.end == End::note_off && stage_.role_of(note.tag.data()) != note.role;
    });
  }

  // Call when a voice or a handler halts. A note that it began just before would never be heard, so
  // each note that was waiting for it to wake gets one more tick.
  template <class Test>
  void let_ring(const Test& is_its, End clock, double moment) {
    for (SoundingNote& note : all) {
      if (note.end == End::wake && is_its(note)) note.end = clock, note.time = moment + 1;
    }
  }

  template <class Test>
  void end_if(const Test& is_over) {
    const auto ends = [&](SoundingNote& note) { return is_over(note) && (end(note), true); };
    all.erase(std::remove_if(all.begin(), all.end(), ends), all.end());
  }

  void end_until(SoundingNote::End clock, double time) {
    end_if([&](const SoundingNote& note) { return note.end == clock && note.time <= time; });
  }

  double earliest(SoundingNote::End clock) const {
    double time = HUGE_VAL;
    for (const SoundingNote& note : all)
      time = note.end == clock ? std::min(time, note.time) : time;
    return time;
  }

 private:
  static bool is_same_pitch(const SoundingNote& a, const SoundingNote& b) {
    return a.pitch == b.pitch && a.channel == b.channel && a.tag == b.tag;
  }

  // A key's note is not ended by the release of another key, though both may have one pitch.
  void release(const SoundingNote& note) {
    end_if([&](const SoundingNote& each) {
      return is_same_pitch(each, note) && !(each.end == End::key && note.key != SoundingNote::none);
    });
  }

  void begin(Cue& cue, SoundingNote note, double now_ms) {
    if (cue.ms) note.end = End::ms, note.time = now_ms + *cue.ms;
    if (all.size() == most) make_room();
    if (note.is_told) tell(cue, note);
    cue.serial = note.serial = ++serial_;
    all.push_back(note);
    stage_.begin_sound(cue);
  }

  // Sends a note's start out to the patch. MIDI cannot tell two notes of one pitch apart, so the
  // older one's end is sent first.
  void tell(const Cue& cue, SoundingNote& note) {
    const std::optional<double> ms = cue.tag == "noteout" ? std::nullopt : cue.ms;
    note.is_told = !ms;
    for (SoundingNote& other : all) {
      if (note.is_told && is_same_pitch(other, note)) tell_end(other);
    }
    stage_.note(note.tag.data(), note.pitch, cue.velocity.value_or(usual_velocity), ms,
                note.channel);
  }

  // Ends one note. A drum that a handler struck waits for a velocity of 0 that seldom comes, so
  // such a note is chosen first.
  void make_room() {
    auto oldest = std::find_if(all.begin(), all.end(), [](const SoundingNote& each) {
      return each.end == End::note_off && !each.is_told;
    });
    if (oldest == all.end()) oldest = all.begin();
    end(*oldest);
    all.erase(oldest);
  }

  void tell_end(SoundingNote& note) {
    if (std::exchange(note.is_told, false))
      stage_.note(note.tag.data(), note.pitch, 0, std::nullopt, note.channel);
  }

  void end(SoundingNote& note) {
    tell_end(note);
    stage_.end_sound(note.serial);
  }

  Stage& stage_;
  std::uint64_t serial_ = 0;
};

}  // namespace orrery::fsmd::detail
