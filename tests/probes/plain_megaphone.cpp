// The plain reference as a Pd object, for the benchmark to time beside [megaphone~].
#include "../core/plain_megaphone.h"

#include "pd/declaration.h"

namespace orrery::pd {
namespace {

struct Plain : Object {
  PlainMegaphone network;
  Signal out;

  explicit Plain(int pairs) : network(pairs, 0) {}

  void perform(int samples) noexcept override {
    for (int i = 0; i < samples; ++i)
      out.samples[i] = static_cast<t_sample>(network.next(1 / 44100.0));
  }
};

Declaration declare() {
  Declare<Plain> object("plain_megaphone", "Megaphone by Euler's method");
  object.takes(Argument{with_default(integer("pairs", 1, 64), 13), "pairs of oscillators"});
  object.message_inlet();
  object.signal_outlet(&Plain::out, "the right channel");
  return object;
}

}  // namespace

ORRERY_EXPORT void plain_megaphone_setup() { install(declare); }

}  // namespace orrery::pd
