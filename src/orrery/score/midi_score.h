// Divides a MIDI file into patterns: at its markers, or else by its tracks. See docs/scores.md.
#pragma once

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <set>
#include <tuple>
#include <vector>

#include "orrery/score/lead_in.h"
#include "orrery/score/midi_file.h"
#include "orrery/score/score.h"
#include "orrery/text/decode.h"

namespace orrery::score {
namespace detail {

// Times are in sixteenths from the start of the file.
class MidiDivider {
 public:
  explicit MidiDivider(const midi::File& as_written) {
    const midi::File file = without_lead_in(as_written);
    const auto sixteenths = [&](midi::Time time) {
      return static_cast<double>(time) * 4 / file.ticks_per_quarter;
    };
    for (const midi::Track& track : file.tracks) {
      if (track.notes.empty()) continue;
      Part& part = parts_.emplace_back(Part{{}, sixteenths(track.end)});
      for (const midi::Note& note : track.notes)
        part.notes.push_back({sixteenths(note.start), sixteenths(note.end), note.pitch});
    }
    if (parts_.empty()) refuse("the MIDI file has no notes");
    for (const midi::Time marker : file.markers) markers_.insert(std::round(sixteenths(marker)));
    for (const auto& [time, quarters] : file.quarters_per_bar)
      bars_[std::round(sixteenths(time))] = 4 * quarters;
  }

  Pattern whole() const {
    const Part all = merged();
    return pattern(all.notes, 0, end_of(all));
  }

  std::vector<Pattern> patterns() const {
    std::vector<Pattern> marked = by_markers();
    return marked.size() > 1 || parts_.size() == 1 ? marked : by_tracks();
  }

 private:
  // How far a player or a program may miss a sixteenth, in sixteenths.
  static constexpr double slack = 0.25;

  struct TimedNote {
    double start, end;
    int pitch;

    // The time that decides which pattern the note belongs to. It is a little after the start, so
    // that a note that was played slightly early belongs where most of it lies.
    double place() const { return start + std::min(slack, (end - start) / 2); }
  };
  using Notes = std::vector<TimedNote>;
  struct Part {
    Notes notes;
    double end;  // the end of the track
  };

  Part merged() const {
    Part all{{}, 0};
    for (const Part& part : parts_) {
      all.notes.insert(all.notes.end(), part.notes.begin(), part.notes.end());
      all.end = std::max(all.end, part.end);
    }
    return all;
  }

  // Estimates where the note ends in the written score. Notation programs shorten a note by up to a
  // fifth, and may end the track at that early point.
  static double written_end(const TimedNote& note) {
    const double nearest = std::round(note.end);
    const double grid =
        std::exp2(std::floor(std::log2(std::max((note.end - note.start) / 3, 1.0))));
    const bool is_exact = std::abs(note.end - nearest) < slack / 2;
    return std::max(is_exact ? nearest : grid * std::ceil(note.end / grid),
                    std::floor(note.place()) + 1);
  }

  static double last_note_end(const Part& part) {
    double end = 0;
    for (const TimedNote& note : part.notes) end = std::max(end, written_end(note));
    return end;
  }

  // Returns where the part ends. A track that ends with its last note may have lost a final rest,
  // so it is extended to the next bar line. A file whose only time signature is 4/4 at its start
  // is not extended, because programs write that one by default.
  double end_of(const Part& part) const {
    const double last = last_note_end(part);
    const bool has_meter = bars_.size() > 1 || bars_.begin()->second != 16;
    if (has_meter && part.end < last + slack / 2) return std::max(last, bar_line_from(last));
    return std::max(last, std::round(part.end));
  }

  double bar_line_by(double time) const {
    const auto [from, bar] = *std::prev(bars_.upper_bound(time));
    return std::round(from + bar * std::floor((time - from) / bar));
  }

  double bar_line_from(double time) const {
    const auto [from, bar] = *std::prev(bars_.upper_bound(time));
    return std::round(from + bar * std::ceil((time - from) / bar));
  }

