// [autodetune~]: two oscillators, detuned by the loudness of their own sum.
#include <vector>

#include "orrery/dynamics/autodetune.h"
#include "pd/declaration.h"

namespace orrery::pd {
namespace {

struct Autodetune : Object {
  double first_frequency, first_coupling;
  dynamics::Autodetune::Settings settings;
  std::vector<dynamics::Autodetune> pairs{1};
  Signal frequency, coupling, first, second, detuning;

  Autodetune(double hertz, double c) : first_frequency(hertz), first_coupling(c) {}

  void configure(const dynamics::Autodetune::Settings& changed) {
    settings = changed;
    for (auto& pair : pairs) pair.configure(settings);
  }

  void set_state(double first_phase, double second_phase, double delta) {
    for (auto& pair : pairs) pair.set_state(first_phase, second_phase, delta);
  }

  void prepare(const Dsp& dsp) override {
    pairs.resize(dsp.channels, dynamics::Autodetune(pairs[0]));
    for (auto& pair : pairs) pair.set_rate(dsp.rate);
  }

  void perform(int samples) noexcept override {
    for (int i = 0; i < first.channels; ++i) {
      pairs[i].render<t_sample>({frequency.channel(i), coupling.channel(i), first.channel(i),
                                 second.channel(i), detuning.channel(i), samples});
    }
  }
};

Declaration declare() {
  using Self = Autodetune;
  const auto divisor = [](const char* name) { return number(name, 1e-6, 1e12); };

  Declare<Self> object("autodetune~", "two oscillators that detune themselves");
  object.multichannel = true;
  object.takes(
      Argument{with_default(number("frequency"), 220),
               "the centre frequency, in Hz. One oscillator sounds above it, and the other below"},
      Argument{with_default(number("c"), 0.5),
               "the coupling, which is how strongly the loudness of the two oscillators' sum "
               "pushes their frequencies apart. Below 0.196 they lock to the same frequency"});
  object.signal_inlet(&Self::frequency,
                      "the centre frequency, in Hz. This inlet also takes the messages below",
                      &Self::first_frequency);
  object.signal_inlet(&Self::coupling, "the coupling, C", &Self::first_coupling);
  object.signal_outlet(
      &Self::first,
      "the first sine. Its frequency is the centre frequency plus the detuning in Hz. That "
      "detuning is delta (the third outlet) times the timescale (see the message)");
  object.signal_outlet(
      &Self::second,
      "the second sine. Its frequency is the centre frequency minus the detuning in Hz");
  object.signal_outlet(
      &Self::detuning,
      "delta, which is how far each sine is detuned, as a multiple of the timescale");

  object.message(
      "timescale",
      "set the timescale, the frequency that gives the equations their unit of time. A higher one "
      "makes the detuning wider and quicker. With 0, as at first, the timescale is the centre "
      "frequency",
      [](Self& self, double hertz) {
        self.configure({hertz, self.settings.first_divisor, self.settings.second_divisor});
      },
      number("hz", 0));
  object.message(
      "divide",
      "divide the first oscillator's phase by K1 and the second's by K2, before their sines are "
      "summed to drive the detuning. Both are 1 at first",
      [](Self& self, double k1, double k2) {
        self.configure({self.settings.timescale, k1, k2});
      },
      divisor("k1"), divisor("k2"));
  object.message("state",
                 "set the two oscillators' phases, in radians, and the detuning delta. The sound "
                 "glides to the new phases in 256 samples",
                 &Self::set_state, number("phase1"), number("phase2"), number("delta", -1e4, 1e4));
  object.message("reset", "set both phases and delta to 0",
                 [](Self& self) { self.set_state(0, 0, 0); });
  return object;
}

}  // namespace

ORRERY_EXPORT void autodetune_tilde_setup() { install(declare); }

}  // namespace orrery::pd
