// [zcr~]: the zero-crossing rate, as a signal.
#include <vector>

#include "orrery/dynamics/zero_crossings.h"
#include "pd/declaration.h"

namespace orrery::pd {
namespace {

using dynamics::ZeroCrossingRate;

struct Zcr : Object {
  ZeroCrossingRate::Method method;
  std::vector<ZeroCrossingRate> meters;
  double rate = 44100;
  Signal input, hertz;

  explicit Zcr(int window) : method{window, false}, meters(1, ZeroCrossingRate(method)) {}

  void set_method(int count, bool of_crossings) {
    method = {count, of_crossings};
    for (auto& meter : meters) meter.set_method(method);
  }

  void reset() { meters.assign(meters.size(), ZeroCrossingRate(method)); }

  void prepare(const Dsp& dsp) override {
    if (static_cast<int>(meters.size()) != dsp.channels)
      meters.resize(dsp.channels, ZeroCrossingRate(method));
    rate = dsp.rate;
  }

  void perform(int samples) noexcept override {
    for (int channel = 0; channel < hertz.channels; ++channel) {
      const t_sample* in = input.channel(channel);
      t_sample* out = hertz.channel(channel);
      for (int i = 0; i < samples; ++i)
        out[i] = static_cast<t_sample>(rate * meters[channel].next(in[i]));
    }
  }
};

Declaration declare() {
  using Self = Zcr;
  const auto window = integer("window", 1, 1 << 20);

  Declare<Self> object("zcr~", "the zero-crossing rate, as a signal");
  object.multichannel = true;
  object.takes(Argument{with_default(window, 2048),
                        "the window, which is how many of the latest samples are searched for zero "
                        "crossings. A zero crossing is where the signal changes its sign"});
  object.signal_inlet(&Self::input, "the sound. This inlet also takes the messages below");
  object.signal_outlet(&Self::hertz,
                       "the rate of the crossings, given as the frequency in Hz of a sine that "
                       "crosses zero equally often");

  object.message(
      "window", "measure the rate by counting the crossings in this many samples",
      [](Self& self, int count) { self.set_method(count, false); }, window);
  object.message(
      "crossings",
      "measure the rate by timing this many crossings, instead of counting them in a window. This "
      "gives a finer result",
      [](Self& self, int count) { self.set_method(count, true); }, integer("count", 1, 1 << 16));
  object.message("reset", "forget the sound that has come in so far", &Self::reset);
  return object;
}

}  // namespace

ORRERY_EXPORT void zcr_tilde_setup() { install(declare); }

}  // namespace orrery::pd
