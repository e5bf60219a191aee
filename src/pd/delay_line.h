// Does things a while later, in the order in which they were asked for.
#pragma once

#include <algorithm>
#include <deque>
#include <functional>
#include <utility>

#include "pd/object.h"

namespace orrery::pd {

class DelayLine {
 public:
  DelayLine(const Host& host, const char* context) : clock_(host, context, [this] { ring(); }) {}

  // With no delay and nothing waiting, the work is done at once.
  template <class Work>
  void after(double ms, Work work) {
    if (ms <= 0 && waiting_.empty()) return work();
    if (waiting_.empty()) clock_.set(ms);
    waiting_.emplace_back(now() + ms, std::move(work));
  }

 private:
  double now() const { return clock_gettimesince(origin_); }

  void ring() {
    const std::function<void()> work = std::move(waiting_.front().second);
    waiting_.pop_front();
    if (!waiting_.empty()) clock_.set(std::max(waiting_.front().first - now(), 0.0));
    work();
  }

  Clock clock_;
  double origin_ = clock_getlogicaltime();
  std::deque<std::pair<double, std::function<void()>>> waiting_;
};

}  // namespace orrery::pd
