// A pass is one run of a sound's code, for up to 64 frames of up to eight notes. It names those
// notes, and all that they read from outside.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "orrery/sound/code.h"
#include "orrery/sound/glide.h"
#include "orrery/sound/recordings/recording.h"

namespace orrery::sound::detail {

// The samples of one signal. Vectors may run past the last frame, so there is room after it.
using Frames = std::array<double, max_frames + group_size>;

// A player is the state of one note, or of one running copy of an effect.
struct Player {
  double* slots = nullptr;
  double* arguments = nullptr;  // two values for each argument: the start and the end of its glide
  double* first_controls = nullptr;  // by control
  double* lines = nullptr;
  const Recording* recording = nullptr;
  double start = 0, release = never;
  std::int64_t made = 0;  // the frames rendered so far
  double glide_start = -never, glide_length = 1;
  double now_offset = 0;

  Glide argument(int index) const {
    const double* pair = arguments + 2 * index;
    return {pair[0], pair[1], glide_start, glide_length};
  }
  bool is_gliding(double frame) const { return frame < glide_start + glide_length; }
};

// A control is a parameter or a register of the program, smoothed for the sounds that read it.
struct Control {
  Glide glide;
  double read_until = -never;
};

struct DelayLine {
  std::size_t offset;  // where the line starts in `Player::lines`
  std::int64_t mask;   // the line's size less one; the size is a power of two
  double longest;      // in frames
};

// The ambience is what all sounds share: the sample rate, the time, the tempo and the audio inputs.
struct Ambience {
  double rate = 44100;
  double frame = 0;  // the first frame that is being rendered
  int frames = 0;
  Glide tick_ms{125, 125}, now, leap_left;
  double leap = 0;
  std::vector<Frames> inputs;  // in1, in2 and so on
};

struct Pass {
  const Code& code;
  const Ambience& ambience;
  Control* const* controls;
  const TableView* tables;
  const DelayLine* lines;
  int skipped = 0;  // frames of the ambience that pass before these notes begin
  std::array<Player*, group_size> players{};
  int count = 0;
  std::array<const Frames*, 2> sent{};  // an effect's left and right inputs

  int frames() const { return ambience.frames - skipped; }
  // Either all the notes of a pass are gliding, or none is.
  bool glides() const { return players[0]->is_gliding(ambience.frame); }

  Ramp ramp_of(const Operation& source, const Player& player) const {
    const double frame = ambience.frame + skipped;
    switch (static_cast<Source>(source.index)) {
      case Source::rate: return steady(ambience.rate);
      case Source::tick_ms: return ambience.tick_ms.after(frame);
      case Source::control: return controls[source.part]->glide.after(frame);
      case Source::table_size: return steady(tables[source.part].size);
      case Source::leap: return steady(ambience.leap);
      case Source::leap_left: return ambience.leap_left.after(frame);
      case Source::argument: return player.argument(source.part).after(frame);
      case Source::first_control: return steady(player.first_controls[source.part]);
      case Source::now: {
        const Ramp now = ambience.now.after(frame);
        return {now.start + player.now_offset, now.slope};
      }
      case Source::gate: return {player.release - frame, -1, 0, 1};
      case Source::age: return {frame - player.start, 1};
      case Source::held: return {frame - player.start, 1, 0, player.release - player.start};
      case Source::released: return {frame - player.release, 1, 0};
    }
    return steady(0);
  }
};

// Points to a signal's samples. Element i is at samples[i & mask], and frame t of lane n is element
// t * lanes + n. A steady signal keeps one value for each lane through the pass. It has a mask of
// 0, and stores only its first eight elements.
struct Wire {
  const double* samples;
  int mask;

  static constexpr int steady = 0, moving = -1;

  template <int lanes>
  ORRERY_KERNEL const double* frame(int t) const {
    return samples + (t * lanes & mask);
  }
};

}  // namespace orrery::sound::detail
