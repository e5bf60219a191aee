// A voice's place among the keys: the two that it is between, and how far along it is.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "orrery/spline/timbre.h"

namespace orrery::spline {

// Only restart() and follow() allocate.
class Playhead {
 public:
  struct Key {
    Coefficients value;
    Coefficients slope;  // per cycle
  };

  Key left, right;
  std::int64_t index = 0;  // of the left key
  double position = 0;     // cycles since the left key
  double length = 1;       // cycles from the left key to the right
  bool at_end = false;     // holding the last key
  bool still = false;      // nothing changes in this segment

  void restart(const Timbre& timbre) {
    index = 0;
    position = 0;
    follow(timbre, true);
  }

  // Takes up a changed timbre at the same place. An endless sequence cannot be worked out again,
  // so it goes on from the key that it has reached, unless `new_start` says that key 0 changed.
  void follow(const Timbre& timbre, bool new_start) {
    const double fraction = position / length;
    if (!timbre.endless()) {
      go_to(timbre, static_cast<int>(std::min<std::int64_t>(index, timbre.size() - 1)),
            timbre.recipe().loop);
    } else {
      const Recipe& recipe = timbre.recipe();
      new_start = new_start || index == 0 || count_of(left.value) != recipe.count();
      if (new_start || !streaming_) {
        makers_[0].start(recipe);
        if (new_start) left.value = makers_[0].key();
        makers_[0].go_on_from(index, left.value);
        left.slope.assign(left.value.size(), 0);
        right.slope = left.slope;
      }
      makers_[1] = makers_[0];
      makers_[1].advance(recipe);
      stream(timbre);
    }
    position = at_end ? 0 : fraction * length;
  }

  void advance(const Timbre& timbre) {
    position -= length;
    if (!timbre.endless())
      return go_to(timbre, static_cast<int>(index + 1) % timbre.size(), timbre.recipe().loop);
    ++index;
    std::swap(left, right);
    std::rotate(makers_.begin(), makers_.begin() + 1, makers_.end());
    stream(timbre);
  }

  void go_to(const Timbre& timbre, int key, bool loops) {
    index = key;
    streaming_ = false;
    at_end = key + 1 == timbre.size() && !loops;
    const int next = at_end ? key : (key + 1) % timbre.size();
    left.value = timbre[key];
    left.slope = timbre.slope(key);
    right.value = timbre[next];
    right.slope = timbre.slope(next);
    measure(timbre);
  }

 private:
  // The key after the right one gives the slope: with no last key, the cubic can only be C1.
  void stream(const Timbre& timbre) {
    const Recipe& recipe = timbre.recipe();
    streaming_ = true;
    right.value = makers_[1].key();
    makers_[2] = makers_[1];
    makers_[2].advance(recipe);
    const double scale = recipe.meta == Meta::cubic
                             ? 1 / (recipe.spacing.after(index) + recipe.spacing.after(index + 1))
                             : 0;
    for (int i = 0; i < recipe.count(); ++i)
      right.slope[i] = (makers_[2].key()[i] - left.value[i]) * scale;
    at_end = false;
    measure(timbre);
  }

  void measure(const Timbre& timbre) {
    length = timbre.recipe().spacing.after(index);
    still =
        at_end || (left.value == right.value && peak_of(left.slope) + peak_of(right.slope) == 0);
  }

  std::array<KeyMaker, 3> makers_;  // of an endless sequence: at the left key and the two after
  bool streaming_ = false;
};

}  // namespace orrery::spline