  std::vector<Pattern> by_markers() const {
    const Part all = merged();
    std::map<double, Notes> sections;
    for (const double marker : markers_) sections[marker];
    for (const TimedNote& note : all.notes) {
      const auto after = markers_.upper_bound(note.place());
      sections[after == markers_.begin() ? 0 : *std::prev(after)].push_back(note);
    }
    // Empty sections before the first note are a count-in, and are dropped. The first marker after
    // the last note ends the last pattern.
    while (sections.begin()->second.empty()) sections.erase(sections.begin());
    double end = end_of(all);
    for (; sections.rbegin()->second.empty(); sections.erase(end)) end = sections.rbegin()->first;

    std::vector<Pattern> found;
    for (auto section = sections.begin(); section != sections.end(); ++section) {
      const auto next = std::next(section);
      found.push_back(
          pattern(section->second, section->first, next == sections.end() ? end : next->first));
    }
    return found;
  }

  // Makes a pattern of each track. A DAW may lay the tracks out one after another, and end them all
  // where the song ends. The empty bars that this leaves are dropped from the patterns.
  std::vector<Pattern> by_tracks() const {
    const auto start_of = [](const Part& part) { return part.notes.front().place(); };
    bool in_turn = true, end_together = true;
    for (std::size_t i = 1; i < parts_.size(); ++i) {
      in_turn = in_turn && start_of(parts_[i]) >= last_note_end(parts_[i - 1]);
      end_together = end_together && parts_[i].end == parts_[0].end;
    }
    std::vector<Pattern> found;
    double end = 0;
    for (const Part& part : parts_) {
      const double bar = bar_line_by(start_of(part));
      const double free_from = end <= start_of(part) ? end : 0;
      const double start = in_turn && bar > 0 ? std::max(bar, free_from) : 0;
      const double last = last_note_end(part);
      end = end_together ? std::clamp(bar_line_from(last), last, end_of(part)) : end_of(part);
      found.push_back(pattern(part.notes, std::min(start, std::floor(start_of(part))), end));
    }
    return found;
  }

  static Pattern pattern(const Notes& notes, double start, double end) {
    if (end - start > max_pattern_sixteenths)
      refuse("a pattern is too long (at most ", max_pattern_sixteenths, " sixteenths)");
    const auto ticks = [&](double time) {
      const double within = std::clamp<double>(time - start, 0, 2 * max_pattern_sixteenths);
      return static_cast<int>(std::lround(within * ticks_per_sixteenth));
    };
    Pattern made{{}, ticks(end)};
    // Notes with the same onset and pitch are merged, and the longest duration is kept. A grace
    // note is merged only with another grace note.
    std::map<std::tuple<int, int, bool>, std::size_t> struck;
    for (const TimedNote& note : notes) {
      const int onset = std::min(ticks(note.start), made.ticks - 1);
      const int duration = note.end > note.start ? std::max(ticks(note.end) - onset, 1) : 0;
      const auto [entry, is_new] =
          struck.try_emplace({onset, note.pitch, duration == 0}, made.notes.size());
      if (is_new) made.notes.push_back({onset, duration, note.pitch});
      int& longest = made.notes[entry->second].duration;
      longest = std::max(longest, duration);
    }
    std::stable_sort(made.notes.begin(), made.notes.end(),
                     [](const Note& a, const Note& b) { return a.onset < b.onset; });
    return made;
  }

  std::vector<Part> parts_;  // the tracks that have notes
  std::set<double> markers_;
  std::map<double, double> bars_{{0, 16}};  // each time signature's bar length, by its time
};

inline std::vector<Pattern> patterns_of(const midi::File& file) {
  if (file.tracks_share_time) return MidiDivider(file).patterns();
  std::vector<Pattern> patterns;
  for (const midi::Track& track : file.tracks) {
    if (track.notes.empty()) continue;
    patterns.push_back(
        MidiDivider({file.ticks_per_quarter, {track}, {}, track.quarters_per_bar}).whole());
  }
  if (patterns.empty()) refuse("the MIDI file has no notes");
  return patterns;
}

}  // namespace detail

inline Score from_midi(const midi::File& file) {
  Score score{{}, detail::patterns_of(file)};
  // The first track's name is the title, unless that track has notes and there are other tracks. In
  // that case the name is an instrument's.
  const midi::Track& first = file.tracks.front();
  if (file.tracks.size() == 1 || first.notes.empty())
    score.title = text::trim(text::detail::to_utf8(first.name));
  return score;
}

}  // namespace orrery::score
