// Finds what a pattern holds at one moment, and how long it is until that may change. Going from
// one such change to the next gives all its events. Nothing here allocates.
#pragma once

#include <algorithm>
#include <bitset>
#include <cstdint>
#include <optional>

#include "orrery/language/pattern/pattern.h"
#include "orrery/numbers.h"
#include "orrery/random.h"

namespace orrery::fsmd::detail {

// Bjorklund's rhythm as Tidal groups it. Unlike [bjorklund], three hits in four are 1110.
inline bool is_tidal_hit(int hits, int steps, int step) {
  struct Groups {
    int count;
    int length;
    std::bitset<max_euclid_steps> hits;
  };
  Groups leading{hits, 1, 1}, leftover{steps - hits, 1, 0};
  while (std::min(leading.count, leftover.count) > 1) {
    const Groups paired{std::min(leading.count, leftover.count), leading.length + leftover.length,
                        leading.hits | leftover.hits << leading.length};
    if (leading.count > leftover.count) leftover = leading;
    leftover.count -= paired.count;
    leading = paired;
  }
  const int past = step - leading.count * leading.length;
  return past < 0 ? leading.hits[step % leading.length] : leftover.hits[past % leftover.length];
}

// An event that is under way. Its times are in cycles.
struct PatternEvent {
  Fraction age;  // 0 if it begins now
  Fraction length;
  Fraction number{};
  int node = 0;  // the word or the number that it comes from
  std::optional<Fraction> variant{};
};

class PatternReading {
 public:
  int visits = 0;  // how many nodes have been visited, as a measure of the work done

  // When reading backwards, an event begins at its end. So a boundary belongs to the event
  // that ends there.
  PatternReading(const Pattern& pattern, std::int64_t seed, bool backwards)
      : pattern_(pattern), seed_(seed), backwards_(backwards) {}

  // Calls hear(event) for each event at this time. Gives the time until the next may begin.
  template <class Hear>
  Fraction at(Fraction time, const Hear& hear) {
    return read(static_cast<int>(pattern_.nodes.size()) - 1, time, hear);
  }

 private:
  using Kind = PatternNode::Kind;

  // A non-owning reference to a callback. A template parameter would instantiate without end as
  // read() recurses, and std::function allocates.
  class Listener {
   public:
    template <class Hear>
    Listener(const Hear& hear)  // NOLINT: it stands for the function
        : hear_(&hear), call_([](const void* function, const PatternEvent& event) {
            (*static_cast<const Hear*>(function))(event);
          }) {}
    void operator()(const PatternEvent& event) const { call_(hear_, event); }

   private:
    const void* hear_;
    void (*call_)(const void*, const PatternEvent&);
  };

  std::int64_t cycle_of(Fraction time) const { return backwards_ ? time.ceil() - 1 : time.floor(); }
  Fraction age_of_cycle(Fraction time) const {
    return backwards_ ? time.ceil() - time : time - time.floor();
  }
  Fraction rest_of_cycle(Fraction time) const { return 1 - age_of_cycle(time); }

  double chance_at(int node, Fraction time) const {
    std::uint64_t bits = pattern_.fingerprint;
    for (const std::int64_t part :
         {seed_, std::int64_t{node}, time.numerator(), time.denominator()})
      bits = scramble(bits + static_cast<std::uint64_t>(part));
    return static_cast<double>(bits >> 11) * 0x1p-53;
  }

  // Reads a part whose own cycles each take `length` of ours.
  Fraction read_scaled(int part, Fraction its_time, Fraction length, Listener hear) {
    return length * read(part, its_time, [&](PatternEvent event) {
             event.age = event.age * length;
             event.length = event.length * length;
             hear(event);
           });
  }

  // Calls use(number) for each number that `part` has at this time. `use` returns the time until
  // its own next change. Returns the time until the soonest change in either.
  template <class Use>
  Fraction with_each_number(int part, Fraction time, const Use& use) {
    Fraction soonest = 1;
    const Fraction own = read(part, time, [&](const PatternEvent& event) {
      soonest = std::min(soonest, use(event.number));
    });
    return std::min(soonest, own);
  }

