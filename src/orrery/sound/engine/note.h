// One sounding note, and the rules by which it ends. Times are frames.
#pragma once

#include <algorithm>

#include "orrery/sound/engine/buses.h"
#include "orrery/sound/engine/instrument.h"

namespace orrery::sound::detail {

constexpr double fade_seconds = 0.005;

struct Note : Player {
  Instrument* instrument = nullptr;
  const Edition* lender = nullptr;  // the program whose recording it plays
  std::uint64_t serial = 0;
  std::uint64_t line = 0;  // the same for all the notes of one voice on one sound
  double cut_group = 0;
  bool plays_out = false;        // it takes no notice of its gate
  Routing routing, old_routing;  // while it glides, it goes from the old one to the new
  Glide level{1, 1};             // it is over when this has come down to 0
  double quiet_frames = 0;

  bool is_fading(double frame) const { return level.to == 0 && level.start <= frame; }
  bool has_faded(double frame) const { return level.to == 0 && level.is_over(frame); }

  void fade_at(double frame, double frames) {
    if (!is_fading(frame)) level = {1, 0, frame, frames};
  }

  // With nothing to wait for, the fade begins on the very frame.
  void release_at(double frame, double rate) {
    if (plays_out) return;
    release = std::max(frame, start);
    if (recording != nullptr || (!rings() && instrument->code().envelopes.empty()))
      fade_at(release, fade_seconds * rate);
  }

  // Call after each pass, with the frame that comes next and the mean square of what was made.
  void consider_ending(double frame, int frames, double power, double rate) {
    quiet_frames = power < quietest_power ? quiet_frames + frames : 0;
    if (is_spent(frame, rate)) fade_at(frame, fade_seconds * rate);
  }

 private:
  bool rings() const { return instrument->body->reads_gate || instrument->body->has_delay; }

  bool is_spent(double frame, double rate) const {
    constexpr double lowest_level = 1e-3, longest_ring_seconds = 30;
    const std::vector<int>& envelopes = instrument->code().envelopes;
    const bool has_run_out = std::all_of(envelopes.begin(), envelopes.end(), [&](int slot) {
      return std::abs(slots[slot]) < lowest_level;
    });
    const double quiet_seconds = (quiet_frames - instrument->memory_frames()) / rate;
    const bool has_died = has_run_out && quiet_seconds > 0.05, is_long_silent = quiet_seconds > 1;
    if (recording != nullptr) return has_run_out;
    if (frame > release)
      return (rings() ? has_died : has_run_out) || is_long_silent ||
             frame > release + longest_ring_seconds * rate;
    const Body& body = *instrument->body;
    return !body.reads_gate &&
           (envelopes.empty() ? is_long_silent && !body.takes_pitch() : has_died);
  }
};

}  // namespace orrery::sound::detail
