// Prints lines of numbers in the console for a perform routine. The rate is limited, so that the
// console cannot be flooded.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <tuple>
#include <utility>

#include "pd/object.h"

namespace orrery::pd {

class Printer {
 public:
  static constexpr int max_numbers = 64;

  explicit Printer(const Host& host) : host_(host), clock_(host, "print", [this] { flush(); }) {}

  void print(const double* numbers, int count) {
    if (waiting_ == 0 && left_out_ == 0) clock_.set();
    if (waiting_ + 1 > allowance()) {
      ++left_out_;
      return;
    }
    Line& line = lines_[waiting_++];
    std::copy_n(numbers, line.count = count, line.numbers.begin());
  }

  // What has been printed since a mark can be taken back, until the next flush.
  using Mark = std::pair<int, double>;
  Mark mark() const { return {waiting_, left_out_}; }
  void take_back(Mark since) { std::tie(waiting_, left_out_) = since; }

  void flush() {
    if (waiting_ == 0 && left_out_ == 0) return;
    allowance_ = allowance() - waiting_;
    flushed_at_ = clock_getlogicaltime();
    for (int i = 0; i < waiting_; ++i) {
      std::string text;
      for (int at = 0; at < lines_[i].count; ++at) text += sentence(' ', lines_[i].numbers[at]);
      post("%s:%s", host_.class_name, text.c_str());
    }
    waiting_ = 0;
    if (left_out_ > 0 && clock_gettimesince(noted_at_) >= 1000) {
      post("%s: (%.0f lines left out)", host_.class_name, std::exchange(left_out_, 0));
      noted_at_ = flushed_at_;
    }
    if (left_out_ > 0) clock_.set(1000 / lines_a_second);
  }

 private:
  static constexpr int burst = 32;  // lines
  static constexpr double lines_a_second = 16;

  struct Line {
    int count;
    std::array<double, max_numbers> numbers;
  };

  double allowance() const {
    return std::min<double>(allowance_ + clock_gettimesince(flushed_at_) / 1000 * lines_a_second,
                            burst);
  }

  Host host_;
  Clock clock_;
  std::array<Line, burst> lines_;
  int waiting_ = 0;
  double left_out_ = 0;
  double allowance_ = burst;  // how many more lines could be printed, as of the last flush
  double flushed_at_ = clock_getlogicaltime();
  double noted_at_ = clock_getsystimeafter(-1000);
};

}  // namespace orrery::pd
