// Works out how long each step will last, when [live~] follows an outside clock. That clock is the
// leader.
#pragma once

#include <optional>

#include "objects/shared/step_news.h"

namespace orrery::pd {

class Leader {
 public:
  struct Lengths {
    double ms, straight_ms;
  };

  // Gives true if the news is of the conductor that is being followed.
  bool hear(const StepNews& news) {
    if (news.kind == StepNews::Kind::sending) sending_ = news;
    if (news.kind == StepNews::Kind::sent) sending_.reset();
    return news.conductor == conductor_;
  }

  // Returns the length of the step that begins now. A conductor's news gives that length, but it is
  // wrong if the patch passes on only some of the conductor's steps. In that case, and under any
  // other clock, the time since the last step is used.
  Lengths step_at(double now, Lengths otherwise) {
    const bool follows_each =
        sending_ && (sending_->conductor != conductor_ || sending_->serial == serial_ + 1);
    conductor_ = sending_ ? sending_->conductor : nullptr;
    serial_ = sending_ ? sending_->serial : 0;
    is_told_ = follows_each;
    if (last_step_ && now > *last_step_) {
      const double interval = now - *last_step_;
      // One long gap is a pause. Two in a row are a slow clock.
      if (!gap_ || interval < 4 * *gap_) otherwise = {interval, interval};
      gap_ = interval;
    }
    last_step_ = now;
    return follows_each && sending_ ? Lengths{sending_->ms_left, sending_->straight_ms} : otherwise;
  }

  bool is_told() const { return is_told_; }
  bool has_led() const { return last_step_.has_value(); }

  // Forgets the leader. The news of a step that is being sent is kept, because that step may still
  // reach the box.
  void forget() {
    const std::optional<StepNews> sending = sending_;
    *this = {};
    sending_ = sending;
  }

 private:
  std::optional<StepNews> sending_;
  const void* conductor_ = nullptr;
  std::int64_t serial_ = 0;
  bool is_told_ = false;
  std::optional<double> last_step_, gap_;
};

}  // namespace orrery::pd
