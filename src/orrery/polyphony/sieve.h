// Kelly's sieve: a map of values that lets an index through if its value is not 0.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "orrery/error.h"
#include "orrery/random.h"

namespace orrery::polyphony {

constexpr int max_entries = 1 << 16;

template <class Value>
class Sieve {
 public:
  // Which index to give in place of one whose value is 0.
  enum class Mode { nothing, nearest, above, below };

  Mode mode = Mode::nothing;

  // Never empty: an empty map is the one entry 0.
  const std::vector<Value>& entries() const { return entries_; }
  int size() const { return static_cast<int>(entries_.size()); }
  bool is_set(int index) const { return index < size() && entries_[index] != 0; }

  std::optional<int> instead_of(int index) const {
    if (mode == Mode::nothing) return std::nullopt;
    if (mode == Mode::nearest) return nearest_to(std::min(index, size()));
    if (const auto next = mode == Mode::above ? first_from(index) : last_up_to(index)) return next;
    return mode == Mode::above ? first_from(0) : last_up_to(size());
  }

  void replace(std::vector<Value> values) {
    while (!values.empty() && values.back() == 0) values.pop_back();
    if (values.empty()) values.push_back(0);
    entries_ = std::move(values);
  }

  void set(int index, Value value) {
    if (index >= size()) entries_.resize(index + 1);
    entries_[index] = value;
  }

  void insert(int index, Value value) {
    if (index > size()) return set(index, value);
    require_room();
    entries_.insert(entries_.begin() + index, value);
  }

  // Removes an entry, and subtracts `loss` from each entry after it.
  void erase(int index, Value loss) {
    if (index >= size()) return;
    const auto moved = entries_.erase(entries_.begin() + index);
    std::for_each(moved, entries_.end(), [&](Value& value) { value -= loss; });
    if (entries_.empty()) entries_.push_back(0);
  }

  void shift(int index) {
    require_room();
    entries_.push_back(0);
    for (int i = size() - 1; i >= index; --i) entries_[i] = (i > 0 ? entries_[i - 1] : 0) + 1;
  }

  void scale_to(double total) {
    double sum = 0;
    double largest = 0;
    for (const double value : entries_) sum += value, largest = std::max(largest, std::abs(value));
    if (!(std::abs(largest * total / sum) < 1e30))
      refuse("the values add up to ", sum, ", which cannot be scaled");
    for (Value& value : entries_) value = static_cast<Value>(value * total / sum);
  }

  // Multiplies one entry by 1 + amount, and divides the others by 1 + amount. A non-zero entry
  // keeps its sign, and its size is clamped between `smallest` and `largest`. So the entry never
  // becomes 0, and the weighting can always be reversed.
  void weight(int index, double amount) {
    constexpr double smallest = 1e-15, largest = 1e15;
    if (index < 0 || index >= size()) refuse(index, " is outside the map (0 to ", size() - 1, ")");
    if (!(amount >= 0 && amount <= 1)) refuse(amount, " is out of range (0 to 1)");
    for (int i = 0; i < size(); ++i) {
      const double value = entries_[i];
      if (value == 0) continue;
      const double scaled = i == index ? value * (1 + amount) : value / (1 + amount);
      entries_[i] =
          static_cast<Value>(std::copysign(std::clamp(std::abs(scaled), smallest, largest), value));
    }
  }

  // Draws an index, with the positive values as weights. Returns nothing if there are none.
  std::optional<int> draw(Random& random) const {
    if (*std::max_element(entries_.begin(), entries_.end()) <= 0) return std::nullopt;
    std::vector<double> weights(entries_.size());
    for (int i = 0; i < size(); ++i) weights[i] = std::max<double>(entries_[i], 0);
    return random.weighted(weights);
  }

 private:
  void require_room() const {
    if (size() == max_entries) refuse("the map is full (at most ", max_entries, " entries)");
  }

  // Returns the nearest index whose value is not 0. A tie goes to the higher index.
  std::optional<int> nearest_to(int index) const {
    for (int above = index, below = index; above < size() || below >= 0; ++above, --below) {
      if (is_set(above)) return above;
      if (below >= 0 && is_set(below)) return below;
    }
    return std::nullopt;
  }

  std::optional<int> first_from(int index) const {
    while (index < size() && entries_[index] == 0) ++index;
    return index < size() ? std::optional(index) : std::nullopt;
  }

  std::optional<int> last_up_to(int index) const {
    for (index = std::min(index, size() - 1); index >= 0 && entries_[index] == 0;) --index;
    return index >= 0 ? std::optional(index) : std::nullopt;
  }

  std::vector<Value> entries_{0};
};

}  // namespace orrery::polyphony
