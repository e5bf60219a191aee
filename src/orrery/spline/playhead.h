// A voice's place among the keys: the two that it is between, and how far along it is.
#pragma once

#include <algorithm>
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
      if (new_start || index == 0 || count_of(maker_.key()) != timbre.recipe().count()) {
        maker_.start(timbre.recipe());
        left.value = maker_.key();
      }
      maker_.go_on_from(index, left.value);
      maker_.advance(timbre.recipe());
      left.slope.assign(left.value.size(), 0);
      right.slope = left.slope;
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
    stream(timbre);
  }

  void go_to(const Timbre& timbre, int key, bool loops) {
    index = key;
    at_end = key + 1 == timbre.size() && !loops;
    const int next = at_end ? key : (key + 1) % timbre.size();
    left.value = timbre[key];
    left.slope = timbre.slope(key);
    right.value = timbre[next];
    right.slope = timbre.slope(next);
    measure(timbre);
  }

 private:
  // The maker is one key ahead, for the slope: with no last key, the cubic can only be C1.
  void stream(const Timbre& timbre) {
    const Recipe& recipe = timbre.recipe();
    right.value = maker_.key();
    maker_.advance(recipe);
    const double scale = recipe.meta == Meta::cubic
                             ? 1 / (recipe.spacing.after(index) + recipe.spacing.after(index + 1))
                             : 0;
    for (int i = 0; i < recipe.count(); ++i)
      right.slope[i] = (maker_.key()[i] - left.value[i]) * scale;
    at_end = false;
    measure(timbre);
  }

  void measure(const Timbre& timbre) {
    length = timbre.recipe().spacing.after(index);
    still =
        at_end || (left.value == right.value && peak_of(left.slope) + peak_of(right.slope) == 0);
  }

  KeyMaker maker_;
};

}  // namespace orrery::spline
