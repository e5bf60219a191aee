// The handlers that are under way. A reaction is one run of a handler, begun by one message. Each
// reaction gets a strand (see strand.h) of its own, from a fixed pool.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "orrery/language/runtime/strand.h"

namespace orrery::fsmd::detail {

struct Reaction {
  Strand strand;
  int handler = 0;
  double due = 0;  // in ticks; the Scheduler and a Performance count from different origins
  std::uint64_t serial = 0;  // counts up from 1 with each message
  std::optional<int> key{};  // in live~, the MIDI key that began the reaction
};

class Handlers {
 public:
  static constexpr int most_under_way = 64;

  std::vector<Reaction> reactions;  // none if the program has no handlers
  std::uint64_t begun = 0;

  explicit Handlers(const Datapath& data) {
    const std::vector<RoutineCode>& all = data.code().handlers;
    if (all.empty()) return;
    const auto deepest = std::max_element(all.begin(), all.end(), [](const auto& a, const auto& b) {
      return a.call_depth < b.call_depth;
    });
    reactions.assign(most_under_way, {{data.program().handlers[0], *deepest, data.code()}});
    stop_all();
  }

  void stop_all() {
    for (Reaction& each : reactions) each.strand.status = Strand::Status::halted;
  }

  // Starts a handler on a free strand, or else on the oldest one. Resume the reaction before
  // anything else runs, because its arguments are in the shared frame. Missing arguments are 0.
  Reaction& begin(int handler, const double* values, int count, Datapath& data) {
    const auto rank = [](const Reaction& each) {
      return each.strand.is_playing() ? each.serial : 0;
    };
    Reaction& taken =
        *std::min_element(reactions.begin(), reactions.end(),
                          [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
    const Routine& routine = data.program().handlers[handler];
    taken.strand.turn_to(routine, data.code().handlers[handler]);
    taken.handler = handler;
    taken.serial = ++begun;
    taken.key.reset();
    for (int i = 0; i < routine.parameters; ++i)
      data.memory[data.code().frame + i] = i < count ? flush_to_zero(values[i]) : 0;
    return taken;
  }

  // Returns the reaction that is due first, or null. If two are due together, the
  // older comes first.
  Reaction* earliest() {
    Reaction* found = nullptr;
    for (Reaction& each : reactions) {
      if (!each.strand.is_playing()) continue;
      if (found == nullptr || each.due < found->due - 1e-9 ||
          (each.due < found->due + 1e-9 && each.serial < found->serial))
        found = &each;
    }
    return found;
  }

  // All the reactions share one voice's credit, so that 64 runaways cost no more than one.
  template <class World>
  double resume(Reaction& reaction, Datapath& data, Random& stream, World& world) {
    OneTurn once;
    reaction.strand.credit = credit_;
    const double ticks = reaction.strand.resume(data, stream, world, once);
    credit_ = reaction.strand.credit;
    return ticks;
  }
  void refill(std::int64_t work) { credit_.refill(work); }

 private:
  Credit credit_;
};

}  // namespace orrery::fsmd::detail