  Fraction read(int index, Fraction time, Listener hear) {
    ++visits;
    const PatternNode& node = pattern_.nodes[index];
    switch (node.kind) {
      case Kind::rest: return rest_of_cycle(time);
      case Kind::number:
      case Kind::word: {
        const Fraction age = age_of_cycle(time);
        hear({age, 1, node.number, index});
        return 1 - age;
      }
      case Kind::sequence: return read_sequence(node, time, hear);
      case Kind::stack: {
        Fraction soonest = 1;
        for (const int part : node.parts) soonest = std::min(soonest, read(part, time, hear));
        return soonest;
      }
      case Kind::choice: {
        const double chosen =
            chance_at(index, cycle_of(time)) * static_cast<double>(node.parts.size());
        return std::min(rest_of_cycle(time),
                        read(node.parts[static_cast<int>(chosen)], time, hear));
      }
      case Kind::fast:
      case Kind::slow:
        return with_each_number(node.parts[1], time, [&](Fraction factor) {
          if (!(0 < factor)) return Fraction(1);
          const Fraction length = node.kind == Kind::slow ? factor : 1 / factor;
          return read_scaled(node.parts[0], time / length, length, hear);
        });
      case Kind::repeat: {
        const Fraction turns = time * node.number, length = 1 / node.number;
        return std::min(
            rest_of_cycle(turns) * length,
            read_scaled(node.parts[0], turns - cycle_of(turns) + cycle_of(time), length, hear));
      }
      case Kind::euclid: return read_euclid(node, time, hear);
      case Kind::degrade:
        return read(node.parts[0], time, [&](const PatternEvent& event) {
          const Fraction start = backwards_ ? time + event.age - event.length : time - event.age;
          if (chance_at(index, start) >= node.number.value()) hear(event);
        });
      case Kind::variant:
        return read(node.parts[0], time, [&](PatternEvent event) {
          read(node.parts[1], time, [&](const PatternEvent& picked) {
            event.variant = picked.number;
            hear(event);
          });
        });
      case Kind::range: return read_range(node, time, hear);
    }
    return 1;
  }

  Fraction read_sequence(const PatternNode& node, Fraction time, Listener hear) {
    const std::int64_t cycle = cycle_of(time);
    const Fraction phase = time - cycle;
    const auto first = node.ends.begin(), last = node.ends.end() - 1;
    const auto end =
        backwards_ ? std::lower_bound(first, last, phase) : std::upper_bound(first, last, phase);
    const Fraction start = end == first ? 0 : end[-1], length = *end - start;
    if (!(0 < length)) return rest_of_cycle(time);  // a share that was rounded away
    return std::min(
        backwards_ ? phase - start : *end - phase,
        read_scaled(node.parts[end - first], (phase - start) / length + cycle, length, hear));
  }

  // Cuts the cycle into equal steps, and calls use(step, its event) for the present one.
  template <class Use>
  Fraction in_steps(std::int64_t steps, Fraction time, const Use& use) const {
    if (steps < 1) return 1;
    const Fraction turns = time * steps, length{1, steps};
    use(wrap(cycle_of(turns), static_cast<int>(steps)),
        PatternEvent{age_of_cycle(turns) * length, length});
    return rest_of_cycle(turns) * length;
  }

  Fraction read_euclid(const PatternNode& node, Fraction time, Listener hear) {
    const auto read_rhythm = [&](std::int64_t hits, int steps, std::int64_t rotation) {
      visits += steps / 8;
      return in_steps(steps, time, [&](int step, const PatternEvent& slot) {
        const auto count = static_cast<int>(std::min<std::int64_t>(std::abs(hits), steps));
        if (is_tidal_hit(count, steps, wrap(step + rotation, steps)) == (hits < 0)) return;
        read(node.parts[0], time, [&](PatternEvent event) {
          event.age = slot.age;
          event.length = slot.length;
          hear(event);
        });
      });
    };
    return with_each_number(node.parts[1], time, [&](Fraction hits) {
      return with_each_number(node.parts[2], time, [&](Fraction steps) {
        return with_each_number(node.parts[3], time, [&](Fraction rotation) {
          return read_rhythm(hits.floor(),
                             static_cast<int>(std::max<std::int64_t>(steps.floor(), 0)),
                             rotation.floor());
        });
      });
    });
  }

  // An event ends early if the range's last number changes during it.
  Fraction read_range(const PatternNode& node, Fraction time, Listener hear) {
    return with_each_number(node.parts[0], time, [&](Fraction from) {
      Fraction soonest = 1;
      const Fraction own = read(node.parts[1], time, [&](const PatternEvent& to) {
        const int direction = to.number < from ? -1 : 1;
        const std::int64_t count = ((to.number - from) * direction).floor() + 1;
        soonest = std::min(soonest, in_steps(count, time, [&](int step, const PatternEvent& slot) {
                             const Fraction age = std::min(slot.age, to.age);
                             hear({age, age + std::min(slot.length - slot.age, to.length - to.age),
                                   from + Fraction(step) * direction, to.node});
                           }));
      });
      return std::min(soonest, own);
    });
  }

  const Pattern& pattern_;
  std::int64_t seed_;
  bool backwards_;
};

}  // namespace orrery::fsmd::detail
