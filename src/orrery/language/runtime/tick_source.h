// Decides at which samples of a block a machine ticks, from a rate and a trigger signal.
#pragma once

#include <algorithm>
#include <vector>

namespace orrery::fsmd {

class TickSource {
 public:
  void prepare(double sample_rate, int block) {
    overdue_ *= sample_rate / sample_rate_;
    sample_rate_ = sample_rate;
    samples_.resize(block);
  }

  // As with [metro], the first tick comes as soon as there is a rate.
  void restart() { overdue_ = 0; }

  // Gives the number of ticks. Every comparison is false for a NaN, which therefore counts as 0.
  template <class Sample>
  int find(const Sample* per_second, const Sample* trigger, int count) {
    const auto full_rate = static_cast<Sample>(sample_rate_);
    int at_full_rate = 0;
    for (int at = 0; at < count; ++at) at_full_rate += per_second[at] >= full_rate;
    every_sample_ = at_full_rate == count;

    int found = every_sample_ ? count : 0;
    double overdue = overdue_;
    bool was_high = was_high_;
    for (int at = found; at < count; ++at) {
      const bool high = trigger[at] > 0;
      bool due = (high && !was_high) || per_second[at] >= full_rate;
      was_high = high;
      if (per_second[at] > 0 && per_second[at] < full_rate) {
        due = due || overdue >= 0;
        if (overdue >= 0) overdue -= sample_rate_;
        overdue += per_second[at];
      }
      if (due) samples_[found++] = at;
    }
    overdue_ = overdue;
    was_high_ = trigger[count - 1] > 0;
    return found;
  }

  int sample_of(int tick) const { return every_sample_ ? tick : samples_[tick]; }

  // Takes a value for each of the first `ticks`, and holds each from its tick's sample on.
  template <class Sample>
  void spread(Sample* values, int ticks, Sample before, int count) const {
    Sample* end = values + count;
    for (int tick = ticks - 1; tick >= 0; --tick) {
      Sample* begin = values + sample_of(tick);
      std::fill(begin, end, Sample{values[tick]});
      if (sample_of(tick) == tick) return;  // the earlier ones are in place already
      end = begin;
    }
    std::fill(values, end, before);
  }

 private:
  std::vector<int> samples_;
  double sample_rate_ = 44100;
  double overdue_ = 0;  // in ticks times the sample rate, so that whole rates never drift
  bool was_high_ = false;
  bool every_sample_ = false;
};

}  // namespace orrery::fsmd
