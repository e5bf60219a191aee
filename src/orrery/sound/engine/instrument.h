// A compiled instrument or effect, with the memory for all its notes.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "orrery/random.h"
#include "orrery/sound/body.h"
#include "orrery/sound/kernels/runner.h"

namespace orrery::sound::detail {

constexpr int most_notes = 128;
constexpr int most_notes_with_fading = 192;

struct Edition;

class Instrument {
 public:
  const Body* body;
  Edition* home = nullptr;  // the newest edition that has this sound; null for a standard sound
  int edits_ago = 0;        // the edits since this sound was last in the playing program
  std::vector<Control*> controls;
  std::vector<TableView> tables;

  // Only an effect has a bus, and only an effect's settings ever change.
  int bus = 0;                   // the bus on which notes send to the effect
  std::vector<double> settings;  // the arguments, laid out as Body::Parameter describes

  struct Tally {
    int notes = 0;
    bool glides = false;
  } tally;  // scratch space for Budget::cost_of()

  enum class Trouble { none, blown_up, reported };
  Trouble trouble = Trouble::none;

  Instrument(const Body& its_body, double rate)
      : body(&its_body), tables(its_body.tables.size()), settings(its_body.arguments()) {
    restore_settings();
    set_rate(rate);
  }

  const Code& code() const { return *body->code; }
  int players() const { return capacity() - static_cast<int>(free_.size()); }
  bool has_room() const { return !free_.empty(); }
  // The total length of the sound's delay lines, which is the longest that an input can
  // take to come out.
  double memory_frames() const { return memory_frames_; }

  void restore_settings() {
    for (std::size_t i = 0; i < settings.size(); ++i)
      settings[i] = i % 2 == 0 ? body->parameters[i / 2].otherwise : 0;
  }

  // Allocates the memory for all the notes. None of them may be sounding.
  void set_rate(double rate) {
    constexpr std::size_t gap = 24;  // keeps the delay lines from competing for the same cache sets
    std::vector<DelayLine> lines;
    std::size_t size = code().slots + 2 * body->arguments() + body->controls.size();
    double total = 0;
    for (const double ms : code().longest_ms) {
      const double longest = std::max(ms * (rate * 0.001), 2.0);
      const auto frames = std::int64_t{1}
                          << static_cast<int>(std::ceil(std::log2(longest + max_frames + 4)));
      lines.push_back({size, frames - 1, longest});
      size += frames + gap;
      total += longest;
    }
    memory_ = Uncleared(size * capacity());
    lines_ = std::move(lines);
    size_ = size;
    memory_frames_ = total;
    free_.resize(capacity());
    std::iota(free_.rbegin(), free_.rend(), 0);
  }

  // Gives the player a free block of memory, and initialises its slots and arguments.
  void admit(Player& player, const double* arguments, std::uint64_t seed) {
    player.slots = player.lines = memory_.data() + size_ * free_.back();
    free_.pop_back();
    player.arguments = std::fill_n(player.slots, code().slots, 0.0);
    for (int i = 0; i < 2 * body->arguments(); ++i) player.arguments[i] = arguments[i / 2];
    player.first_controls = player.arguments + 2 * body->arguments();
    std::transform(controls.begin(), controls.end(), player.first_controls,
                   [](const Control* control) { return control->glide.to; });
    for (const Code::Stream& stream : code().streams) {
      Random random(static_cast<std::int64_t>(scramble(seed + stream.index)));
      if (stream.is_drawn_once) {
        player.slots[stream.slot] = random.unit();
      } else {
        simd::store(player.slots + stream.slot, random.bits() | 1);
      }
    }
  }

  void dismiss(const Player& player) {
    free_.push_back(size_ == 0 ? 0 : static_cast<int>((player.slots - memory_.data()) / size_));
  }

  // Moves the player's arguments to these values.
  void glide(Player& player, const double* arguments, double frame, double frames) const {
    for (int i = 0; i < body->arguments(); ++i) {
      player.arguments[2 * i] = player.argument(i).at(frame);
      player.arguments[2 * i + 1] = arguments[i];
    }
    player.glide_start = frame;
    player.glide_length = std::max(frames, 1.0);
  }

  Pass begin_pass(const Ambience& ambience) {
    for (Control* control : controls) control->read_until = ambience.frame + ambience.frames;
    return {code(), ambience, controls.data(), tables.data(), lines_.data()};
  }

  void note_blowing_up() { trouble = trouble == Trouble::none ? Trouble::blown_up : trouble; }

 private:
  // An effect has a second copy while one fades out.
  int capacity() const { return body->is_effect ? 2 : most_notes_with_fading; }

  std::vector<DelayLine> lines_;
  Uncleared memory_;
  std::size_t size_ = 0;  // the doubles in one player's block of memory
  double memory_frames_ = 0;
  std::vector<int> free_;
};

}  // namespace orrery::sound::detail
