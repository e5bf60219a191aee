// Turns a cue (a request to play a note) into a sounding note. A cue with `glide:` may instead
// slide a note that its voice is already holding.
#pragma once

#include <array>

#include "orrery/sound/engine/named_values.h"
#include "orrery/sound/engine/notes.h"

namespace orrery::sound::detail {

class NoteStarter {
 public:
  NoteStarter(Notes& notes, const Edition& edition, const House& house, double rate, double tick_ms)
      : notes_(notes), edition_(edition), house_(house), rate_(rate), tick_ms_(tick_ms) {}

  void start(const Cue& cue, const Sound& sound, double frame) {
    const Take* take =
        sound.takes != nullptr ? &Sampler::take_for(cue.event, *sound.takes) : nullptr;
    Instrument& instrument = take != nullptr ? house_.sampler(take->recording->channels,
                                                              cue.event.named("cutoff").has_value())
                                             : *sound.instrument;
    const Body& body = *instrument.body;
    if (take == nullptr) {
      std::copy(instrument.settings.begin(), instrument.settings.end(), arguments_.begin());
      Cue timed = cue;
      if (!cue.ms && cue.event.ticks) timed.ms = *cue.event.ticks * tick_ms_;
      take_arguments(timed, body, arguments_.data());
    } else if (!Sampler::find_arguments(cue.event, *take, rate_, tick_ms_, arguments_.data())) {
      return;
    }
    const std::uint64_t line = scramble(sound.name) + fingerprint_of(cue.owner);
    const double glide_frames = common_value(cue, body, "glide", 0) * rate_ / 1000;
    Note* note = glide_frames > 0 ? held_note(line, instrument, frame) : nullptr;
    if (note != nullptr) {
      glide(*note, frame, std::clamp(glide_frames, fade_seconds * rate_, never));
    } else {
      const double group = common_value(cue, body, "cut", 0);
      const auto is_cut = [&](const Note& other) {
        const bool is_of_same_chord = other.line == line && other.start == frame;
        return group != 0 && other.cut_group == group && !is_of_same_chord;
      };
      notes_.fade_if(is_cut, frame, fade_seconds * rate_);
      note = &notes_.add(instrument, arguments_.data(), seed_of(cue, line), frame);
      note->line = line;
      note->owner = fingerprint_of(cue.owner);
      note->cut_group = group;
      if (take != nullptr) note->recording = take->recording.get(), note->lender = &edition_;
    }
    note->serial = cue.serial;
    note->plays_out = take != nullptr && !cue.ms && !cue.event.named("slice");
    note->routing = routing_of(cue, body, edition_);
  }

 private:
  // A note's random numbers are seeded from the note itself, so other notes do not affect them.
  std::uint64_t seed_of(const Cue& cue, std::uint64_t line) const {
    std::uint64_t bits = line;
    for (const std::int64_t part : {edition_.machine->seed(), whole(cue.moment * 4096 + 0.5),
                                    whole(cue.pitch.value_or(0) * 4096)})
      bits = scramble(bits + static_cast<std::uint64_t>(part));
    return bits;
  }

  // Finds the held note that a glide should start from, or null. A note released in this very frame
  // still counts, because a `play` ends one note as it begins the next. Each note of a chord takes
  // the nearest pitch that has not been taken.
  Note* held_note(std::uint64_t line, const Instrument& instrument, double frame) const {
    const auto distance = [&](const Note* note) {
      return instrument.body->takes_pitch() ? std::abs(note->argument(0).to - arguments_[0]) : 0;
    };
    Note* nearest = nullptr;
    for (Note* note : notes_.all) {
      const bool fades_by_itself = note->is_fading(frame) && note->level.start != note->release;
      if (note->line == line && note->instrument == &instrument && note->release >= frame &&
          !fades_by_itself && !note->has_died_down() &&
          std::max(note->start, note->glide_start) < frame &&
          (nearest == nullptr || distance(note) <= distance(nearest)))
        nearest = note;
    }
    return nearest;
  }

  void glide(Note& note, double frame, double frames) {
    // A recording carries on from its present position: only its pitch and cutoff glide.
    for (int i = 2 * Sampler::origin; note.recording != nullptr && i < 2 * Sampler::parameter_count;
         ++i)
      arguments_[i] = note.argument(i).to;
    note.old_routing.move_towards(note.routing,
                                  Glide{0, 1, note.glide_start, note.glide_length}.at(frame));
    note.instrument->glide(note, arguments_.data(), frame, frames);
    note.release = never;
    note.level = {1, 1};
  }

  Notes& notes_;
  const Edition& edition_;
  const House& house_;
  double rate_, tick_ms_;
  std::array<double, 2 * fsmd::max_values> arguments_{};
};

}  // namespace orrery::sound::detail
