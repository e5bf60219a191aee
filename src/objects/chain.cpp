// [chain]: the bookkeeping of a [meta.governor]. The governor's notes are routed by [sieve],
// [maskxor], [polymap] and [valve]. orrery/polyphony/chain.h explains the terms.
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
  int next = 0;  // the search for the next sequence starts at this number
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
    // No sequence is ready. One that has only just been filled will send `ready` at the end of this
    // instant. So a turn that a bang has asked for is kept until then.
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

  // After a change, look() is put off until the other settings of this instant have arrived.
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
  object.message("float", "start the chain with 1, or stop it with 0", &Self::set_running,
                 toggle());
  object.message("bang", "play the next segment, whether or not the chain has been started",
                 [](Self& self) { self.chain.triggered = true, self.look(); });
  object.message(
      "reset",
      "go back to the chain's first sequence, and send each sequence back to its first segment",
      &Self::rewind);
  object.message(
      "link", "add this sequence to the chain, and take it out of any other chain",
      [](Self& self, double n) {
        self.info.tagged("assign", within(n, Chain::sequences), self.number);
      },
      sequence);
  object.message(
      "unlink", "take this sequence out of the chain",
      [](Self& self, double n) {
        if (self.chain.members()[within(n, Chain::sequences)])
          self.info.tagged("assign", within(n, Chain::sequences), 0);
      },
      sequence);
  object.message(
      "bifurcate",
      "split the chain in two. This sequence and the chain's later sequences move to the governor "
      "that has the same number as this sequence",
      [](Self& self, double n) { self.bifurcate(within(n, Chain::sequences)); }, sequence);
  object.message(
      "clock",
      "play a segment every MS milliseconds, but at most once a millisecond. With 0, each segment "
      "starts when the one before it ends",
      [](Self& self, double ms) { self.set_clock(std::max(ms, 0.0), self.chain.keeps_pace); },
      number("ms"));
  object.message(
      "overlap",
      "while on, and with clock 0, each segment starts when the one before it would have ended if "
      "it had not been transposed. Segments that are transposed down can then overlap",
      [](Self& self, bool on) { self.set_clock(self.chain.period, on); }, toggle());
  object.message(
      "maximum", "set how many of the chain's notes may sound at once",
      [](Self& self, double n) { self.chain.maximum = within(n, Chain::bank), self.look(); },
      number("voices"));
  object.message(
      "timing",
      "choose what happens when a segment is due and no voice is free for it. While on, the chain "
      "skips the segment and keeps time. While off, it waits",
      [](Self& self, bool on) { self.chain.timing_first = on; }, toggle());
  object.message(
      "random",
      "while on, the next sequence is chosen at random. While off, the sequences take turns",
      [](Self& self, bool on) { self.at_random = on; }, toggle());
  object.message(
      "seed",
      "choose another random order for the sequences. The same seed always gives the same order",
      [](Self& self, std::int64_t seed) { self.picker.tagged("seed", seed); }, any_integer("seed"));
}

Declaration declare() {
  using Self = ChainBox;
  const auto sequence = integer("sequence", 1, Chain::sequences);
  const auto governor = integer("governor", 0, Chain::sequences);
  const auto voices = integer("voices", 0, largest_exact_count);

  Declare<Self> object("chain", "the bookkeeping inside a meta.governor");
  object.takes(Argument{with_default(governor, 1),
                        "the number of the governor that this box works for. A governor plays a "
                        "chain, which is a group of sequences that take turns. A sequence is a "
                        "list of segments, which are pieces of a recording"});
  object.message_inlet();
  object.outlet(&Self::picker, "messages",
                "messages for the [sieve 2] that picks the next sequence");
  object.outlet(&Self::info, "info",
                "messages for the rest of the meta-sequencer. 'step', 'rewind', 'assign' and "
                "'handover' go to the sequences and the other governors. 'members', 'listr' and "
                "'await' go to objects such as [maskxor] and [valve]. "
                "'running' tells whether the chain is started");

  declare_performer_messages(object);
  object.message("picked", "sent by the governor's [sieve], to name the sequence whose turn it is",
                 &Self::picked, sequence);
  object.message(
      "count", "sent by the governor's [polymap], to say how many voices the chain is using",
      [](Self& self, int count) {
        self.chain.set_voices(count);
        if (count == 0) self.send_maps();
      },
      voices);
  object.message("go",
                 "sent by the governor's [valve] after a split, when a note of the old chain has "
                 "ended. This chain may then begin to play",
                 [](Self& self) { self.chain.waits_for_old_chain = false; });
  object.message("assign",
                 "sent by any governor, to say that this sequence now belongs to that governor. "
                 "Governor 0 means none",
                 &Self::set_member, sequence, governor);
  object.message("handover",
                 "sent by a governor that splits its chain. It names the governor that takes over. "
                 "It then says whether the old chain was running, how many voices it was using, "
                 "and which sequences it held",
                 &Self::take_over, governor, toggle(), voices,
                 many(integer("held", 0, 1), 0, Chain::sequences + 1));
  object.message(
      "ready", "sent by a sequence, to say whether it has anything to play",
      [](Self& self, int n, bool is_ready) { self.chain.set_ready(n, is_ready), self.offer(n); },
      sequence, toggle());
  object.message("length",
                 "sent by a sequence, to say how long its segment lasts when it is not transposed",
                 &Self::hear_length, sequence, number("ms"));
  object.message(
      "busy",
      "sent by the bank, to say how many of its voices are in use. The bank is the [meta.voices~] "
      "whose sample players all the chains share",
      [](Self& self, int count) { self.busy = count; }, voices);
  object.message(
      "look", "sent by the bank, to let the governor with this number look for a free voice",
      [](Self& self, int n) {
        if (n == self.number) self.look();
      },
      governor);
  return object;
}

}  // namespace

ORRERY_EXPORT void chain_setup() { install(declare); }

}  // namespace orrery::pd
