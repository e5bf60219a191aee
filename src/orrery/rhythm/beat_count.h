// Interprets a host's beat count, which is the position in beats that a DAW or Ableton Link sends
// over and over. Works out whether the host is playing, standing still or has jumped, and how fast
// it goes.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "orrery/rhythm/tempo_fit.h"

namespace orrery::rhythm::detail {

// Times are in milliseconds, positions in steps, and speeds in steps a millisecond.
class BeatCount {
 public:
  // A host that is playing sends a new count within this time, even with blocks of 4,096 samples.
  static constexpr double longest_block = 110;

  BeatCount(double now, double position, double fastest)
      : position_(position), moved_at_(now), heard_at_(now), fastest_(fastest) {}

  double position() const { return position_; }
  double heard_at() const { return heard_at_; }
  bool stands() const { return stands_; }
  // The usual time between two counts that differ. It is 0 until the count has moved.
  double interval() const { return usual(intervals_); }
  // How late or early a count may arrive. The 1.5 ms is because Pd delivers a count only between
  // two of its own blocks.
  double slack() const { return fit_.jitter() + 1.5; }

  // How far the host is sure to go before its next count.
  double reach(double speed) const {
    const double rounding = 1e-5 + 3e-7 * std::abs(position_);  // the error of Pd's floats
    return std::min(usual(advances_), speed * (interval() + fit_.jitter())) - rounding;
  }

  // True if this position counts as no movement. That includes a small slip backwards while the
  // host is playing.
  bool is_repeated_by(double position) const {
    return position == position_ ||
           (!stands_ && position < position_ && position > position_ - 0.25);
  }

  // True if the host can have reached this position by playing, without a jump.
  bool leads_to(double now, double position, double speed) const {
    const double moved = position - position_;
    if (moved <= 0) return false;
    if (stands_) {
      const double waited = now - heard_at_ + slack();
      // A user who moves the playhead puts it on a step.
      if (position == std::round(position)) return moved <= 1.5 * speed * waited;
      return moved <= leeway * speed * std::max(waited, knows_speed() ? interval() : longest_block);
    }
    return moved <= leeway * speed * (now - moved_at_ + slack()) ||
           is_new_speed(moved / (now - moved_at_));
  }

  // Where the host would be by now if it had played on.
  double expected(double now, double speed) const { return position_ + speed * (now - moved_at_); }

  // A host may repeat its count while it plays, if it is asked more often than once a block.
  void note_repeat(double now) {
    heard_at_ = now;
    const double wait = knows_speed() ? 2 * interval() + slack() : longest_block;
    stands_ = stands_ || now - moved_at_ > std::max(wait, 20.0);
  }

  void note_start(double now) {
    stands_ = false;
    moved_at_ = heard_at_ = now;
    fit_.break_off();
  }

  void note_jump(double now, double position) {
    last_speed_ = now > moved_at_ ? (position - position_) / (now - moved_at_) : 0;
    position_ = position;
    moved_at_ = heard_at_ = now;
    fit_.break_off();
  }

  // Records that the host has played on by `moved` steps. Returns the host's speed, or nothing if
  // this count gives no evidence of the speed.
  std::optional<TempoFit::Speed> note_advance(double now, double position, double moved,
                                              double speed) {
    const double duration = now - moved_at_;
    const bool is_even = !stands_ && (moved * leeway >= speed * (duration - slack()) ||
                                      is_new_speed(moved / duration));
    position_ = position;
    moved_at_ = heard_at_ = now;
    stands_ = false;
    if (duration > 0) last_speed_ = moved / duration;
    if (!is_even) fit_.break_off();
    if (!is_even || duration == 0) return std::nullopt;
    remember(advances_, moved);
    remember(intervals_, duration);
    return fit_.add(duration, moved);
  }

 private:
  using Recent = std::array<double, 5>;  // the newest first
  // A change of speed by more than this factor is believed only if the next count agrees.
  static constexpr double leeway = 2.5;

  bool knows_speed() const { return intervals_[0] > 0; }

  bool is_new_speed(double speed) const {
    return speed < fastest_ && speed > fastest_ / 3000 &&
           (!knows_speed() || (speed < 1.5 * last_speed_ && last_speed_ < 1.5 * speed));
  }

  static void remember(Recent& recent, double value) {
    if (recent[0] == 0) recent.fill(value);
    std::copy_backward(recent.begin(), recent.end() - 1, recent.end());
    recent[0] = value;
  }

  // Returns the median, or the newest value if that is greater. This ignores the short blocks that
  // a host makes when it cuts a block in two at the end of its loop.
  static double usual(Recent recent) {
    const double newest = recent[0];
    std::sort(recent.begin(), recent.end());
    return std::max(newest, recent[2]);
  }

  double position_;
  double moved_at_, heard_at_;
  double fastest_;
  double last_speed_ = 0;  // between the last two counts that differed
  bool stands_ = false;
  Recent advances_{}, intervals_{};
  TempoFit fit_;
};

// The tempo to display while following a beat count. It is the roundest tempo that fits the counts,
// and it stays until the counts rule it out.
class ShownTempo {
 public:
  explicit ShownTempo(double bpm) : bpm_(bpm) {}

  double bpm() const { return bpm_; }

  // `duration` is the time since the last count.
  void revise(double duration, const TempoFit::Speed& speed, double bpm_a_speed) {
    wrong_for_ = speed.allows(bpm_ / bpm_a_speed) ? 0 : wrong_for_ + duration;
    // A new tempo normally waits for a fit that spans 400 ms. During a tempo glide no fit grows
    // that long, so the tempo is then updated once a second.
    if (wrong_for_ == 0 || (speed.span < 400 && wrong_for_ < 1000)) return;
    wrong_for_ = 0;
    for (const double unit : {1.0, 0.1, 0.01}) {
      bpm_ = unit * std::round(speed.likeliest * bpm_a_speed / unit);
      if (speed.allows(bpm_ / bpm_a_speed)) return;
    }
  }

 private:
  double bpm_;
  double wrong_for_ = 0;
};

}  // namespace orrery::rhythm::detail
