// Where [live~]'s notes and messages go: its own sounds, the info outlet, and Pd's MIDI output.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "objects/language/deck.h"
#include "objects/live/speakers.h"
#include "objects/shared/played_news.h"
#include "orrery/language/live/stage.h"
#include "pd/midi_output.h"

namespace orrery::pd {

class PatchStage final : public fsmd::detail::Stage {
 public:
  PatchStage(Deck& deck, Speakers& speakers) : deck_(deck), speakers_(speakers) {
    midi_.reserve(most_midi);
  }

  int size(int table) override { return deck_.world.size(table); }
  double read(int table, int index) override { return deck_.world.read(table, index); }
  void write(int table, int index, double value) override {
    deck_.world.write(table, index, value);
  }
  void emit(int tag, const double* values, int count) override {
    deck_.world.send(tag, values, count);
  }
  void print(const double* values, int count) override { deck_.world.print(values, count); }
  void begin_turn() override { deck_.world.begin_turn(); }
  void stop(const fsmd::Fault& fault) override { deck_.world.stop(fault); }

  void note(const char* tag, double pitch, double velocity, std::optional<double> ms,
            int channel) override {
    const bool is_end = velocity == 0;
    if (t_atom* place = deck_.outbox.open(gensym(tag), ms ? 3 : 2, is_end)) {
      place[0] = atom(narrow(pitch));
      place[1] = atom(narrow(velocity));
      if (ms) place[2] = atom(narrow(*ms));
    }
    if (std::string_view(tag) == "noteout" && pitch <= 127)
      post({true, channel, seven_bits(pitch), is_end ? 0 : std::max(seven_bits(velocity), 1)},
           is_end);
  }

  void control_change(double value, double number, int channel) override {
    post({false, channel, seven_bits(value), seven_bits(number)}, false);
  }

  fsmd::detail::Role role_of(std::string_view tag) override {
    return speakers_.engine.role_of(tag);
  }
  void begin_sound(const fsmd::detail::Cue& cue) override {
    speakers_.engine.begin(cue, speakers_.now_ms(), deck_.machine().tick_ms());
    if (cue.serial != 0) log(cue, cue.pitch);
    announce(cue);
  }
  void end_sound(std::uint64_t serial) override {
    speakers_.engine.end(serial, speakers_.now_ms());
    deck_.world.log.end(serial, logical_ms());
    PlayedNews::of_end(this, static_cast<std::int64_t>(serial)).announce();
  }

  void note_message(const fsmd::detail::Cue& cue) override { log(cue, cue.event.plain(0)); }
  void light(const fsmd::detail::WordRead& word) override {
    deck_.world.log.light(word, logical_ms());
  }

  // Sends the queued MIDI. A host may answer MIDI at once, so call this only when the performance
  // is not in the middle of a change.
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
  void announce(const fsmd::detail::Cue& cue) const {
    using Kind = PlayedNews::Kind;
    PlayedNews news =
        PlayedNews::of_note(this, static_cast<std::int64_t>(cue.serial), cue.tag,
                            cue.pitch ? cue.pitch : cue.event.named("pitch"), cue.velocity);
    news.kind = cue.serial == 0 ? Kind::setting : cue.pitch ? Kind::note : Kind::stroke;
    if (cue.tag == "noteout")
      news.channel = 1 + wrap(whole(cue.event.named("channel").value_or(1)) - 1, 16);
    news.announce();
  }

  struct Midi {
    bool is_note;
    int channel, first, second;
  };
  static constexpr std::size_t most_midi = 1024;

  static int seven_bits(double value) {
    return static_cast<int>(std::clamp(std::round(value), 0.0, 127.0));
  }

  void log(const fsmd::detail::Cue& cue, std::optional<double> pitch) {
    deck_.world.log.add({cue.owner, cue.tag, pitch,
                         cue.velocity.value_or(fsmd::detail::usual_velocity), cue.ms, cue.serial},
                        logical_ms());
  }

  // Half of the queue is reserved for note-offs, so that a flood of messages leaves no note
  // hanging.
  void post(const Midi& message, bool is_end) {
    if (midi_.size() < (is_end ? most_midi : most_midi / 2)) midi_.push_back(message);
  }

  Deck& deck_;
  Speakers& speakers_;
  MidiOutput output_;
  std::vector<Midi> midi_;
  std::size_t sent_ = 0;
};

}  // namespace orrery::pd
