// [conductor]: one clock for all the sequencers of a piece.
#include "orrery/rhythm/conductor.h"

extern "C" {
#include <m_pd.h>
#include <s_stuff.h>
}

#include <cmath>
#include <cstdint>
#include <utility>
#include <variant>

#include "objects/shared/played_news.h"
#include "objects/shared/step_news.h"
#include "pd/declaration.h"
#include "pd/delay_line.h"

namespace orrery::pd {
namespace {

using rhythm::MidiByte;

struct AudioBuffer {};
using Offset = std::variant<AudioBuffer, double>;

struct ConductorBox : Object {
  Outlet sequencers, step, midi, info;

  ConductorBox(const Host& host, double tempo, int steps)
      : conductor_(tempo, steps),
        clock_(host, "step", [this] { play(); }),
        late_steps_(host, "step"),
        late_bytes_(host, "midi") {}

  // The first step waits for the end of this instant, because a message that sets the position may
  // still arrive.
  void set_running(bool on) {
    if (on) {
      conductor_.start(now());
      is_starting_ = true;
      return wait();
    }
    finish_starting();
    conductor_.stop();
    play();
  }

  void step_by_hand() {
    finish_starting();
    send_step(conductor_.take_step(now()));
    wait();
  }

  void reset() {
    finish_starting();
    conductor_.reset(now());
    ++resets_;
    wait();
    send_reset();
  }

  void go_to(std::int64_t number) {
    conductor_.go_to(now(), number);
    wait();
  }

  void set_tempo(double bpm, double glide) {
    finish_starting();
    conductor_.set_tempo(now(), bpm, glide);
    wait();
    announce_tempo();
  }

  void set_swing(double share) {
    conductor_.set_swing(share);
    wait();
    announce_tempo();
  }

  void set_loop(double start, double end) {
    if (end < start) refuse("the end, ", end, ", is before the start, ", start);
    conductor_.set_loop(start, end);
    wait();
  }

  void set_offset(Offset offset) { offset_ = offset; }

  void hear_byte(int number) {
    conductor_.set_anticipation(std::max(offset_ms(), 0.0));
    const auto byte = static_cast<MidiByte>(number);
    const auto sixteenths = song_position_.hear(number);
    if (sixteenths || byte == MidiByte::stop || byte == MidiByte::start) play_heard_pulses();
    if (sixteenths) {
      conductor_.hear_song_position(now(), *sixteenths);
    } else if (byte == MidiByte::clock || byte == MidiByte::start || byte == MidiByte::resume ||
               byte == MidiByte::stop) {
      conductor_.hear(now(), byte);
    } else {
      return;
    }
    if (byte == MidiByte::start) send_reset();
    play();
  }

  void hear_beat(double position) {
    conductor_.set_anticipation(std::max(offset_ms(), 0.0));
    conductor_.hear_beat(now(), position);
    play();
  }

 private:
  double now() const { return clock_gettimesince(origin_); }

  // Returns how many milliseconds the steps come before the MIDI clock.
  double offset_ms() const {
    const double* ms = std::get_if<double>(&offset_);
    return ms != nullptr ? *ms : *get_sys_schedadvance() / 1000.0;
  }

  void finish_starting() {
    if (is_starting_) play();
  }

  void play_heard_pulses() {
    if (const double until = conductor_.heard_until(now()); until > now()) play_until(until);
  }

  void play() { play_until(now()); }

  // Sets the clock for the next event. An overdue event comes as soon as the present message is
  // done.
  void wait() {
    const auto due = conductor_.due();
    due ? clock_.set(std::max(*due - now(), 0.0)) : clock_.cancel();
  }

  // Sends the events that are due by `time`. The comparison has a small margin, because Pd's
  // logical time is rounded a little differently from ours.
  void play_until(double time) {
    is_starting_ = false;
    for (int events = 0; events < most_at_once; ++events) {
      const auto due = conductor_.due();
      if (!due || *due > time + 1e-6 + 1e-14 * time) return wait();
      const auto event = conductor_.take();
      event.byte ? send_byte(*event.byte) : send_step(event.step);
    }
    clock_.set(1);
  }

  StepNews news(StepNews::Kind kind) const {
    return {{},
            kind,
            this,
            steps_sent_,
            conductor_.ms_until_step(now()),
            conductor_.straight_step_ms(now())};
  }

  double rounded_tempo() const { return std::round(100 * conductor_.tempo(now())) / 100; }

  void announce_tempo() {
    if (!conductor_.is_running()) return;
    late_steps_.after(
        -offset_ms(), [this, made = news(StepNews::Kind::new_tempo), tempo = rounded_tempo()] {
          PlayedNews::of_clock(this, false, 0, tempo, conductor_.steps_a_beat()).announce();
          made.announce();
        });
  }

  void send_byte(MidiByte byte) {
    if (byte == MidiByte::stop)
      late_steps_.after(-offset_ms(), [made = news(StepNews::Kind::stopped)] { made.announce(); });
    const std::vector<int> bytes =
        followers_.bytes_for(byte, conductor_.next_pulse() - (byte == MidiByte::clock));
    if (byte != MidiByte::clock)
      late_steps_.after(-offset_ms(), [=] { info.tagged("running", byte != MidiByte::stop); });
    for (const int each : bytes) late_bytes_.after(offset_ms(), [=] { midi.number(each); });
  }

