// One clock for a piece. It gives steps with swing, and MIDI clock pulses. It keeps its own tempo,
// or follows a MIDI clock or a host's count of beats.
//
// The conductor has no timer. Its owner calls due() for the time of the next event, and take() at
// that time. Times are in milliseconds.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

#include "orrery/numbers.h"
#include "orrery/rhythm/count_follower.h"
#include "orrery/rhythm/pulse_follower.h"

namespace orrery::rhythm {

class Conductor {
 public:
  static constexpr double slowest = 1, fastest = 3000;  // beats a minute
  static constexpr int pulses_a_beat = detail::StepCursor::pulses_a_beat;

  struct Event {
    std::optional<MidiByte> byte;  // empty if the event is a step
    std::int64_t step = 0;
  };

  Conductor(double tempo, int steps_a_beat)
      : transport_{{steps_a_beat}, Timeline(tempo * steps_a_beat / 60000)},
        pulses_(60000 / (pulses_a_beat * tempo)),
        counts_(tempo, speed_of(1), fastest) {}

  int steps_a_beat() const { return transport_.at.steps_a_beat; }
  double tempo(double now) const {
    if (transport_.leader == Leader::beats) return counts_.shown_tempo.bpm();
    return transport_.timeline.speed_at(now) * 60000 / steps_a_beat();
  }
  bool is_running() const { return transport_.is_running(); }
  // The number of the next clock pulse, counted from step 0.
  std::int64_t next_pulse() const { return transport_.at.pulse; }

  void set_tempo(double now, double tempo, double glide) {
    transport_.timeline.change_speed(now, speed_of(tempo), glide);
    if (transport_.leader != Leader::beats) counts_.shown_tempo = detail::ShownTempo(tempo);
  }
  void set_swing(double share) { transport_.at.swing = share; }
  // When following another clock, the conductor plays this many milliseconds ahead of that clock.
  void set_anticipation(double ms) { transport_.anticipation = ms; }

  // Repeats the piece between these beats. A loop shorter than one pulse counts as no loop.
  void set_loop(double start_beat, double end_beat) {
    const Loop wanted{position_of_beat(start_beat), position_of_beat(end_beat), Loop::Source::told};
    const bool is_on = wanted.length() >= transport_.at.position_of_pulse(1);
    std::optional<Loop>& loop = transport_.loop;
    const bool is_the_same =
        is_on && loop && wanted.start == loop->start && wanted.end == loop->end;
    if (transport_.has_loop(Loop::Source::told) ? is_the_same : !is_on) return;
    loop = is_on ? std::optional(wanted) : std::nullopt;
    counts_.note_loop(transport_);
  }

  // Starts at once with the next step. If a MIDI clock or a beat count is coming in, that clock
  // sets the timing instead.
  void start(double now) {
    counts_.note_start(now);
    const bool hears_pulses = transport_.leader == Leader::midi && now - midi_heard_at_ < patience;
    if (transport_.leader == Leader::self || hears_pulses || counts_.is_hearing(now, patience))
      return;
    transport_.run(Leader::self);
    transport_.timeline.place(now, transport_.at.step_position());
    transport_.limit = HUGE_VAL;
  }

  void stop() {
    counts_.note_stop();
    transport_.lose_place_in(Leader::midi);
    transport_.pause();
  }

  // Jumps so that `step` is played when the next step would have been. Does nothing while a host's
  // beat count leads.
  void go_to(double now, std::int64_t step) {
    if (transport_.leader == Leader::beats) return;
    detail::StepCursor& at = transport_.at;
    const bool follows_pulses = transport_.leader == Leader::midi;
    transport_.timeline.place(now, transport_.timeline.position_at(now));
    // An incoming MIDI clock has no swing, so its pulses are shifted by whole steps.
    transport_.shift_back(follows_pulses ? static_cast<double>(at.step - step)
                                         : at.step_position() - at.position_of(step));
    at.step = step;
    at.pulse = at.first_pulse_from(static_cast<double>(step));
    if (!is_running() || (follows_pulses && pulses_.awaits_first_pulse()))
      pulses_.expect_pulse_at(transport_, at.pulse_position());
  }

