// Finds the tempo of a count of beats whose arrival times are a little uneven.
//
// A host works out its position once a block, and the count reaches us up to a block later. So two
// counts in a row give a poor estimate of the tempo. This class takes the longest run of recent
// counts that one tempo explains, allowing for that jitter. A real change of tempo shortens the run
// at once.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace orrery::rhythm::detail {

// Times are in milliseconds, distances in steps, and speeds in steps a millisecond.
class TempoFit {
 public:
  struct Speed {
    double least, likeliest, most;
    double span;   // the duration of the run of counts
    bool is_sure;  // the run is much longer than the jitter

    bool allows(double speed) const { return least <= speed && speed <= most; }
  };

  // The largest difference between two counts' delays, measured against a steady clock.
  double jitter() const { return std::max(1.2 * jitter_, least_jitter); }

  // Call when the next count will not follow evenly from the last.
  void break_off() {
    kept_ = 0;
    recent_ = {};
  }

  // The count has moved by `distance` in `duration`. Both are above 0.
  Speed add(double duration, double distance) {
    learn_jitter({duration, distance});
    if (kept_ == 0 || newest_.time - mark(0).time >= least_spacing) {
      std::copy_backward(marks_.begin(), marks_.end() - 1, marks_.end());
      marks_[0] = newest_;
      kept_ = std::min<int>(kept_ + 1, marks_.size());
    }
    newest_ = {newest_.time + duration, newest_.distance + distance};

    Speed speed{0, 0, HUGE_VAL, 0, false};
    for (int age = 0; age < kept_; ++age) {
      const double time = newest_.time - mark(age).time;
      const double gone = newest_.distance - mark(age).distance;
      const double least = std::max(speed.least, gone / (time + jitter()));
      const double most =
          time > jitter() ? std::min(speed.most, gone / (time - jitter())) : speed.most;
      if (least > most) break;
      speed = {least, std::clamp(gone / time, least, most), most, time, time > 20 * jitter()};
    }
    return speed;
  }

 private:
  struct Stretch {
    double time = 0, distance = 0;
  };
  static constexpr double least_jitter = 0.1, least_spacing = 30, half_life = 10000;

  const Stretch& mark(int age) const { return marks_[age]; }

  // Jitter makes one interval longer or shorter than both its neighbours. A new tempo does not.
  void learn_jitter(Stretch next) {
    const auto [before, middle] = recent_;
    recent_ = {middle, next};
    jitter_ *= std::exp2(-next.time / half_life);
    if (before.distance == 0) return;
    const auto excess = [&, own = middle](const Stretch& neighbour) {
      return own.time - own.distance * neighbour.time / neighbour.distance;
    };
    if (excess(before) * excess(next) <= 0) return;
    const double size = std::min(std::abs(excess(before)), std::abs(excess(next)));
    if (size < 1.1 * std::max(before.time, next.time)) jitter_ = std::max(jitter_, size);
  }

  std::array<Stretch, 96> marks_;  // earlier counts, measured from the first; the newest first
  int kept_ = 0;
  Stretch newest_;
  std::array<Stretch, 2> recent_;  // the last two intervals
  double jitter_ = 0;
};

}  // namespace orrery::rhythm::detail
