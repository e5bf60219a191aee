// The running part of a conductor: its position, its tempo, its loop, and the events that are due.
//
// The leader is the clock that the transport follows: the conductor's own, a MIDI clock, or a
// host's beat count. The leader sets the timeline, and limits how far the transport may run by
// itself.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

#include "orrery/rhythm/midi_clock.h"
#include "orrery/rhythm/step_cursor.h"
#include "orrery/rhythm/timeline.h"

namespace orrery::rhythm::detail {

enum class Leader { none, self, midi, beats };

// Times are in milliseconds, positions in steps, and speeds in steps a millisecond.
struct Transport {
  static constexpr double tiny = StepCursor::tiny;
  static constexpr double not_held = -HUGE_VAL, held_until_it_moves = HUGE_VAL;

  StepCursor at;
  Timeline timeline;
  Leader leader = Leader::none;     // none while the transport is stopped
  Leader placed_by = Leader::none;  // the clock whose position the transport still matches
  double limit = HUGE_VAL;          // events from this position on wait for the leader
  double held_until = not_held;     // nothing is played before this time
  double anticipation = 0;          // how far ahead of a leading clock the transport plays

  std::optional<Loop> loop{};
  bool has_passed_loop = false;
  double lead = 0;  // how far the leader's position is ahead of ours, after loops and jumps

  // An owed byte is a start, continue or stop that has yet to be taken. An owed step is one that a
  // host passed just before it jumped. Both are taken before any other event.
  std::optional<MidiByte> owed_byte{};
  std::optional<std::int64_t> owed_step{};
  bool has_started = false;  // a start or a continue has been taken, and no stop since

  bool is_running() const { return leader != Leader::none; }
  bool has_loop(Loop::Source source) const { return loop && loop->source == source; }
  bool loops() const { return loop && !has_loop(Loop::Source::suspected) && !has_passed_loop; }
  bool is_past_loop(double position) const { return loops() && position >= loop->end - tiny; }

  void run(Leader by) {
    if (!is_running())
      owed_byte = at.step == 0 && at.pulse == 0 ? MidiByte::start : MidiByte::resume;
    leader = placed_by = by;
    held_until = not_held;
    if (by == Leader::beats) return;
    has_passed_loop = false;
    if (!has_loop(Loop::Source::told)) loop.reset();
  }

  void pause() {
    owed_byte = has_started ? std::optional(MidiByte::stop) : std::nullopt;
    owed_step.reset();
    leader = Leader::none;
  }

  // Marks the position as no longer matching this clock's, so that the clock has to set the
  // position again before the transport follows it.
  void lose_place_in(Leader clock) {
    if (placed_by == clock) placed_by = Leader::none;
  }

  void shift_back(double steps) {
    timeline.shift(-steps);
    limit -= steps;
    lead += steps;
  }

  void wrap_round() {
    if (loops()) shift_back(at.wrap_round(*loop));
  }

  // Returns the time of the next event. Returns nothing while the transport is stopped, or is
  // waiting for its leader.
  std::optional<double> due() const {
    if (owed_byte == MidiByte::stop || owed_step) return -HUGE_VAL;
    StepCursor next = at;
    const double back = loops() ? next.wrap_round(*loop) : 0;
    const double position = next.next_position() + back;
    if (!is_running() || position >= limit || held_until == held_until_it_moves)
      return std::nullopt;
    return std::max(timeline.time_of(position), held_until);
  }

  // Returns the next event, which is a MIDI byte or, if the byte is empty, a step number.
  std::pair<std::optional<MidiByte>, std::int64_t> take() {
    if (owed_byte != MidiByte::stop && !owed_step) wrap_round();
    if (owed_byte) {
      has_started = owed_byte != MidiByte::stop;
      return {std::exchange(owed_byte, std::nullopt), 0};
    }
    if (const auto step = std::exchange(owed_step, std::nullopt)) return {std::nullopt, *step};
    if (at.pulse_position() > at.step_position() + tiny) return {std::nullopt, at.step++};
    ++at.pulse;
    return {MidiByte::clock, 0};
  }
};

}  // namespace orrery::rhythm::detail
