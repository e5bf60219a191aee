// One clock for a piece: steps with swing, and MIDI clock, at its own tempo or following another's.
// Its owner asks when the next event is due, and takes it then. Times are in milliseconds.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

#include "orrery/numbers.h"
#include "orrery/rhythm/pulse_tracker.h"
#include "orrery/rhythm/timeline.h"

namespace orrery::rhythm {

enum class MidiByte { clock = 248, start = 250, resume = 251, stop = 252 };

class Conductor {
 public:
  static constexpr double slowest = 1, fastest = 3000;  // beats a minute
  static constexpr int pulses_a_beat = 24;

  struct Event {
    std::optional<MidiByte> byte;  // or else it is a step
    std::int64_t step = 0;
  };

  Conductor(double tempo, int steps_a_beat)
      : steps_(steps_a_beat),
        timeline_(speed_of(tempo)),
        tracker_(60000 / (pulses_a_beat * tempo)) {}

  int steps_a_beat() const { return steps_; }
  double tempo(double now) const { return timeline_.speed_at(now) * 60000 / steps_; }
  bool is_running() const { return leader_ != Leader::none; }

  void set_tempo(double now, double tempo, double glide) {
    timeline_.change_speed(now, speed_of(tempo), glide);
  }
  void set_swing(double share) { swing_ = share; }

  // At once, with the next step. A clock or a beat count that is coming in keeps its own time.
  void start(double now) {
    ignores_beats_ = false;
    if (leader_ == Leader::self || (leader_ == Leader::midi && now - midi_heard_at_ < patience) ||
        (beat_ && now - beat_->time < std::max(patience, 1.5 * beat_interval_)))
      return;
    run(Leader::self);
    timeline_.place(now, position_of(step_));
    limit_ = HUGE_VAL;
  }

  void stop() {
    ignores_beats_ = true;
    if (is_running()) owed_ = MidiByte::stop;
    leader_ = Leader::none;
  }

  // Step 0 falls when the next step would have. A beat count cannot be rewound.
  void reset(double now) {
    if (leader_ == Leader::beats) return;
    const double shift = leader_ == Leader::midi && heard_ < 0 ? 0 : position_of(step_);
    timeline_.place(now, timeline_.position_at(now) - shift);
    limit_ -= shift;
    midi_origin_ -= shift;
    step_ = pulse_ = 0;
    if (is_running()) owed_ = MidiByte::start;
  }

  // The next step, ahead of its time or with the clock stopped.
  std::int64_t take_step(double now) {
    if (leader_ == Leader::self) timeline_.place(now, position_of(step_));
    if (!is_running()) pulse_ = first_pulse_from(position_of(step_ + 1));
    return step_++;
  }

  // Until when the events belong to pulses that have been heard, and so come before a stop.
  double heard_until(double now) const {
    return leader_ == Leader::midi ? std::max(now, tracker_.time()) : now;
  }

  // For `start`, the owner rewinds the piece.
  void hear(double now, MidiByte byte) {
    midi_heard_at_ = now;
    if (byte == MidiByte::clock) return hear_pulse(now);
    if (byte == MidiByte::stop) return stop();
    if (byte == MidiByte::start) leader_ = Leader::none, step_ = pulse_ = 0;
    follow_pulses();
    tracker_.lose_phase();
  }

