// [live~]: a whole piece in one box, with patterns, sounds, and edits that stay on the beat.
#include <algorithm>
#include <optional>
#include <vector>

#include "objects/language/messages.h"
#include "objects/live/player.h"

namespace orrery::pd {
namespace {

struct Live : Object {
  std::vector<Signal> inputs;
  Signal left, right;
  Outlet info;
  Deck deck;
  Speakers speakers{deck};
  LivePlayer player;
  Editor editor{deck};

  Live(const Host& host, std::optional<int> input_count, std::optional<t_symbol*> file)
      : inputs(input_count.value_or(0)),
        deck(host, info, input_count.value_or(0), fsmd::Dialect::live),
        player(deck, speakers, 2) {
    deck.after_set = [this] { player.look_again(); };
    if (file) editor.read_file_named_in_box(*file);
  }

  void prepare(const Dsp& dsp) override {
    deck.set_sample_rate(dsp.rate);
    speakers.prepare(dsp);
  }

  // The program's voices see each signal input as one number, the last sample of the block.
  void perform(int samples) noexcept override {
    double* place = deck.machine().inputs();
    for (const Signal& input : inputs) *place++ = fsmd::flush_to_zero(input.samples[samples - 1]);
    speakers.perform(inputs, left, right, samples, deck.machine().tick_ms(),
                     [this](double ms) { return player.ticks_at(ms); });
  }

  bool has_typing() const override { return editor.has_typing(); }
  void restore(std::string_view document) override { editor.restore(document); }
  Bequest bequeath() const override { return bequest_of(*this); }

  void save(Contents& contents) const override {
    contents.document = editor.document();
    deck.save_settings(contents);
    if (deck.programs.sync != 0) contents.add("sync", deck.programs.sync);
    contents.add("reset");
  }
};

Declaration declare() {
  using Self = Live;
  using fsmd::detail::Voice;
  Declare<Self> object("live~", "play a whole piece: patterns, instruments and effects");
  object.keepable = object.always_keeps = true;
  object.on_click = "open";
  object.takes(
      Argument{flag("-in", integer("n", 0, fsmd::max_inputs)),
               "add this many signal inlets. The program reads them as in1, in2 and so on"},
      Argument{flag("-file", file_name()), "a text file to read the program from"});
  object.message_inlet(
      "any of the messages below, a message for one of the program's handlers, or a note for one "
      "of its sounds, such as 'bass c2 100 250'");
  object.signal_inlet(&Self::inputs,
                      "the signals that the program reads as in1, in2 and so on. There are as many "
                      "inlets as -in asks for");
  object.signal_outlet(&Self::left, "the left channel of the mix");
  object.signal_outlet(&Self::right, "the right channel of the mix");
  object.outlet(&Self::info, "info",
                "the notes that the program plays and the messages that it sends with emit, each "
                "at its exact time");

  object.message(
      "float",
      "start the box's own clock with 1, or stop it with 0. The clock moves the program on in "
      "steps called ticks, and there are four ticks in a beat",
      [](Self& self, bool on) { self.player.set_running(on); }, toggle());
  object.message(
      "at",
      "play one tick at this step, to follow a [conductor] or any other count of steps. The box's "
      "own clock then stays off until you send 1",
      [](Self& self, std::int64_t step) { self.player.follow(step); }, any_integer("step"));
  object.message("stop",
                 "end every note. A second stop within 2 seconds also silences the effects and "
                 "ends any handlers that are running. A handler is a part of the program that "
                 "answers a message or MIDI",
                 [](Self& self) { self.player.stop(); });
  object.message(
      "mute",
      "while on, the voice with this name plays nothing, but keeps its place in the music. A voice "
      "is one repeating part of the program",
      [](Self& self, t_symbol* name, bool on) {
        self.player.mark_voice(name, &Voice::is_muted, on);
      },
      word("voice"), toggle());
  object.message(
      "solo",
      "make this voice solo with 1, or end that with 0. While any voices are solo, only they are "
      "heard",
      [](Self& self, t_symbol* name, bool on) {
        self.player.mark_voice(name, &Voice::is_solo, on);
      },
      word("voice"), toggle());
  object.message("reset",
                 "go back to step 0, and give the program's variables their initial values. The "
                 "parameters, which the program declares with param, keep their values",
                 [](Self& self) { self.player.reset(); });
  declare_loading_messages(object);
  declare_setting_messages(object);
  object.any_message = [](Object& self, t_symbol* tag, Cursor in) {
    static_cast<Self&>(self).player.take(tag->s_name, in);
  };
  return object;
}

}  // namespace

ORRERY_EXPORT void live_tilde_setup() { install(declare); }

}  // namespace orrery::pd
