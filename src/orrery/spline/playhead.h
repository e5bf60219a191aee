// A voice's place among the keys: the two keys that the voice is between, and how far it has gone
// from one to the other. The stretch between two neighbouring keys is called a segment.
//
// Only the place outlives a change of timbre. The keys and their slopes are worked out again.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <utility>

#include "orrery/spline/timbre.h"

namespace orrery::spline {

// Only restart(), follow() and the first go_to() allocate.
class Playhead {
 public:
  // An endless timbre's keys have to be made one by one from key 0. After a change, at most this
  // many coefficients are remade, which takes a tenth of a millisecond. A voice that was further on
  // continues from the last key that was remade.
  static constexpr int max_remade = 8192;

  struct Key {
    Coefficients value;
    Coefficients slope;  // per cycle
  };

  Key left, right;
  std::int64_t index = 0;  // the left key's number
  double position = 0;     // cycles since the left key
  double length = 1;       // cycles from the left key to the right
  bool at_end = false;     // holding the last key
  bool still = false;      // nothing changes in this segment

  void restart(const Timbre& timbre) {
    index = 0;
    position = 0;
    follow(timbre, true);
  }

  // Adopts a changed timbre, and keeps the same place. `new_start` says that key 0 has changed, and
  // makes an endless timbre's keys begin again from key 0.
  void follow(const Timbre& timbre, bool new_start) {
    const double old_length = length;
    if (timbre.endless()) {
      if (new_start) generation_ = 0;
      if (new_start || made_from_ != timbre.fingerprint()) remake(timbre);
      take_from_window(timbre);
    } else {
      go_to(timbre, static_cast<int>(std::min<std::int64_t>(index, timbre.size() - 1)),
            timbre.recipe().loop);
    }
    position = at_end ? 0 : position * (length / old_length);
  }

  void advance(const Timbre& timbre) {
    position -= length;
    if (!timbre.endless())
      return go_to(timbre, static_cast<int>(index + 1) % timbre.size(), timbre.recipe().loop);
    ++index;
    ++generation_;
    slide_window(timbre.recipe());
    take_from_window(timbre);
  }

  void go_to(const Timbre& timbre, int key, bool loops) {
    index = generation_ = key;
    made_from_.reset();
    at_end = key + 1 == timbre.size() && !loops;
    const int next = at_end ? key : (key + 1) % timbre.size();
    left.value = timbre[key];
    left.slope = timbre.slope(key);
    right.value = timbre[next];
    right.slope = timbre.slope(next);
    measure(timbre);
  }

 private:
  void remake(const Timbre& timbre) {
    const Recipe& recipe = timbre.recipe();
    generation_ = std::min<std::int64_t>(generation_, max_remade / recipe.count());
    maker_.start(recipe);
    window_.fill(maker_.key());
    for (std::int64_t made = 0; made < generation_ + 2; ++made) slide_window(recipe);
    made_from_ = timbre.fingerprint();
  }

  void slide_window(const Recipe& recipe) {
    maker_.advance(recipe);
    std::rotate(window_.begin(), window_.begin() + 1, window_.end());
    window_.back() = maker_.key();
  }

  // An endless timbre has no last key from which to solve for the slopes. So these are Catmull-Rom
  // slopes, which make the curve C1. The slope at key 0 is 0.
  void take_from_window(const Timbre& timbre) {
    const Recipe& recipe = timbre.recipe();
    for (const int side : {0, 1}) {
      Key& key = side == 0 ? left : right;
      key.value = window_[side + 1];
      key.slope.assign(recipe.count(), 0);
      if (recipe.meta == Meta::linear || generation_ + side == 0) continue;
      const double span =
          recipe.spacing.after(index + side - 1) + recipe.spacing.after(index + side);
      for (int i = 0; i < recipe.count(); ++i)
        key.slope[i] = (window_[side + 2][i] - window_[side][i]) / span;
    }
    at_end = false;
    measure(timbre);
  }

  void measure(const Timbre& timbre) {
    length = timbre.recipe().spacing.after(index);
    still =
        at_end || (left.value == right.value && peak_of(left.slope) + peak_of(right.slope) == 0);
  }

  // These are used only for an endless timbre.
  std::int64_t generation_ = 0;             // steps of the rule from key 0 to the left key
  std::array<Coefficients, 4> window_;      // the key before the left one, and the next three
  KeyMaker maker_;                          // holds the last key in window_
  std::optional<std::uint64_t> made_from_;  // the fingerprint of the timbre
};

}  // namespace orrery::spline
