// [splinecycle~]: an oscillator whose cycle is a spline, evolved by a cellular automaton.
#include <cstdint>

#include "objects/spline/settings.h"
#include "pd/outbox.h"

namespace orrery::pd {
namespace {

// This has one oscillator for each channel of a multichannel signal.
struct SplineCycle : SplineSettings {
  Signal frequency, position;
  double first_frequency;

  SplineCycle(const Host& host, double hertz, int coefficients)
      : SplineSettings(host, coefficients, 1),
        first_frequency(hertz),
        outbox_(host, info),
        scalar_(host.first_inlet_scalar) {}

  // Returns the frequency signal's last sample, or the last number sent to the inlet if that is
  // more recent. The result is therefore right with DSP off too.
  double last_frequency() const override {
    return heard_ && *scalar_ == scalar_heard_ ? frequency_heard_ : *scalar_;
  }

  void set_gate(bool open) {
    for (auto& voice : oscillators) voice.adsr.set_gate(open);
  }

  void prepare(const Dsp& dsp) override {
    if (static_cast<int>(oscillators.size()) != dsp.channels)
      oscillators.resize(dsp.channels, spline::Oscillator(oscillators[0]));
    set_rate(dsp.rate);
  }

  void perform(int samples) noexcept override {
    for (int channel = 0; channel < audio.channels; ++channel) {
      oscillators[channel].render(instrument, frequency.channel(channel), position.channel(channel),
                                  audio.channel(channel), samples,
                                  [&](std::int64_t key, bool is_last) {
                                    if (channel > 0) return;
                                    outbox_.post(key_tag_, static_cast<double>(key));
                                    if (is_last) outbox_.post(end_tag_);
                                  });
    }
    heard_ = true;
    frequency_heard_ = frequency.samples[samples - 1];
    scalar_heard_ = *scalar_;
  }

  void save(Contents& contents) const override {
    SplineSettings::save(contents);
    contents.add("scan", instrument.scan);
  }

 private:
  Outbox outbox_;
  t_symbol* key_tag_ = gensym("key");
  t_symbol* end_tag_ = gensym("end");
  const t_float* scalar_;
  bool heard_ = false;
  double frequency_heard_ = 0;
  t_float scalar_heard_ = 0;
};

Declaration declare() {
  using Self = SplineCycle;

  Declare<Self> object("splinecycle~", "an oscillator of evolving spline cycles");
  object.keepable = object.multichannel = true;
  object.takes(
      Argument{with_default(number("frequency"), 220), "the frequency, in Hz"},
      Argument{with_default(integer("n", spline::min_coefficients, spline::max_coefficients), 20),
               "how many coefficients shape one cycle of the wave. They are the control points of "
               "a smooth curve, the spline. A key is one set of coefficients, like a key frame in "
               "an animation. A note starts at key 0 and blends from each key to the next"});
  object.signal_inlet(
      &Self::frequency,
      "the frequency in Hz, which may be negative. This inlet also takes the messages below",
      &Self::first_frequency);
  object.signal_inlet(&Self::position,
                      "the position among the keys, from 0 for the first key to 1 for the last. It "
                      "is used only after 'scan 1'");
  object.signal_outlet(&Self::audio, "the sound");
  object.outlet(&Self::info, "info",
                "'key J' whenever the sound reaches key number J going forwards. 'end' is sent at "
                "the last key, unless the note is being sustained (see sustain)");

  object.message("bang", "start the note again from key 0", &Self::restart);
  object.message("reset", "start the note again from key 0, as bang does", &Self::restart);
  declare_timbre_messages(object);
  object.message("gate",
                 "start the attack of the adsr envelope with 1, or its release with 0. The gate is "
                 "on at first",
                 &Self::set_gate, toggle());
  object.message("scan",
                 "while on, the right inlet sets the position among the keys, and they do not pass "
                 "by themselves",
                 &Self::set_switch<&spline::Instrument::scan>, toggle());
  return object;
}

}  // namespace

ORRERY_EXPORT void splinecycle_tilde_setup() { install(declare); }

}  // namespace orrery::pd
