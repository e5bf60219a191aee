// Tells Pd's MIDI output, and every [record~], of the notes that a keyboard of voices plays.
// A note that the pedal holds is sent as a longer note.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string>

#include "objects/shared/played_news.h"
#include "pd/midi_output.h"
#include "pd/object.h"

namespace orrery::pd {

class NoteSender {
 public:
  explicit NoteSender(const Host& host) : clock_(host, "note", [this] { end_due_notes(); }) {}
  NoteSender(const NoteSender&) = delete;
  NoteSender& operator=(const NoteSender&) = delete;
  ~NoteSender() { release_all(); }

  // Channel 0 sends no MIDI. A note that sounds will end on the channel on which it began.
  void set_channel(int channel) {
    channel_ = channel;
    tag_ = channel > 0 ? sentence("spline-", channel) : "spline";
  }

  void press(double pitch, double velocity, std::optional<double> ms) {
    const int key = key_of(pitch);
    end(key);
    notes_[key] = {true, channel_, ms ? now() + *ms : HUGE_VAL};
    PlayedNews::of_note(this, key, tag_, key, velocity).announce();
    if (channel_ > 0) midi_.note(key, std::max(static_cast<int>(velocity), 1), channel_);
    end_due_notes();
  }

  void release(double pitch) {
    notes_[key_of(pitch)].ends_at = now();
    end_due_notes();
  }

  void release_all() {
    for (int key = 0; key < keys; ++key) end(key);
  }

  void set_pedal(bool is_down) {
    pedal_is_down_ = is_down;
    end_due_notes();
  }

  // General MIDI's wheel bends by two semitones at most.
  void set_bend(double semitones) {
    if (channel_ > 0)
      midi_.bend(static_cast<int>(std::clamp(4096 * semitones, -8192.0, 8191.0)), channel_);
  }

 private:
  static constexpr int keys = 128;

  struct Note {
    bool sounds = false;
    int channel = 0;
    double ends_at = 0;
  };

  static double now() { return clock_gettimesince(0); }
  static int key_of(double pitch) {
    return static_cast<int>(std::clamp(std::round(pitch), 1.0, keys - 1.0));
  }

  void end(int key) {
    if (!std::exchange(notes_[key].sounds, false)) return;
    PlayedNews::of_end(this, key).announce();
    if (notes_[key].channel > 0) midi_.note(key, 0, notes_[key].channel);
  }

  void end_due_notes() {
    if (pedal_is_down_) return;
    const double due = now() + 1e-6;
    double next = HUGE_VAL;
    for (int key = 0; key < keys; ++key) {
      if (notes_[key].ends_at <= due) end(key);
      if (notes_[key].sounds) next = std::min(next, notes_[key].ends_at);
    }
    next < HUGE_VAL ? clock_.set(next - now()) : clock_.cancel();
  }

  Clock clock_;
  MidiOutput midi_;
  std::array<Note, keys> notes_{};
  std::string tag_ = "spline";
  int channel_ = 0;
  bool pedal_is_down_ = false;
};

}  // namespace orrery::pd
