// One sounding note, and the rules by which it ends. Times are frames.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "orrery/sound/engine/buses.h"
#include "orrery/sound/engine/instrument.h"

namespace orrery::sound::detail {

constexpr double fade_seconds = 0.005;

struct Note : Player {
  Instrument* instrument = nullptr;
  const Edition* lender = nullptr;  // the edition that owns the note's recording, if it has one
  std::uint64_t serial = 0;
  std::uint64_t line = 0;  // a hash of the voice and the sound, which their notes share
  double cut_group = 0;
  bool plays_out = false;        // true if the note ignores its release, and plays to its end
  Routing routing, old_routing;  // a glide crossfades from `old_routing` to `routing`
  Glide level{1, 1};             // the note is over when this has come down to 0
  std::uint64_t owner = 0;       // the fingerprint of its voice's name
  double quiet_frames = 0;
  // Mean squares of the output: the recent level, the highest level, and the level when
  // is_droning() last checked.
  double loudness = 0, peak_loudness = 0, checked_loudness = HUGE_VAL;
  double checked_at = 0;

  // True if the note is 26 dB below its peak, so that a glide from it would not be heard.
  bool has_died_down() const { return loudness < peak_loudness / 400; }

  bool is_fading(double frame) const { return level.to == 0 && level.start <= frame; }
  bool has_faded(double frame) const { return level.to == 0 && level.is_over(frame); }

  void fade_at(double frame, double frames) {
    if (!is_fading(frame)) level = {1, 0, frame, frames};
  }

  // Turns the gate off. A recording, or a sound with no envelope and no tail, starts
  // to fade at once.
  void release_at(double frame, double rate) {
    if (plays_out) return;
    release = checked_at = std::max(frame, start);
    checked_loudness = loudness;
    if (recording != nullptr || (!rings() && instrument->code().envelopes.empty()))
      fade_at(release, fade_seconds * rate);
  }

  // Call after each pass. `frame` is the next frame, and `power` is the mean square of the pass.
  void consider_ending(double frame, int frames, double power, double rate) {
    quiet_frames = power < quietest_power ? quiet_frames + frames : 0;
    loudness = std::max(power, loudness * std::max(1 - frames / (0.03 * rate), 0.0));
    peak_loudness = std::max(peak_loudness, loudness);
    if (is_spent(frame, rate) || is_droning(frame, rate)) fade_at(frame, fade_seconds * rate);
  }

 private:
  bool rings() const { return instrument->body->reads_gate || instrument->body->has_delay; }

  // True if a released note would never die away. A steady tone through a delay, as in a chorus,
  // would sound for ever. A plucked string keeps growing quieter, so it is left to ring.
  bool is_droning(double frame, double rate) {
    const Body& body = *instrument->body;
    if (!body.has_delay || body.reads_gate || !body.code->envelopes.empty() || frame <= release)
      return false;
    if (!body.code->has_ringing_delay()) return frame > release + instrument->memory_frames();
    if (frame < checked_at + 2 * instrument->memory_frames() + 0.3 * rate) return false;
    checked_at = frame;
    return loudness > 0.99 * std::exchange(checked_loudness, loudness);
  }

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
