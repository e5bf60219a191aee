// Where [live~]'s notes and messages go: the info outlet, and Pd's MIDI output.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "objects/language/deck.h"
#include "orrery/language/live/stage.h"
#include "pd/midi_output.h"

namespace orrery::pd {

class PatchStage final : public fsmd::detail::Stage {
 public:
  explicit PatchStage(Deck& deck) : deck_(deck) {
    for (const std::string_view tag : fsmd::detail::pitched_tags)
      instruments_.push_back(gensym(std::string(tag).c_str()));
    midi_.reserve(most_midi);
  }

  int size(int table) override { return deck_.world.size(table); }
  double read(int table, int index) override { return deck_.world.read(table, index); }
  void write(int table, int index, double value) override {
    deck_.world.write(table, index, value);
  }
  void emit(int tag, const double* values, int count) override {
    deck_.world.emit(tag, values, count);
  }
  void print(const double* values, int count) override { deck_.world.print(values, count); }
  void begin_turn() override { deck_.world.begin_turn(); }
  void stop(const fsmd::Fault& fault) override { deck_.world.stop(fault); }

  void note(int instrument, double pitch, double velocity, std::optional<double> ms,
            int channel) override {
    const bool is_end = velocity == 0;
    if (t_atom* place = deck_.outbox.open(instruments_[instrument], ms ? 3 : 2, is_end)) {
      place[0] = atom(narrow(pitch));
      place[1] = atom(narrow(velocity));
      if (ms) place[2] = atom(narrow(*ms));
    }
    if (instrument == fsmd::detail::midi_instrument && pitch <= 127)
      post({true, channel, seven_bits(pitch), is_end ? 0 : std::max(seven_bits(velocity), 1)},
           is_end);
  }

  void control_change(double value, double number, int channel) override {
    post({false, channel, seven_bits(value), seven_bits(number)}, false);
  }

  // A host may answer MIDI at once, so it is sent only when the performance is at rest.
  void send_midi() {
    while (sent_ < midi_.size()) {
      const auto [is_note, channel, first, second] = midi_[sent_++];
      is_note ? output_.note(first, second, channel)
              : output_.control_change(first, second, channel);
    }
    midi_.clear();
    sent_ = 0;
  }

 private:
  struct Midi {
    bool is_note;
    int channel, first, second;
  };
  static constexpr std::size_t most_midi = 1024;

  static int seven_bits(double value) {
    return static_cast<int>(std::clamp(std::round(value), 0.0, 127.0));
  }

  // The last of the room is kept for the ends of notes.
  void post(const Midi& message, bool is_end) {
    if (midi_.size() < (is_end ? most_midi : most_midi / 2)) midi_.push_back(message);
  }

  Deck& deck_;
  std::vector<t_symbol*> instruments_;
  MidiOutput output_;
  std::vector<Midi> midi_;
  std::size_t sent_ = 0;
};

}  // namespace orrery::pd
