// Finds the steady beat in the unsteady pulses of a MIDI clock. The tracker is an alpha-beta filter
// whose gains are those of a least-squares line through the latest pulses. A pulse that is too far
// out to be jitter shortens the filter's memory, so a new tempo is taken up at once.
#pragma once

#include <algorithm>
#include <cmath>

namespace orrery::rhythm {

// Times are in milliseconds.
class PulseTracker {
 public:
  explicit PulseTracker(double period) : period_(period) {}

  double period() const { return period_; }
  // The smoothed time of the latest pulse. It is delayed by twice the jitter, up to 4 ms, so that
  // the real pulse has nearly always arrived by then.
  double time() const { return time_ + std::min(2 * jitter_, most_delay); }

  // Forgets the phase but keeps the period. Call this when the next pulse may come at any moment.
  void lose_phase() { memory_ = 0; }

  void add(double arrival) {
    const double interval = arrival - arrival_, error = arrival - (time_ + period_);
    if (interval > longest_period) memory_ = 0;
    if (memory_ >= 2) note_jitter(std::abs(interval - interval_) / std::sqrt(6.0));
    if (memory_ >= 2 && std::abs(error) > 7 * jitter_ + 0.05)
      memory_ = std::abs(error) > period_ / 2 ? 1 : std::max(memory_ / 4, 1);
    const double n = memory_ = std::min(memory_ + 1, longest_memory);
    time_ = arrival - error * (1 - 2 * (2 * n - 1) / (n * (n + 1)));
    if (n > 1)
      period_ = std::max(n == 2 ? interval : period_ + error * 6 / (n * (n + 1)), shortest_period);
    arrival_ = arrival;
    interval_ = interval;
  }

 private:
  static constexpr int longest_memory = 48;
  static constexpr double shortest_period = 1, longest_period = 500;
  static constexpr double most_delay = 4;

  // `size` comes from the difference between successive intervals. A new tempo affects that
  // difference only once, so it hardly counts as jitter.
  void note_jitter(double size) {
    jitter_count_ = std::min(jitter_count_ + 1, 4 * longest_memory);
    jitter_ += (std::min(size, 3 * jitter_ + 1) - jitter_) / jitter_count_;
  }

  double period_;
  double time_ = 0, arrival_ = 0, interval_ = 0;
  double jitter_ = 0;  // the mean size of a pulse's error
  int memory_ = 0, jitter_count_ = 0;
};

}  // namespace orrery::rhythm
