// The zero-crossing rate, sample by sample, by either of the methods that Holopainen describes.
//
//   cycles a sample = crossings / (2 samples), with one of the two held fixed
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace orrery::dynamics {

// The last `size` values pushed. Resizing keeps the newest.
template <class Value>
class History {
 public:
  int size() const { return static_cast<int>(values_.size()); }
  int filled() const { return filled_; }

  // 0 is the newest.
  Value back(int age) const {
    return values_[newest_ >= age ? newest_ - age : newest_ - age + size()];
  }

  void push(Value value) {
    newest_ = newest_ + 1 == size() ? 0 : newest_ + 1;
    values_[newest_] = value;
    filled_ = std::min(filled_ + 1, size());
  }

  void resize(int count) {
    History resized;
    resized.values_.resize(count);
    for (int age = std::min(filled_, count) - 1; age >= 0; --age) resized.push(back(age));
    *this = std::move(resized);
  }

 private:
  std::vector<Value> values_ = std::vector<Value>(1);
  int newest_ = 0;
  int filled_ = 0;
};

class ZeroCrossingRate {
 public:
  struct Method {
    int count;
    bool of_crossings;  // true if `count` is in crossings, false if in samples
  };

  explicit ZeroCrossingRate(Method method) { set_method(method); }

  void set_method(Method method) {
    method.of_crossings ? times_.resize(method.count + 1) : crossed_.resize(method.count);
    of_crossings_ = method.of_crossings;
    in_window_ = 0;
    for (int age = 0; age < crossed_.filled(); ++age) in_window_ += crossed_.back(age);
  }

  // Returns the frequency, in cycles a sample, of a sine that crosses zero as often as the input. A
  // sample that is 0 or not finite counts as neither positive nor negative.
  double next(double sample) {
    const bool sided = sample != 0 && std::isfinite(sample);
    const bool crosses = sided && last_ != 0 && (sample < 0) != (last_ < 0);
    ++now_;
    if (crosses) times_.push(now_ - (now_ - last_time_) / (1 - last_ / sample));
    if (sided) last_ = sample, last_time_ = now_;
    in_window_ +=
        crosses - (crossed_.filled() == crossed_.size() ? crossed_.back(crossed_.size() - 1) : 0);
    crossed_.push(crosses);

    if (!of_crossings_) return 0.5 * in_window_ / crossed_.filled();
    const int spans = times_.filled() - 1;
    if (spans < 1) return 0;
    // When the next crossing is overdue, the rate falls as if it came now.
    return 0.5 * spans /
           std::max(
               {times_.back(0) - times_.back(spans), now_ - times_.back(spans - 1), 1.0 * spans});
  }

 private:
  History<std::uint8_t> crossed_;
  History<double> times_;  // the crossings' times in samples, interpolated between samples
  bool of_crossings_ = false;
  int in_window_ = 0;
  double now_ = 0;
  double last_ = 0;
  double last_time_ = 0;
};

}  // namespace orrery::dynamics