  // Between two counts it goes on by itself, but never as far as the next is expected.
  void hear_beat(double now, double beat) {
    const double position = beat * steps_;
    const std::optional<Beat> last =
        std::exchange(beat_, Beat{now, position, timeline_.speed_at(now)});
    if (ignores_beats_) return;
    const double moved = last ? position - last->position : 0;
    if (last) beat_->speed = now > last->time ? moved / (now - last->time) : last->speed;
    const bool is_steady = last && now > last->time && beat_->speed > speed_of(slowest) &&
                           beat_->speed < speed_of(fastest) && beat_->speed < 1.5 * last->speed &&
                           last->speed < 1.5 * beat_->speed;
    if (is_steady) {
      timeline_.change_speed(now, beat_->speed);
      beat_interval_ = now - last->time;
    } else if (last && beat_interval_ > 0 && now - last->time < 1.5 * beat_interval_ &&
               (moved < 0 || beat_->speed > 3 * last->speed)) {
      beat_->speed = last->speed;  // a jump, after which the tempo is as before
    }
    timeline_.place(now, position);
    limit_ = position + std::max(0.999 * beat_interval_ * timeline_.speed_at(now), tiny);

    std::int64_t step = whole(std::floor(position + tiny));
    if (position_of(step) > position + tiny) --step;
    if (leader_ != Leader::beats || step > step_ || moved < -0.25) {
      step_ = std::max<std::int64_t>(step + (position - position_of(step) > 0.5), 0);
      pulse_ = first_pulse_from(std::max(position - tiny, 0.0));
    }
    run(Leader::beats);
  }

  // Nothing, while it is stopped or waits for its leader.
  std::optional<double> due() const {
    if (owed_ == MidiByte::stop) return -HUGE_VAL;
    const double next = std::min(position_of(step_), position_of_pulse(pulse_));
    if (!is_running() || next >= limit_) return std::nullopt;
    return timeline_.time_of(next);
  }

  Event take() {
    if (owed_) return {std::exchange(owed_, std::nullopt)};
    if (position_of_pulse(pulse_) > position_of(step_) + tiny) return {std::nullopt, step_++};
    ++pulse_;
    return {MidiByte::clock};
  }

 private:
  enum class Leader { none, self, midi, beats };
  struct Beat {
    double time, position, speed;
  };
  static constexpr double tiny = 1e-6;     // of a step
  static constexpr double patience = 100;  // for a leader that has gone quiet

  double speed_of(double tempo) const { return tempo * steps_ / 60000; }
  double position_of(std::int64_t step) const {
    return static_cast<double>(step) + (step % 2 != 0 ? 2 * swing_ - 1 : 0);
  }
  double position_of_pulse(std::int64_t pulse) const {
    return static_cast<double>(pulse) * steps_ / pulses_a_beat;
  }
  std::int64_t first_pulse_from(double position) const {
    return whole(std::ceil(position * pulses_a_beat / steps_));
  }

  void run(Leader leader) {
    if (!is_running()) owed_ = step_ == 0 && pulse_ == 0 ? MidiByte::start : MidiByte::resume;
    leader_ = leader;
  }

  // The next pulse that is heard is the next that would have been sent.
  void follow_pulses() {
    run(Leader::midi);
    midi_origin_ = position_of_pulse(pulse_);
    heard_ = -1;
    limit_ = -HUGE_VAL;
  }

  void hear_pulse(double now) {
    tracker_.add(now);
    if (leader_ == Leader::self) follow_pulses();
    if (leader_ != Leader::midi) return;
    const double position = midi_origin_ + position_of_pulse(++heard_);
    timeline_.change_speed(now, position_of_pulse(1) / tracker_.period());
    timeline_.place(tracker_.time(), position);
    limit_ = position + position_of_pulse(1) - tiny;
  }

  int steps_;  // a beat
  double swing_ = 0.5;
  Timeline timeline_;
  Leader leader_ = Leader::none;
  std::int64_t step_ = 0, pulse_ = 0;  // the next of each
  double limit_ = HUGE_VAL;            // the position that the leader has yet to reach
  std::optional<MidiByte> owed_;

  PulseTracker tracker_;
  double midi_origin_ = 0;
  double midi_heard_at_ = 0;
  std::int64_t heard_ = -1;  // the number of the latest pulse, from there
  std::optional<Beat> beat_;
  double beat_interval_ = 0;  // between the last two counts that were steady
  bool ignores_beats_ = false;
};

}  // namespace orrery::rhythm
