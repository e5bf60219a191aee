// [conductor]: one clock for all the sequencers of a piece.
#include "orrery/rhythm/conductor.h"

#include <cmath>
#include <cstdint>
#include <utility>

#include "pd/declaration.h"

namespace orrery::pd {
namespace {

using rhythm::MidiByte;

struct ConductorBox : Object {
  rhythm::Conductor conductor;
  Outlet sequencers, step, midi, info;

  ConductorBox(const Host& host, double tempo, int steps)
      : conductor(tempo, steps), clock_(host, "step", [this] { play(); }) {}

  double now() const { return clock_gettimesince(origin_); }

  void set_running(bool on) {
    on ? conductor.start(now()) : conductor.stop();
    play();
  }

  void step_by_hand() {
    send_step(conductor.take_step(now()));
    wait();
  }

  void reset() {
    conductor.reset(now());
    ++resets_;
    wait();
    sequencers.tagged("reset");
  }

  void hear(int number) {
    const auto byte = static_cast<MidiByte>(number);
    if (byte != MidiByte::clock && byte != MidiByte::start && byte != MidiByte::resume &&
        byte != MidiByte::stop)
      return;
    if (byte == MidiByte::stop) play_until(conductor.heard_until(now()));
    conductor.hear(now(), byte);
    if (byte == MidiByte::start) sequencers.tagged("reset");
    play();
  }

  void play() { play_until(now()); }

  // An event that is overdue comes as soon as the present message is done.
  void wait() {
    const auto due = conductor.due();
    due ? clock_.set(std::max(*due - now(), 0.0)) : clock_.cancel();
  }

 private:
  // Pd's logical time is a double too, and rounds a little differently.
  void play_until(double time) {
    for (int events = 0; events < most_at_once; ++events) {
      const auto due = conductor.due();
      if (!due || *due > time + 1e-6 + 1e-14 * time) return wait();
      const auto event = conductor.take();
      event.byte ? send_byte(*event.byte) : send_step(event.step);
    }
    clock_.set(1);
  }

  void send_byte(MidiByte byte) const {
    if (byte != MidiByte::clock) info.tagged("running", byte != MidiByte::stop);
    midi.number(static_cast<int>(byte));
  }

  void send_step(std::int64_t number) {
    const std::int64_t resets_before = resets_;
    const double tempo = std::round(100 * conductor.tempo(now())) / 100;
    if (std::exchange(tempo_sent_, tempo) != tempo) info.tagged("tempo", tempo);
    if (number % conductor.steps_a_beat() == 0)
      info.tagged("beat", number / conductor.steps_a_beat());
    step.number(number);
    // A patch that has answered with `reset` wants the piece rewound, and not a step into it.
    if (resets_ == resets_before) sequencers.tagged("at", number);
  }

  static constexpr int most_at_once = 64;

  Clock clock_;
  double origin_ = clock_getlogicaltime();
  double tempo_sent_ = 0;
  std::int64_t resets_ = 0;
};

Declaration declare() {
  using Self = ConductorBox;
  const auto tempo = number("bpm", rhythm::Conductor::slowest, rhythm::Conductor::fastest);

  Declare<Self> object("conductor", "one clock for all the sequencers of a piece");
  object.takes(Argument{with_default(tempo, 120), "beats a minute"},
               Argument{with_default(integer("steps", 1, 96), 4), "steps a beat"});
  object.message_inlet();
  object.inlet("tempo", "the tempo");
  object.outlet(&Self::sequencers, "messages", "at STEP and reset, for any sequencer");
  object.outlet(&Self::step, "float", "the step, from 0");
  object.outlet(&Self::midi, "float", "MIDI clock, start, stop and continue, for [midiout]");
  object.outlet(&Self::info, "info",
                "beat N on each beat; tempo BPM and running 0|1 when they change");

  object.message("float", "start at once with the next step, or stop", &Self::set_running,
                 toggle());
  object.message("bang", "the next step, at once", &Self::step_by_hand);
  object.message("reset", "the next step is 0, and the sequencers are told to reset", &Self::reset);
  object.message(
      "tempo", "at once, within the present step too, or as a glide",
      [](Self& self, double bpm, double glide) {
        self.conductor.set_tempo(self.now(), bpm, glide);
        self.wait();
      },
      tempo, with_default(number("ms", 0, 1e8), 0));
  object.message(
      "swing", "the first step's share of each pair: 0.5 is straight, 0.667 a triplet feel",
      [](Self& self, double share) {
        self.conductor.set_swing(share);
        self.wait();
      },
      number("share", 0.5, 0.9));
  object.message("midi", "follow MIDI start, stop, continue and clock, from [midirealtimein]",
                 &Self::hear, integer("byte", 0, 255));
  object.message(
      "beat", "follow a count of beats, such as Ableton Link's; after 0, not until 1",
      [](Self& self, double position) {
        self.conductor.hear_beat(self.now(), position);
        self.play();
      },
      number("position", -1e9, 1e9));
  return object;
}

}  // namespace

ORRERY_EXPORT void conductor_setup() { install(declare); }

}  // namespace orrery::pd
