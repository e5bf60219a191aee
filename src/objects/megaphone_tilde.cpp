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
      Argument{with_default(integer("pairs", 1, dynamics::max_pairs), 13),
               "how many pairs of oscillators there are. The two in a pair are slightly detuned, "
               "so they beat. Each pair has an envelope, which follows its loudness. The pairs are "
               "ranked by their envelopes, and the ranking sets their pitches"});
  object.message_inlet();
  object.signal_outlet(&Self::left, "the left channel");
  object.signal_outlet(&Self::right, "the right channel");
  object.outlet(&Self::info, "info",
                "'pitch I HZ' whenever pair number I changes its pitch, and 'settled' when no "
                "pitch has changed for a while (see patience)");

  object.message(
      "seed",
      "start again from another random starting point. The same seed always gives the same one. "
      "The seed is 0 at first",
      [](Self& self, std::int64_t seed) { self.network.set_seed(seed); }, any_integer("seed"));
  object.message("reset", "start again from the same starting point",
                 [](Self& self) { self.network.restart(); });
  object.message(
      "get",
      "send 'delta', 'envelope' and 'psi', each with one value for every pair. Delta is "
      "the pair's detuning in Hz. The envelope is A in the help patch's equations. Psi is a slowly "
      "moving angle that fades the pair in and out",
      &Self::report);

  // Declares a message that sets one constant. If the message has no value, the constant goes back
  // to its default.
  const auto constant = [&](const char* selector, auto Constants::*member, auto parameter,
                            const char* help) {
    object.message(
        selector, help, [=](Self& self, auto value) { self.network.constants.*member = value; },
        with_default(parameter, Constants{}.*member));
  };
  const auto rate = number("rate", 0, 1000);
  constant("base", &Constants::base, number("hz", 0, 20000),
           "set the lowest pitch, which a pair has when it ranks above no other pair");
  constant("step", &Constants::step, number("hz", 0, 20000),
           "set how much a pair's pitch rises when it ranks above the pair with the next number. "
           "This is beta 1 in Holopainen's paper");
  constant("falloff", &Constants::falloff, number("ratio", 0, 1),
           "set how much less each further pair counts. Ranking above the next pair adds the step "
           "to a pair's pitch. Ranking above the one after that adds the step times RATIO, and so "
           "on. These amounts are the betas in Holopainen's paper");
  constant("differences", &Constants::differences, toggle(),
           "while on, each pair is ranked by how far its envelope is above the next pair's. While "
           "off, it is ranked by its envelope alone");
  constant(
      "hysteresis", &Constants::hysteresis, number("margin", 0, 1000),
      "set by how much one pair must overtake another before they change places in the ranking");
  constant("partner", &Constants::partner, integer("offset", 0, dynamics::max_pairs),
           "choose each pair's partner, which is the pair this many places further on. The partner "
           "pulls on the pair's phases (see coupling) and feeds its envelope (see leak)");
  constant("coupling", &Constants::coupling, number("hz", -1000, 1000),
           "set how hard a pair's phases are pulled towards its partner's. This is kappa in "
           "Holopainen's paper");
  constant(
      "detune", &Constants::detune, number("hz", 0, 10000),
      "set how far a pair's loudness detunes its two oscillators. This is c in Holopainen's paper");
  constant("lag", &Constants::lag, rate,
           "set how fast a pair's detuning follows its loudness, as a rate per second");
  object.message(
      "divide",
      "set the numbers by which a pair's two phases are divided before its loudness is measured. "
      "Larger numbers make the measured loudness swing more slowly. MU divides the first phase, "
      "and MV the second. They are Mu and Mv in the help patch's equations",
      [](Self& self, double first, double second) {
        self.network.constants.first_divisor = first;
        self.network.constants.second_divisor = second;
      },
      with_default(number("mu", 1, 1e5), Constants{}.first_divisor),
      with_default(number("mv", 1, 1e5), Constants{}.second_divisor));
  constant("wobble", &Constants::wobble, number("depth", 0, 1),
           "set how far psi moves the two divisors up and down (see divide)");
  constant("follow", &Constants::follow, rate,
           "set how fast each envelope follows its pair's loudness, as a rate per second. This is "
           "tau in Holopainen's paper");
  constant("decay", &Constants::decay, number("gain", 0, 1000),
           "set how strongly each envelope dies away. This is gamma 1 in Holopainen's paper");
  constant("leak", &Constants::leak, number("gain", 0, 1000),
           "set how much each envelope gains from its partner's envelope. This is gamma 2 in "
           "Holopainen's paper");
  constant("drift", &Constants::drift, rate,
           "set how fast psi, the angle that fades a pair in and out, follows the pair's envelope");
  constant("relax", &Constants::relax, number("gain", 0, 1000),
           "set how strongly psi is pulled back towards 0. With more, the network settles sooner. "
           "This is k in Holopainen's paper");
  constant("patience", &Constants::patience, number("seconds", 0.01, 1e6),
           "set how long all the pitches must stay the same before 'settled' is sent");
  return object;
}

}  // namespace

ORRERY_EXPORT void megaphone_tilde_setup() { install(declare); }

}  // namespace orrery::pd
