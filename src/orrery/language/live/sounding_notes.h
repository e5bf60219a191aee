// The notes that have begun and not yet ended, each with what will end it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <tuple>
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
    note_off,   // only at velocity 0
  };
  static constexpr int none = -1;

  int instrument;
  double pitch;
  int channel;
  End end = End::note_off;
  double time = 0;
  int voice = none, handler = none, key = none;
  std::uint64_t reaction = 0;
  bool is_outdated =
      false;  // its voice has been changed, so it ends when that next wakes, at the latest
};

class SoundingNotes {
 public:
  using End = SoundingNote::End;
  static constexpr std::size_t most = 256;

  std::vector<SoundingNote> all;

  explicit SoundingNotes(Stage& stage) : stage_(stage) { all.reserve(most); }

  // Gives true if the event is a note, which the stage has then been told all about.
  bool sound(std::string_view tag, const Event& event, SoundingNote note, double now_ms) {
    const auto channel = static_cast<int>(std::clamp(event.channel.value_or(1), 1.0, 256.0));
    const auto first = event.plain(0);
    if (tag == "ctlout" && first)
      stage_.control_change(*first, event.plain(1).value_or(1), channel);
    const auto instrument = pitched_instrument(tag);
    if (!instrument || !first) return false;
    std::tie(note.instrument, note.pitch, note.channel) = std::tuple(*instrument, *first, channel);
    if (note.instrument == midi_instrument) note.pitch = std::round(note.pitch);
    const double velocity = event.note_velocity().value_or(usual_velocity);
    const auto ms = event.note_ms();
    if (note.pitch <= 0 || (event.ticks && velocity <= 0)) return true;
    if (velocity <= 0) {
      end_if([&](const SoundingNote& each) {
        return is_same_pitch(each, note) &&
               !(each.end == End::key && note.key != SoundingNote::none);
      });
    } else if (ms && note.instrument != midi_instrument) {
      stage_.note(note.instrument, note.pitch, velocity, ms, channel);
    } else {
      if (ms) note.end = End::ms, note.time = now_ms + *ms;
      begin(note, velocity);
    }
    return true;
  }

  // After an edit. The notes of what was deleted end, and so do those that waited for it to wake.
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
  }

  // What was begun just before a halt would never be heard, so it gets a tick.
  template <class Test>
  void let_ring(const Test& is_its, End clock, double moment) {
    for (SoundingNote& note : all) {
      if (note.end == End::wake && is_its(note)) note.end = clock, note.time = moment + 1;
    }
  }

  // A pitch that is sounding already is ended first, as MIDI could not tell the two apart.
  void begin(const SoundingNote& note, double velocity) {
    end_if([&](const SoundingNote& other) { return is_same_pitch(other, note); });
    if (all.size() == most)
      end_if([oldest = all.data()](const SoundingNote& each) { return &each == oldest; });
    all.push_back(note);
    stage_.note(note.instrument, note.pitch, velocity, std::nullopt, note.channel);
  }

  static bool is_same_pitch(const SoundingNote& a, const SoundingNote& b) {
    return a.instrument == b.instrument && a.pitch == b.pitch && a.channel == b.channel;
  }

  template <class Test>
  void end_if(const Test& is_over) {
    std::size_t kept = 0;
    for (const SoundingNote& note : all) {
      if (is_over(note)) {
        stage_.note(note.instrument, note.pitch, 0, std::nullopt, note.channel);
      } else {
        all[kept++] = note;
      }
    }
    all.erase(all.begin() + static_cast<std::ptrdiff_t>(kept), all.end());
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
  Stage& stage_;
};

}  // namespace orrery::fsmd::detail
