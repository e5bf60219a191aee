// The running part of a conductor: its place, its tempo and its loop, and the events that are due.
// Whichever clock leads sets the timeline, and says how far the transport may go by itself.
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
  Leader leader = Leader::none;     // none while it is stopped
  Leader placed_by = Leader::none;  // the clock whose own position ours still agrees with
  double limit = HUGE_VAL;          // the position that the leader has yet to reach
  double held_until = not_held;     // nothing is played before this time
  double anticipation = 0;          // by how long it runs ahead of another clock

  std::optional<Loop> loop{};
  bool has_passed_loop = false;
  double lead = 0;  // how far the leader's position is ahead of ours, after loops and jumps

  std::optional<MidiByte> owed_byte{};  // these two come before any other event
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

  // The leader has to put us in place again before we go on with it.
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

  // Gives nothing while it is stopped or waits for its leader.
  std::optional<double> due() const {
    if (owed_byte == MidiByte::stop || owed_step) return -HUGE_VAL;
    StepCursor next = at;
    const double back = loops() ? next.wrap_round(*loop) : 0;
    const double position = next.next_position() + back;
    if (!is_running() || position >= limit || held_until == held_until_it_moves)
      return std::nullopt;
    return std::max(timeline.time_of(position), held_until);
  }

  // Gives a MIDI byte, or else a step.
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
