// [chain]: the bookkeeping of a [meta.governor], which leaves the routing to Kelly's four objects.
#include "orrery/polyphony/chain.h"

#include <algorithm>
#include <vector>

#include "orrery/numbers.h"
#include "pd/declaration.h"

namespace orrery::pd {
namespace {

using polyphony::Chain;

struct ChainBox : Object {
  Chain chain;
  int number;
  bool at_random = false;
  int next = 0;  // the lowest sequence whose turn it may be
  int busy = 0;
  Outlet picker, info;

  ChainBox(const Host& host, int governor)
      : number(governor),
        due_(host, "clock", [this] { chain.due = true, look(); }),
        soon_(host, "clock", [this] { look(); }),
        lapse_(host, "clock", [this] { chain.triggered &= chain.playable().any(); }) {}

  static std::vector<t_atom> map_of(const Chain::Set& set) {
    std::vector<t_atom> flags;
    for (int sequence = 0; sequence <= Chain::sequences; ++sequence)
      flags.push_back(atom(set.test(sequence)));
    return flags;
  }

  void look() {
    const bool was_triggered = chain.triggered;
    const auto turn = chain.take_turn(busy);
    if (!turn) return;
    // A sequence that was filled just now says that it is ready at the end of this instant.
    if (chain.playable().none()) return chain.triggered = was_triggered, lapse_.set();
    turn_ = *turn;
    at_random ? picker.tagged("markov") : picker.number(next);
  }

  void picked(int sequence) {
    next = sequence + 1;
    if (chain.period > 0) wait(chain.period);
    info.tagged("step", sequence, turn_ == Chain::Turn::play);
  }

  void hear_length(int sequence, double ms) {
    if (chain.members()[sequence] && chain.keeps_pace && chain.period == 0) wait(ms);
  }

  void set_running(bool on) {
    // As with [metro], a start plays at once, whatever was left of the last wait.
    if (on && !chain.running) chain.due = true, due_.cancel();
    chain.running = on;
    info.tagged("running", on);
    look();
  }

  // It looks once the other settings of this moment have come.
  void set_clock(double period, bool keeps_pace) {
    if (period != chain.period || keeps_pace != chain.keeps_pace) soon_.set();
    chain.period = period;
    chain.keeps_pace = keeps_pace;
  }

  void set_member(int sequence, int governor) {
    chain.set_member(sequence, governor == number);
    send_maps();
    offer(sequence);
  }

  void rewind() {
    next = 0;
    for (int sequence = 1; sequence <= Chain::sequences; ++sequence) {
      if (chain.members()[sequence]) info.tagged("rewind", sequence);
    }
  }

  void offer(int sequence) {
    picker.tagged("set", sequence, chain.playable().test(sequence));
    look();
  }

  void send_maps() const {
    info.tagged_list("listr", map_of(chain.held()));
    info.tagged_list("members", map_of(chain.members()));
  }

  void bifurcate(int first) {
    if (first == number || !chain.members()[first]) return;
    std::vector<t_atom> state{atom(first), atom(chain.running), atom(chain.voices())};
    const std::vector<t_atom> held = map_of(chain.held());
    state.insert(state.end(), held.begin(), held.end());
    info.tagged_list("handover", state);
    for (int sequence = first; sequence <= Chain::sequences; ++sequence) {
      if (chain.members()[sequence]) info.tagged("assign", sequence, first);
    }
  }

  void take_over(int governor, bool was_running, int voices, const std::vector<int>& held) {
    if (governor != number) return;
    chain.waits_for_old_chain = voices > 0;
    info.tagged_list("await", atoms(held));
    if (was_running) set_running(true);
  }

 private:
  static constexpr double shortest_ms = 1;

  void wait(double ms) {
    chain.due = false;
    due_.set(std::max(ms, shortest_ms));
  }

