// [megaphone~]: a network of beating oscillators that plays itself.
#include <cstdint>
#include <vector>

#include "orrery/dynamics/megaphone.h"
#include "pd/declaration.h"
#include "pd/outbox.h"

namespace orrery::pd {
namespace {

using Constants = dynamics::MegaphoneConstants;

struct Megaphone : Object {
  dynamics::Megaphone network;
  Signal left, right;
  Outlet info;
  Outbox outbox;
  t_symbol* pitch_tag = gensym("pitch");
  t_symbol* settled_tag = gensym("settled");

  Megaphone(const Host& host, int pairs) : network(pairs), outbox(host, info) {}

  void report() const {
    const auto each_pair = [&](const dynamics::PerPair& values) {
      return atoms(std::vector(values.begin(), values.begin() + network.pairs()));
    };
    const dynamics::Megaphone::Slow slow = network.coming_slow();
    info.tagged_list("delta", each_pair(slow.detuning));
    info.tagged_list("envelope", each_pair(slow.envelope));
    info.tagged_list("psi", each_pair(slow.slowest));
  }

  void prepare(const Dsp& dsp) override { network.set_rate(dsp.rate); }

  void perform(int samples) noexcept override {
    network.render(
        left.samples, right.samples, samples,
        [&](int pair, double hertz) { outbox.post(pitch_tag, pair, hertz); },
        [&] { outbox.open(settled_tag, 0, true); });
  }
};

Declaration declare() {
  using Self = Megaphone;
  Declare<Self> object("megaphone~", "a network of beating tones that plays itself");
  object.takes(
      Argument{with_default(integer("pairs", 1, dynamics::max_pairs), 13), "pairs of oscillators"});
  object.message_inlet();
  object.signal_outlet(&Self::left, "left");
  object.signal_outlet(&Self::right, "right");
  object.outlet(&Self::info, "info",
                "pitch I HZ on each change, and settled when there has been none for a while");

  object.message(
      "seed", "start again from another initial condition; 0 at first",
      [](Self& self, std::int64_t seed) { self.network.set_seed(seed); }, any_integer("seed"));
  object.message("reset", "start again from the same one",
                 [](Self& self) { self.network.restart(); });
  object.message("get",
                 "send 'delta' (in Hz), 'envelope' (A) and 'psi', each with a value for every pair",
                 &Self::report);

  // Sent with no value, each of these goes back to its default.
  const auto constant = [&](const char* selector, auto Constants::*member, auto parameter,
                            const char* help) {
    object.message(
        selector, help, [=](Self& self, auto value) { self.network.constants.*member = value; },
        with_default(parameter, Constants{}.*member));
  };
  const auto rate = number("rate", 0, 1000);
  constant("base", &Constants::base, number("hz", 0, 20000),
           "the pitch of a pair that ranks above no other");
  constant("step", &Constants::step, number("hz", 0, 20000),
           "beta 1: what ranking above the next pair adds");
  constant("falloff", &Constants::falloff, number("ratio", 0, 1), "from each beta to the next");
  constant("differences", &Constants::differences, toggle(),
           "rank each envelope's lead over the next, not the envelope");
  constant("hysteresis", &Constants::hysteresis, number("margin", 0, 1000),
           "by how much one must overtake another");
  constant("partner", &Constants::partner, integer("offset", 0, dynamics::max_pairs),
           "pair i is coupled to, and leaks from, pair i + this");
  constant("coupling", &Constants::coupling, number("hz", -1000, 1000),
           "kappa: how hard a phase is pulled to its partner's");
  constant("detune", &Constants::detune, number("hz", 0, 10000),
           "c: how far a pair's loudness detunes it");
  constant("lag", &Constants::lag, rate, "how fast the detuning follows, per second");
  object.message(
      "divide", "M: what the two phases are divided by before they are listened to",
      [](Self& self, double first, double second) {
        self.network.constants.first_divisor = first;
        self.network.constants.second_divisor = second;
      },
      with_default(number("mu", 1, 1e5), Constants{}.first_divisor),
      with_default(number("mv", 1, 1e5), Constants{}.second_divisor));
  constant("wobble", &Constants::wobble, number("depth", 0, 1), "how far psi moves the divisors");
  constant("follow", &Constants::follow, rate, "tau: how fast the envelopes follow, per second");
  constant("decay", &Constants::decay, number("gain", 0, 1000),
           "gamma 1: how much an envelope loses");
  constant("leak", &Constants::leak, number("gain", 0, 1000),
           "gamma 2: how much it gains from its partner's");
  constant("drift", &Constants::drift, rate,
           "how fast psi, which fades a pair in and out, follows its envelope");
  constant("relax", &Constants::relax, number("gain", 0, 1000),
           "k: how much psi loses; more settles sooner");
  constant("patience", &Constants::patience, number("seconds", 0.01, 1e6),
           "how long the pitches must stand still to have settled");
  return object;
}

}  // namespace

ORRERY_EXPORT void megaphone_tilde_setup() { install(declare); }

}  // namespace orrery::pd
