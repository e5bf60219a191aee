// Takes away the time that a MIDI file gives to grace notes before its first beat.
//
// A MIDI file has no time before 0. So when a piece opens with a grace note, LilyPond puts that
// note at 0 and plays everything else a fraction of a sixteenth late. That delay is the lead-in.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "orrery/score/midi_file.h"

namespace orrery::score::detail {

// Returns the length of the lead-in, or 0 if there is none. There is a lead-in if the first notes
// end at a moment from which the rest of the file, including its end, fits the grid of sixteenths
// better than it does from time 0.
inline midi::Time lead_in_of(const midi::File& file) {
  std::vector<midi::Note> notes;
  midi::Time end = 0;
  for (const midi::Track& track : file.tracks) {
    notes.insert(notes.end(), track.notes.begin(), track.notes.end());
    end = std::max(end, track.end);
  }
  std::sort(notes.begin(), notes.end(),
            [](const midi::Note& a, const midi::Note& b) { return a.start < b.start; });
  const auto is_on_grid = [&](midi::Time time) {
    const double sixteenths = static_cast<double>(time) * 4 / file.ticks_per_quarter;
    return std::abs(sixteenths - std::round(sixteenths)) < 0.02;
  };
  if (notes.empty() || notes.front().start != 0 || is_on_grid(end)) return 0;

  const auto main_note = std::find_if(notes.begin(), notes.end(), [&](const midi::Note& note) {
    return is_on_grid(end - note.start);
  });
  if (main_note == notes.end()) return 0;
  const midi::Time lead_in = main_note->start;
  const auto count_on_grid = [&](midi::Time origin) {
    return std::count_if(main_note, notes.end(),
                         [&](const midi::Note& note) { return is_on_grid(note.start - origin); });
  };
  const bool are_grace_notes = static_cast<double>(lead_in) < file.ticks_per_quarter &&
                               std::all_of(notes.begin(), main_note, [&](const midi::Note& note) {
                                 return note.end <= lead_in;
                               });
  return are_grace_notes && count_on_grid(lead_in) > count_on_grid(0) ? lead_in : 0;
}

// The notes of the lead-in are left with no length, as grace notes have in a score.
inline midi::File without_lead_in(midi::File file) {
  const midi::Time lead_in = lead_in_of(file);
  const auto earlier = [&](midi::Time time) { return std::max<midi::Time>(time - lead_in, 0); };
  for (midi::Track& track : file.tracks) {
    for (midi::Note& note : track.notes)
      note = {earlier(note.start), earlier(note.end), note.pitch};
    track.end = earlier(track.end);
  }
  for (midi::Time& marker : file.markers) marker = earlier(marker);
  std::map<midi::Time, double> bars;
  for (const auto& [time, quarters] : file.quarters_per_bar) bars[earlier(time)] = quarters;
  file.quarters_per_bar = bars;
  return file;
}

}  // namespace orrery::score::detail