  void reset(double now) {
    if (transport_.leader == Leader::beats) return;
    go_to(now, 0);
    if (is_running()) transport_.owed_byte = MidiByte::start;
  }

  // Returns the next step's number and moves past that step, even if the step is not yet due or the
  // clock is stopped.
  std::int64_t take_step(double now) {
    detail::StepCursor& at = transport_.at;
    if (transport_.is_past_loop(at.step_position())) {
      at.pulse = std::max(at.pulse, at.first_pulse_from(transport_.loop->end));
      transport_.wrap_round();
    }
    if (transport_.leader == Leader::self) transport_.timeline.place(now, at.step_position());
    if (!is_running()) {
      at.pulse = at.first_pulse_from(at.position_of(at.step + 1));
      transport_.placed_by = Leader::none;
    }
    return at.step++;
  }

  // Events that are due by the returned time belong to MIDI pulses that have already arrived. The
  // owner should take those events before passing on a stop, a start or a song position.
  double heard_until(double now) const {
    return transport_.leader == Leader::midi ? std::max(now, pulses_.pulse_time()) : now;
  }

  // Handles an incoming real-time byte. On MidiByte::start, the owner must also rewind the piece.
  void hear(double now, MidiByte byte) {
    midi_heard_at_ = now;
    switch (byte) {
      case MidiByte::clock: return pulses_.hear_pulse(transport_, now);
      case MidiByte::stop: counts_.note_stop(); return transport_.pause();
      case MidiByte::start:
        transport_.leader = transport_.placed_by = Leader::none;
        transport_.at.move_to(0);
        [[fallthrough]];
      case MidiByte::resume:
        if (transport_.leader != Leader::midi) pulses_.hear_start_or_continue(transport_);
    }
  }

  // The next pulse is this many sixteenths into the piece.
  void hear_song_position(double now, int sixteenths) {
    const double position =
        transport_.at.position_of_pulse(sixteenths * detail::pulses_a_sixteenth);
    if (transport_.leader == Leader::self || transport_.leader == Leader::beats)
      return go_to(now, whole(std::ceil(position)));
    transport_.at.move_to(position);
    pulses_.expect_pulse_at(transport_, position);
  }

  void hear_beat(double now, double beat) { counts_.hear(transport_, now, position_of_beat(beat)); }

  // Returns the time of the next event. Returns nothing while the conductor is stopped, or is
  // waiting for the clock that it follows.
  std::optional<double> due() const { return transport_.due(); }

  // The length of a step without swing.
  double straight_step_ms(double now) const { return 1 / transport_.timeline.speed_at(now); }
  // The time until the next step. While stopped, or if that step is already due, this gives the
  // length of a step without swing.
  double ms_until_step(double now) const {
    const double left = transport_.timeline.time_of(transport_.at.step_position()) - now;
    return is_running() && left > 0 ? left : straight_step_ms(now);
  }

  Event take() {
    const auto [byte, step] = transport_.take();
    return {byte, step};
  }

 private:
  using Leader = detail::Leader;
  using Loop = detail::Loop;
  static constexpr double patience = 100;  // ms that a silent leader is waited for

  double speed_of(double tempo) const { return tempo * steps_a_beat() / 60000; }

  // Converts beats to steps. A result very near a whole step is rounded to that step, because Pd's
  // floats cannot hold a third of a beat exactly.
  double position_of_beat(double beat) const {
    const double position = beat * steps_a_beat(), step = std::round(position);
    return std::abs(position - step) < 1e-6 + 1e-7 * std::abs(step) ? step : position;
  }

  detail::Transport transport_;
  detail::PulseFollower pulses_;
  detail::CountFollower counts_;
  double midi_heard_at_ = 0;
};

}  // namespace orrery::rhythm
