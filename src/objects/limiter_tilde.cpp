// [limiter~]: keeps a stereo signal below full scale, and tells its level.
#include <algorithm>
#include <cmath>
#include <utility>

#include "orrery/dynamics/limiter.h"
#include "pd/declaration.h"

namespace orrery::pd {
namespace {

struct LimiterBox : Object {
  Signal left_in, right_in, left, right;
  Outlet info;

  explicit LimiterBox(const Host& host) : clock_(host, "level", [this] { tell_level(); }) {}

  void set_interval(double ms) { interval_ms_ = ms; }

  void prepare(const Dsp& dsp) override { limiter_.set_rate(rate_ = dsp.rate); }

  void perform(int samples) noexcept override {
    constexpr double loudest = 1000;  // the limiter would take many seconds to recover from more
    for (int i = 0; i < samples; ++i) {
      double first = std::clamp<double>(finite_or_zero(left_in.samples[i]), -loudest, loudest);
      double second = std::clamp<double>(finite_or_zero(right_in.samples[i]), -loudest, loudest);
      const double level = std::max(std::abs(first), std::abs(second));
      if (!limiter_.is_idle(level)) limiter_.pass(first, second);
      peak_ = std::max(peak_, level);
      left.samples[i] = static_cast<t_sample>(first);
      right.samples[i] = static_cast<t_sample>(second);
    }
    elapsed_ms_ += 1000 * samples / rate_;
    if (interval_ms_ > 0 && elapsed_ms_ >= interval_ms_) clock_.set();
  }

 private:
  // The reported level falls by 30 dB a second, as a meter's does.
  void tell_level() {
    const double before = std::round(level_);
    level_ = std::max({20 * std::log10(std::exchange(peak_, 0) + 1e-9),
                       level_ - 0.03 * std::exchange(elapsed_ms_, 0), -60.0});
    if (std::round(level_) != before) info.tagged("level", std::round(level_) + 0.0);
  }

  dynamics::detail::Limiter limiter_{0.8913, 0.99};  // the knee is at -1 dB
  Clock clock_;
  double rate_ = 44100, interval_ms_ = 50, elapsed_ms_ = 0;
  double peak_ = 0, level_ = -60;
};

Declaration declare() {
  using Self = LimiterBox;
  Declare<Self> object("limiter~", "keep a stereo signal below full scale");
  object.takes();
  object.signal_inlet(&Self::left_in, "the left channel. This inlet also takes the message below");
  object.signal_inlet(&Self::right_in, "the right channel");
  object.signal_outlet(&Self::left,
                       "the left channel, turned down where it would be too loud. The limiter adds "
                       "no delay, and a sound below -1 dB passes unchanged");
  object.signal_outlet(&Self::right, "the right channel, limited in the same way");
  object.outlet(&Self::info, "info",
                "'level DB' whenever the level changes. DB is the peak level of the input in "
                "whole decibels. It falls by at most 30 dB a second, and is never below -60");
  object.message("interval",
                 "measure the level every MS milliseconds, or never with 0. It is 50 at first",
                 &Self::set_interval, number("ms", 0, 10000));
  return object;
}

}  // namespace

ORRERY_EXPORT void limiter_tilde_setup() { install(declare); }

}  // namespace orrery::pd
