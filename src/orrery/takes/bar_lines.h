// Where the bars of a take begin, as a list of time signatures. Places are in beats from the start.
#pragma once

#include <cmath>
#include <cstdint>
#include <deque>
#include <numeric>

#include "orrery/numbers.h"

namespace orrery::takes::detail {

class BarLines {
 public:
  struct Signature {
    std::int64_t beat;  // where it takes effect
    int sixteenths;     // in a bar
  };

  // Returns the number of beats after which a bar line falls on a beat again. That is one bar of
  // 3/4, but two bars of 7/8.
  static int cycle_of(int sixteenths) { return sixteenths / std::gcd(sixteenths, 4); }

  explicit BarLines(int sixteenths = 16) : signatures_{{0, sixteenths}} {}

  const std::deque<Signature>& signatures() const { return signatures_; }

  // Returns the first bar line at or after this place that is also on a beat.
  std::int64_t next_line(double beats) const {
    const Signature last = signatures_.back();
    const int cycle = cycle_of(last.sixteenths);
    return last.beat +
           cycle * whole(std::ceil((beats - static_cast<double>(last.beat)) / cycle - 1e-6));
  }

  // Makes bars of this length run from this beat on. If the beat is not a bar line already, the bar
  // before it is cut short.
  void restart_at(std::int64_t beat, int sixteenths) {
    const Signature last = signatures_.back();
    while (beat < last.beat) beat += cycle_of(sixteenths);
    const int left_over = wrap(beat - last.beat, cycle_of(last.sixteenths));
    if (left_over > 0) add({beat - left_over, 4 * left_over});
    if (left_over > 0 || sixteenths != last.sixteenths) add({beat, sixteenths});
  }

 private:
  void add(Signature signature) {
    if (signatures_.back().beat == signature.beat) signatures_.pop_back();
    signatures_.push_back(signature);
  }

  std::deque<Signature> signatures_;
};

}  // namespace orrery::takes::detail
