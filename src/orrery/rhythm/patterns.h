// Two ways to spread hits evenly over steps. Each takes 0 <= hits <= steps.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <utility>
#include <vector>

namespace orrery::rhythm {

// A step is a hit if (step * hits) mod steps < hits.
class Euclid {
 public:
  Euclid(int steps, int hits) : steps_(steps), hits_(hits) {}
  bool hits_at(int step) const { return std::int64_t{step} * hits_ % steps_ < hits_; }

 private:
  int steps_;
  int hits_;
};

// Bjorklund's grouping. At first each hit is a leading group, and each rest is a leftover group. A
// deal appends one leftover group to each leading group, as far as they go. The groups that got no
// partner are the new leftovers. Deals are made until at most one group is left over.
class Bjorklund {
 public:
  Bjorklund(int steps, int hits) {
    // Only the counts are kept, so that a new size costs no more than Euclid's algorithm.
    Round round{hits, steps - hits, 1, 1};
    rounds_.push_back(round);
    // The first pairing is always made, as in Toussaint's 1011 for three hits in four.
    while (round.leading > 0 && round.leftover > (rounds_.size() == 1 ? 0 : 1)) {
      const int deals = std::max(1, (round.leftover - 1) / round.leading);
      const int dealt = deals * round.leading;
      const bool enough = dealt <= round.leftover;
      round = {std::min(round.leading, round.leftover), std::abs(round.leftover - dealt),
               round.leading_length + deals * round.leftover_length,
               enough ? round.leftover_length : round.leading_length};
      rounds_.push_back(round);
    }
  }

  // Undoes the rounds, following the step down to the single hit or rest that it began as.
  bool hits_at(int step) const {
    const Round& last = rounds_.back();
    const int leading_steps = last.leading * last.leading_length;
    bool leading = step < leading_steps;
    int offset =
        leading ? step % last.leading_length : (step - leading_steps) % last.leftover_length;
    for (auto round = rounds_.rbegin() + 1; round != rounds_.rend(); ++round) {
      if (!leading) {
        leading = round->leading > round->leftover;
      } else if (offset >= round->leading_length) {
        leading = false;
        offset = (offset - round->leading_length) % round->leftover_length;
      }
    }
    return leading;
  }

 private:
  // How many groups of each kind there are, and the steps in one.
  struct Round {
    int leading;
    int leftover;
    int leading_length;
    int leftover_length;
  };
  std::vector<Round> rounds_;
};

// One stage of Bjorklund's grouping, written out as in section 2.6.4 of the chapter "Sequencing". A
// stage has a number of identical leading groups, and a number of identical leftover groups.
struct Grouping {
  struct Groups {
    int count;
    std::vector<int> steps;
  };
  Groups leading, leftover;
};

// Returns every stage, one deal at a time, from single hits and rests to the finished rhythm.
inline std::vector<Grouping> bjorklund_stages(int steps, int hits) {
  std::vector<Grouping> stages{{{hits, {1}}, {steps - hits, {0}}}};
  while (hits > 0 && stages.back().leftover.count > (stages.size() == 1 ? 0 : 1)) {
    const auto [leading, leftover] = stages.back();
    Grouping next{leading, leading.count > leftover.count ? leading : leftover};
    next.leading.count = std::min(leading.count, leftover.count);
    next.leading.steps.insert(next.leading.steps.end(), leftover.steps.begin(),
                              leftover.steps.end());
    next.leftover.count = std::abs(leading.count - leftover.count);
    stages.push_back(std::move(next));
  }
  return stages;
}

}  // namespace orrery::rhythm
