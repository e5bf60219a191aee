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

  // Finds the samples of this block at which the machine ticks, and returns how many there are. A
  // NaN in either signal counts as 0, because every comparison with it is false.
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

  // Turns one value per tick into one value per sample, in place. On entry, the first `ticks`
  // entries of `values` are the ticks' values. Each is then held from its tick's sample until the
  // next tick. The samples ahead of the first tick get `before`.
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
  // How late the next tick is. It is negative until that tick is due. The unit is ticks times the
  // sample rate, so that a whole-number rate adds up exactly and never drifts.
  double overdue_ = 0;
  bool was_high_ = false;
  bool every_sample_ = false;
};

}  // namespace orrery::fsmd
