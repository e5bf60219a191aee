// The state that every automaton keeps besides its cells: the generation number, the random
// numbers, and cycle detection. Epsilon is the probability that a cell ignores the rule and keeps
// its state for a generation.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <unordered_map>
#include <utility>

#include "orrery/random.h"

namespace orrery::cellular {

// The most work that one message may do, in nanoseconds on an ordinary laptop. Work is estimated by
// counting and never timed, so every machine refuses the same messages.
constexpr double work_limit = 1.5e9;

class Evolution {
 public:
  static constexpr std::size_t longest_period = 1 << 16;

  std::int64_t generation = 0;
  double epsilon = 0;
  Random random;  // for randomize

  // After start(), the first bang or clock step should show generation 0, and not advance. These
  // two return true until that step has been taken.
  bool is_at_start() const { return at_start_; }
  bool take_first_step() { return std::exchange(at_start_, false); }

  void start() {
    generation = 0;
    at_start_ = true;
    forget();
  }

  // True if epsilon keeps this cell unchanged in this generation. The answer depends only on the
  // seed, the generation and the cell, so the order in which cells are visited does not matter.
  bool keeps(std::uint64_t cell) const {
    const std::uint64_t key =
        scramble(scramble(static_cast<std::uint64_t>(random.seed()) + 1) + generation);
    return Random(static_cast<std::int64_t>(key ^ scramble(cell))).chance(epsilon);
  }

  // Restarts cycle detection. Call this after any change from outside, because earlier patterns
  // then say nothing about what follows.
  void forget() {
    if (!order_.empty()) seen_ = {}, order_.clear();
    repeating_ = false;
    news_.reset();
  }

  // True while cycle detection is on. With epsilon above 0 it is off, because a pattern can then
  // come back by chance.
  bool looking() const { return !repeating_ && epsilon == 0; }

  void note(std::uint64_t fingerprint) {
    if (!looking()) return;
    const auto [earlier, is_new] = seen_.emplace(fingerprint, generation);
    if (!is_new) {
      if (earlier->second != generation) note_period(generation - earlier->second);
      return;
    }
    order_.push_back(fingerprint);
    if (order_.size() <= longest_period) return;
    seen_.erase(order_.front());
    order_.pop_front();
  }

  void note_period(std::int64_t period) {
    if (!std::exchange(repeating_, true)) news_ = period;
  }

  // Returns the period of a newly found cycle. Each cycle is reported only once.
  std::optional<std::int64_t> take_cycle() { return std::exchange(news_, std::nullopt); }

 private:
  std::unordered_map<std::uint64_t, std::int64_t> seen_;
  std::deque<std::uint64_t> order_;
  std::optional<std::int64_t> news_;
  bool repeating_ = false;
  bool at_start_ = true;
};

using Course = Evolution;  // the class's name in version 0.1

}  // namespace orrery::cellular
