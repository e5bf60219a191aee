// A conductor's place in the piece: its next step and its next MIDI clock pulse, with swing.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "orrery/numbers.h"
#include "orrery/rhythm/loop.h"

namespace orrery::rhythm::detail {

// Positions are in steps. Swing moves each odd step later. `swing` is the share of a pair of steps
// that the first step takes, so 0.5 is no swing.
struct StepCursor {
  static constexpr int pulses_a_beat = 24;
  static constexpr double tiny = 1e-6;  // a tolerance for rounding, in steps

  int steps_a_beat;
  double swing = 0.5;
  std::int64_t step = 0, pulse = 0;  // the numbers of the next step and the next pulse

  double position_of(std::int64_t number) const {
    return static_cast<double>(number) + (number % 2 != 0 ? 2 * swing - 1 : 0);
  }
  double position_of_pulse(std::int64_t number) const {
    return static_cast<double>(number) * steps_a_beat / pulses_a_beat;
  }
  double step_position() const { return position_of(step); }
  double pulse_position() const { return position_of_pulse(pulse); }
  double next_position() const { return std::min(step_position(), pulse_position()); }

  std::int64_t first_pulse_from(double position) const {
    return whole(std::ceil(std::max(position - tiny, 0.0) * pulses_a_beat / steps_a_beat));
  }

  // The step that is under way at this position.
  std::int64_t step_at(double position) const {
    const std::int64_t straight = whole(std::floor(position + tiny));
    return straight - (position_of(straight) > position + tiny);
  }

  // Moves to the first step and the first pulse at or after this position. A step that began less
  // than `grace` before the position is played too.
  void move_to(double position, double grace = tiny) {
    const std::int64_t current = step_at(position);
    step = std::max<std::int64_t>(current + (position - position_of(current) > grace), 0);
    pulse = first_pulse_from(position);
  }

  // If the next event lies past the loop's end, moves back by a whole number of loop lengths.
  // Returns the distance moved, in steps.
  double wrap_round(const Loop& loop) {
    const double next = next_position();
    if (next < loop.end - tiny) return 0;
    const double reached = next < loop.end + position_of_pulse(1) - tiny ? loop.end : next;
    const double back = loop.length() * std::floor((reached - loop.start + tiny) / loop.length());
    move_to(reached - back);
    return back;
  }
};

}  // namespace orrery::rhythm::detail
