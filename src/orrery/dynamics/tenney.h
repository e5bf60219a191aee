// Tenney's statistical feedback: the longer an index has not been drawn, the likelier it becomes.
//
//   weight = p × (age × p)^power × e^(0.2 × (p × N - n))
//
// Here p is the index's goal, the share of all draws that it should get. The index has had n of the
// N draws so far, and its age is the number of draws since its last. The power of the age is
// Tenney's, and the last factor is ours.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <vector>

#include "orrery/error.h"
#include "orrery/random.h"

namespace orrery::dynamics {

class Tenney {
 public:
  static constexpr int max_size = 4096;

  double power = 1;  // the exponent of the age in an index's weight
  Random random;

  explicit Tenney(int size) { set_goal(std::vector<double>(size, 1)); }

  int size() const { return static_cast<int>(goal_.size()); }
  const std::vector<double>& counts() const { return counts_; }

  // Also resets the counts of draws.
  void set_goal(std::vector<double> weights) {
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double& weight : weights) weight = weight > 1e-12 * sum ? weight / sum : 0;
    if (std::count_if(weights.begin(), weights.end(), [](double share) { return share > 0; }) < 2) {
      refuse("at least two weights must be above 0, as none may repeat");
    }
    goal_ = reachable_ = std::move(weights);
    // An index never comes twice in a row, so its share can be at most a half.
    const double greatest = *std::max_element(goal_.begin(), goal_.end());
    for (double& share : reachable_)
      share = greatest <= 0.5 ? share : share == greatest ? 0.5 : 0.5 * share / (1 - greatest);
    ages_.resize(size(), 1);
    counts_.assign(size(), 0);
    total_ = 0;
  }

  void reset() {
    random.rewind();
    ages_.assign(size(), 1);
    counts_.assign(size(), 0);
    total_ = 0;
  }

  // Weights that only grow with age would bring the shares near an uneven goal, but never reach it.
  // So each weight is also nudged by the number of draws that its index is owed.
  int draw() {
    std::vector<double> weights(size(), -HUGE_VAL);  // logarithms at first, as powers overflow
    for (int i = 0; i < size(); ++i) {
      if (ages_[i] == 0 || goal_[i] == 0) continue;
      weights[i] = power * std::log(ages_[i] * reachable_[i]) + std::log(reachable_[i]) +
                   0.2 * owed(i, reachable_);
    }
    const double greatest = *std::max_element(weights.begin(), weights.end());
    for (double& weight : weights) weight = std::exp(weight - greatest);
    const int drawn = random.weighted(weights);
    observe(drawn);
    return drawn;
  }

  void observe(int index) {
    if (index >= size()) refuse(index, " is out of range (0 to ", size() - 1, ")");
    for (double& age : ages_) ++age;
    ages_[index] = 0;
    ++counts_[index];
    ++total_;
  }

  // Returns the index that is furthest below its goal. A tie goes to the index nearest to `near`,
  // and so by default to the lowest.
  int rarest(double near = 0) const {
    const auto claim = [&](int index) {
      return std::tuple(goal_[index] > 0, owed(index, goal_), -std::abs(index - near));
    };
    int found = 0;
    for (int i = 1; i < size(); ++i) {
      if (claim(i) > claim(found)) found = i;
    }
    return found;
  }

 private:
  double owed(int index, const std::vector<double>& shares) const {
    return shares[index] * total_ - counts_[index];
  }

  std::vector<double> goal_, reachable_, ages_, counts_;
  double total_ = 0;
};

}  // namespace orrery::dynamics
