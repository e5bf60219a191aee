// The messages that [eca] and [life2d] share. The object must have the members `automaton` and
// `info`, and the functions advance(generations) and edited().
#pragma once

#include <cstdint>

#include "orrery/cellular/evolution.h"
#include "orrery/cellular/scan.h"
#include "pd/declaration.h"
#include "pd/views.h"

namespace orrery::pd {

// The numbers that the info outlet sends for one generation. They are gathered before any is sent,
// because the patch may answer with a message that changes the automaton.
struct Census {
  std::int64_t generation;
  int population;
  std::optional<std::int64_t> cycle;

  void send_counts(const Outlet& info) const {
    info.tagged("generation", generation);
    info.tagged("population", population);
  }
  void send_cycle(const Outlet& info) const {
    if (cycle) info.tagged("cycle", *cycle);
  }
};

// Calls advance(generations) for any generation that is due before the next column is played.
// `comes_round` means that the scan has returned to column 0. advance(0) reports generation 0 of a
// new pattern. It comes last, because the patch may answer `cycle` with a new pattern. The column
// that is about to be played then already comes from that pattern.
template <class Advance>
void catch_up(cellular::Evolution& evolution, bool comes_round, Advance advance) {
  if (comes_round && !evolution.is_at_start()) advance(1);
  if (evolution.take_first_step()) advance(0);
}

inline void save_evolution(const cellular::Evolution& evolution, Contents& contents) {
  contents.add("seed", evolution.random.seed());
  contents.add("epsilon", evolution.epsilon);
}

template <class Self>
void declare_automaton_messages(Declare<Self>& object) {
  object.keepable = true;
  object.message(
      "bang",
      "work out the next generation and send it. The first bang sends the starting pattern, which "
      "is generation 0",
      [](Self& self) { self.advance(self.automaton.evolution().take_first_step() ? 0 : 1); });
  object.message("step", "advance by this many generations, and send only the last", &Self::advance,
                 integer("generations", 0, 5'000'000));
  object.message("reset",
                 "go back to the pattern as it was when you last set it or drew on it. That "
                 "pattern is generation 0 again",
                 [](Self& self) {
                   self.automaton.restart();
                   self.automaton.evolution().random.rewind();
                   self.edited();
                 });
  const auto randomize = [](Self& self, double density) {
    self.automaton.randomize(density);
    self.edited();
  };
  object.message("clear", "kill every cell", [=](Self& self) { randomize(self, 0); });
  object.message("randomize",
                 "make a random pattern. DENSITY is the share of the cells that are alive",
                 randomize, with_default(number("density", 0, 1), 0.5));
  object.message(
      "seed",
      "choose another series of random numbers for randomize and epsilon. The same seed always "
      "gives the same series. The seed is 0 at first",
      [](Self& self, std::int64_t seed) { self.automaton.evolution().random = Random(seed); },
      any_integer("seed"));
  object.message(
      "epsilon",
      "set the chance that a cell ignores the rule and keeps its old value, in each generation",
      [](Self& self, double chance) {
        self.automaton.evolution().epsilon = chance;
        self.automaton.evolution().forget();
      },
      number("chance", 0, 1));
}

}  // namespace orrery::pd