  void send_reset() {
    late_steps_.after(-offset_ms(), [this] { sequencers.tagged("reset"); });
  }

  void send_step(std::int64_t number) {
    const double tempo = rounded_tempo();
    ++steps_sent_;
    late_steps_.after(-offset_ms(), [=, sending = news(StepNews::Kind::sending)] {
      const std::int64_t resets_before = resets_;
      sending.announce();
      const bool is_beat = number % conductor_.steps_a_beat() == 0;
      PlayedNews::of_clock(this, is_beat, number / conductor_.steps_a_beat(), tempo,
                           conductor_.steps_a_beat())
          .announce();
      if (std::exchange(tempo_sent_, tempo) != tempo) info.tagged("tempo", tempo);
      if (is_beat) info.tagged("beat", number / conductor_.steps_a_beat());
      step.number(number);
      // If the patch has answered one of these outputs with `reset`, it wants the piece rewound.
      // Sending `at` would then move the sequencers on again.
      if (resets_ == resets_before) sequencers.tagged("at", number);
      StepNews{{}, StepNews::Kind::sent, this}.announce();
    });
  }

  static constexpr int most_at_once = 64;

  rhythm::Conductor conductor_;
  rhythm::detail::SongPositionReader song_position_;
  rhythm::detail::MidiLeader followers_;
  Offset offset_ = 0.0;
  Clock clock_;
  DelayLine late_steps_, late_bytes_;
  double origin_ = clock_getlogicaltime();
  double tempo_sent_ = 0;
  std::int64_t resets_ = 0, steps_sent_ = 0;
  bool is_starting_ = false;  // the clock has been started, and has yet to send its first step
};

Declaration declare() {
  using Self = ConductorBox;
  const auto tempo = number("bpm", rhythm::Conductor::slowest, rhythm::Conductor::fastest);

  Declare<Self> object("conductor", "one clock for all the sequencers of a piece");
  object.takes(Argument{with_default(tempo, 120), "the tempo, in beats a minute"},
               Argument{with_default(integer("steps", 1, 96), 4),
                        "how many steps there are in a beat. With 4, a step is a sixteenth note"});
  object.message_inlet();
  object.inlet("tempo", "the tempo, in beats a minute");
  object.outlet(&Self::sequencers, "messages",
                "'at STEP' on each step, and 'reset' when the piece is rewound. Patch this outlet "
                "to any sequencer");
  object.outlet(&Self::step, "float", "the number of the step, counted from 0");
  object.outlet(&Self::midi, "float",
                "MIDI bytes for [midiout], so that other devices can follow: clock, start, stop, "
                "continue and song position");
  object.outlet(&Self::info, "info",
                "'beat N' on each beat, 'tempo BPM' when the tempo changes, and 'running 1' or "
                "'running 0' when the clock starts or stops");

  object.message("float",
                 "start the clock with 1, or stop it with 0. A start plays the next step at once",
                 &Self::set_running, toggle());
  object.message("bang", "play the next step at once", &Self::step_by_hand);
  object.message("reset",
                 "rewind, so that the next step is step 0, and send 'reset' to the sequencers",
                 &Self::reset);
  object.message("goto", "jump, so that the next step is this one. The sequencers are not reset",
                 &Self::go_to, integer("step", 0, largest_exact_count));
  object.message("loop",
                 "repeat the piece from beat START up to beat END. This also works while another "
                 "clock is followed. 'loop 0 0' ends the loop",
                 &Self::set_loop, with_default(number("start", -1e9, 1e9), 0),
                 with_default(number("end", -1e9, 1e9), 0));
  object.message("tempo",
                 "set the tempo. It changes at once, even in the middle of a step. With MS, it "
                 "glides to the new tempo over that many milliseconds",
                 &Self::set_tempo, tempo, with_default(number("ms", 0, 1e8), 0));
  object.message("swing",
                 "set the swing. Steps come in pairs, and SHARE is the part of each pair's time "
                 "that its first step takes. 0.5 is straight, and 0.667 is a triplet feel",
                 &Self::set_swing, number("share", 0.5, 0.9));
  object.message("midi",
                 "follow another device's MIDI clock, one byte a message. Start, stop, continue "
                 "and clock come from [midirealtimein], and song position comes from [midiin]",
                 &Self::hear_byte, integer("byte", 0, 255));
  object.message("beat",
                 "follow a position in beats, such as a DAW or Ableton Link gives. Once the "
                 "conductor has been stopped with 0, it does not follow until you send 1",
                 &Self::hear_beat, number("position", -1e9, 1e9));
  object.message(
      "offset",
      "play the steps this many milliseconds earlier than the clock that the conductor sends or "
      "follows. 'offset buffer' uses the delay that is set in Pd's audio settings",
      &Self::set_offset,
      word_or(choice<AudioBuffer>("ms", {{"buffer", {}}}), number("ms", -1000, 1000)));
  return object;
}

}  // namespace

ORRERY_EXPORT void conductor_setup() { install(declare); }

}  // namespace orrery::pd
