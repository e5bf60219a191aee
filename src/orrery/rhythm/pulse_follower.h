// Keeps a transport in step with a MIDI clock.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "orrery/rhythm/pulse_tracker.h"
#include "orrery/rhythm/transport.h"

namespace orrery::rhythm::detail {

class PulseFollower {
 public:
  explicit PulseFollower(double period) : tracker_(period) {}

  // The time that the latest pulse has been given, once its jitter is smoothed.
  double pulse_time() const { return tracker_.time(); }
  bool awaits_first_pulse() const { return heard_ < 0; }

  void expect_pulse_at(Transport& transport, double position) {
    origin_ = position;
    heard_ = -1;
    transport.lead = 0;
    transport.placed_by = Leader::midi;
    if (transport.leader == Leader::midi) transport.limit = -HUGE_VAL;
  }

  void hear_start_or_continue(Transport& transport) {
    join(transport);
    tracker_.lose_phase();
  }

  void hear_pulse(Transport& transport, double now) {
    tracker_.add(now);
    if (transport.leader == Leader::self) join(transport);
    if (transport.leader != Leader::midi) return;
    const double position = position_of(transport, ++heard_);
    const double pulse = transport.at.position_of_pulse(1), speed = pulse / tracker_.period();
    transport.timeline.change_speed(now, speed);
    transport.timeline.place(tracker_.time() - transport.anticipation, position);
    transport.limit = position + pulse + transport.anticipation * speed - Transport::tiny;
  }

 private:
  double position_of(const Transport& transport, std::int64_t pulse) const {
    return origin_ + transport.at.position_of_pulse(pulse) - transport.lead;
  }

  // Starts to follow the MIDI clock. If the transport has not been moved since that clock stopped,
  // it goes on from the clock's last pulse. Otherwise the next incoming pulse counts as the
  // transport's own next pulse.
  void join(Transport& transport) {
    const double position = transport.placed_by == Leader::midi ? position_of(transport, heard_ + 1)
                                                                : transport.at.pulse_position();
    transport.run(Leader::midi);
    expect_pulse_at(transport, position);
  }

  PulseTracker tracker_;
  double origin_ = 0;
  std::int64_t heard_ = -1;  // the number of the latest pulse, counted from the origin
};

}  // namespace orrery::rhythm::detail