  Clock due_, soon_, lapse_;
  Chain::Turn turn_ = Chain::Turn::play;
};

int within(double value, int most) { return static_cast<int>(std::clamp<double>(value, 1, most)); }

void declare_performer_messages(Declare<ChainBox>& object) {
  using Self = ChainBox;
  const auto sequence = number("sequence");
  object.message("float", "start or stop", &Self::set_running, toggle());
  object.message("bang", "play the next segment, started or not",
                 [](Self& self) { self.chain.triggered = true, self.look(); });
  object.message("reset", "back to the first segment of its first sequence", &Self::rewind);
  object.message(
      "link", "take this sequence",
      [](Self& self, double n) {
        self.info.tagged("assign", within(n, Chain::sequences), self.number);
      },
      sequence);
  object.message(
      "unlink", "let it go",
      [](Self& self, double n) {
        if (self.chain.members()[within(n, Chain::sequences)])
          self.info.tagged("assign", within(n, Chain::sequences), 0);
      },
      sequence);
  object.message(
      "bifurcate", "hand it and the members after it to the governor of its number",
      [](Self& self, double n) { self.bifurcate(within(n, Chain::sequences)); }, sequence);
  object.message(
      "clock", "play this often, up to once a millisecond; with 0, when the last segment ends",
      [](Self& self, double ms) { self.set_clock(std::max(ms, 0.0), self.chain.keeps_pace); },
      number("ms"));
  object.message(
      "overlap", "while on, with clock 0, play when the last segment would have ended untransposed",
      [](Self& self, bool on) { self.set_clock(self.chain.period, on); }, toggle());
  object.message(
      "maximum", "how many notes may sound at once",
      [](Self& self, double n) { self.chain.maximum = within(n, Chain::bank), self.look(); },
      number("voices"));
  object.message(
      "timing", "while on, with no room it passes over a segment",
      [](Self& self, bool on) { self.chain.timing_first = on; }, toggle());
  object.message(
      "random", "while on, the sequences are drawn by chance",
      [](Self& self, bool on) { self.at_random = on; }, toggle());
  object.message(
      "seed", "another random order",
      [](Self& self, std::int64_t seed) { self.picker.tagged("seed", seed); }, any_integer("seed"));
}

Declaration declare() {
  using Self = ChainBox;
  const auto sequence = integer("sequence", 1, Chain::sequences);
  const auto governor = integer("governor", 0, Chain::sequences);
  const auto voices = integer("voices", 0, largest_exact_count);

  Declare<Self> object("chain", "the bookkeeping inside a meta.governor");
  object.takes(Argument{with_default(governor, 1), "its number"});
  object.message_inlet();
  object.outlet(&Self::picker, "messages", "for the [sieve 2] that picks the next sequence");
  object.outlet(
      &Self::info, "info",
      "step, rewind, assign and handover for the other parts; members, listr and await for Kelly's "
      "objects; running");

  declare_performer_messages(object);
  object.message("picked", "from the sieve: the sequence whose turn it is", &Self::picked,
                 sequence);
  object.message(
      "count", "from polymap: how many voices the chain holds",
      [](Self& self, int count) {
        self.chain.set_voices(count);
        if (count == 0) self.send_maps();
      },
      voices);
  object.message("go", "from the valve: a note of the old chain has ended",
                 [](Self& self) { self.chain.waits_for_old_chain = false; });
  object.message("assign", "from any governor: a sequence has moved", &Self::set_member, sequence,
                 governor);
  object.message("handover", "from any governor: it bifurcates", &Self::take_over, governor,
                 toggle(), voices, many(integer("held", 0, 1), 0, Chain::sequences + 1));
  object.message(
      "ready", "from a sequence: whether it has anything to play",
      [](Self& self, int n, bool is_ready) { self.chain.set_ready(n, is_ready), self.offer(n); },
      sequence, toggle());
  object.message("length", "from a sequence: its segment's length, untransposed",
                 &Self::hear_length, sequence, number("ms"));
  object.message(
      "busy", "from the bank: how many of its voices are in use",
      [](Self& self, int count) { self.busy = count; }, voices);
  object.message(
      "look", "from the bank: this governor may look for room",
      [](Self& self, int n) {
        if (n == self.number) self.look();
      },
      governor);
  return object;
}

}  // namespace

ORRERY_EXPORT void chain_setup() { install(declare); }

}  // namespace orrery::pd
