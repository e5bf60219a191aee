// [splinepoly~]: notes, on voices that share the timbre of a [splinecycle~].
#include <algorithm>
#include <optional>

#include "objects/spline/note_sender.h"
#include "objects/spline/settings.h"
#include "orrery/spline/keyboard.h"

namespace orrery::pd {
namespace {

constexpr double first_pitch = 57;

struct SplinePoly : SplineSettings {
  SplinePoly(const Host& host, int voices, int coefficients)
      : SplineSettings(host, coefficients, voices > 0 ? voices : 8),
        keyboard(instrument, oscillators),
        sender(host) {}

  void play(double pitch, double velocity, std::optional<double> length) {
    if (pitch <= 0) return;
    if (velocity <= 0) return keyboard.release(pitch), sender.release(pitch);
    keyboard.press(last_pitch = pitch, std::min(velocity, 127.0), length);
    sender.press(pitch, std::min(velocity, 127.0), length);
  }

  void set_pedal(double depth) {
    const bool is_down = depth == 1 || depth >= 64;
    keyboard.set_pedal(is_down);
    sender.set_pedal(is_down);
  }

  void set_bend(double semitones) {
    keyboard.set_bend(semitones);
    sender.set_bend(semitones);
  }

  void stop() {
    keyboard.release_all();
    sender.release_all();
  }

  void reset() {
    set_pedal(0);
    set_bend(0);
    stop();
    last_pitch = first_pitch;
  }

  double last_frequency() const override { return midi_to_hz(last_pitch); }

  void prepare(const Dsp& dsp) override {
    set_rate(dsp.rate);
    keyboard.set_rate(dsp.rate);
  }
  void perform(int samples) noexcept override { keyboard.render(audio.samples, samples); }

  spline::Keyboard keyboard;
  NoteSender sender;
  double last_pitch = first_pitch;
};

Declaration declare() {
  using Self = SplinePoly;
  const auto pitch = number("pitch", -huge, 135);
  const auto velocity = with_default(number("velocity"), 90);
  const auto length = optional(number("ms"));

  Declare<Self> object("splinepoly~", "notes on voices that share one spline timbre");
  object.keepable = true;
  object.takes(
      Argument{with_default(integer("voices", 0, 128), 8),
               "how many notes can sound at once. 0 means the default"},
      Argument{with_default(integer("n", spline::min_coefficients, spline::max_coefficients), 20),
               "how many coefficients shape one cycle of the wave. They are the control points of "
               "a smooth curve, the spline. A key is one set of coefficients, like a key frame in "
               "an animation. A note starts at key 0 and blends from each key to the next"});
  object.message_inlet();
  object.signal_outlet(&Self::audio,
                       "the sum of all the voices, kept below full scale so that it does not clip");
  object.outlet(&Self::info, "info", "the answers to get and analyze");

  object.message("note",
                 "play a note at this MIDI pitch, for MS milliseconds. Without MS, the note is "
                 "held until the same pitch comes with velocity 0. A pitch of 0 or less is a rest",
                 &Self::play, pitch, velocity, length);
  object.message("list", "play a note, as the message note does", &Self::play, pitch, velocity,
                 length);
  object.message("bang", "play the last pitch again, for 250 ms",
                 [](Self& self) { self.play(self.last_pitch, 90, 250); });
  object.message("pedal",
                 "work the sustain pedal. It is down at 1, and at 64 or above, so [ctlin 64] can "
                 "drive it. While it is down, notes that end go on sounding",
                 &Self::set_pedal, number("depth", 0, 127));
  object.message("bend", "bend every note up or down by this many semitones", &Self::set_bend,
                 number("semitones", -48, 48));
  object.message("stop", "release every note, even those that the pedal is holding", &Self::stop);
  object.message("reset",
                 "release every note, as stop does. Also lift the pedal, set the bend to 0 and "
                 "forget the last pitch",
                 &Self::reset);
  object.message(
      "channel",
      "also send the notes to Pd's MIDI output, on this channel. With 0, no MIDI is sent",
      [](Self& self, int channel) { self.sender.set_channel(channel); },
      integer("channel", 0, 256));
  declare_timbre_messages(object);
  return object;
}

}  // namespace

ORRERY_EXPORT void splinepoly_tilde_setup() { install(declare); }

}  // namespace orrery::pd
