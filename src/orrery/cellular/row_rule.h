// A rule for a row, in Wolfram's numbering: digit i, in base `colors`, is what neighbourhood i
// becomes. A totalistic rule has a digit for each sum of the neighbourhood.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "orrery/error.h"

namespace orrery::cellular {

class RowRule {
 public:
  static constexpr int max_colors = 256;
  static constexpr int max_radius = 32;
  static constexpr int max_digits = 1 << 18;

  struct Shape {
    int colors = 2;
    int radius = 1;
    bool totalistic = false;
  };

  explicit RowRule(int number) { set_number(number); }

  const Shape& shape() const { return shape_; }
  // The least significant digit comes first.
  const std::vector<std::uint8_t>& digits() const { return digits_; }
  // Returns nothing if the rule was given as digits.
  std::optional<int> number() const { return number_; }

  // The rule keeps as much of its number or its digits as fits the new shape.
  void set_shape(const Shape& shape) {
    const int span = 2 * shape.radius + 1;
    const double count =
        shape.totalistic ? span * (shape.colors - 1) + 1 : std::pow(shape.colors, span);
    if (count > max_digits) {
      refuse(shape.colors, " colors at radius ", shape.radius, " need a rule of ", count,
             " digits (at most ", max_digits, "; a totalistic rule needs few)");
    }
    shape_ = shape;
    digits_.resize(static_cast<std::size_t>(std::lround(count)));
    for (std::uint8_t& digit : digits_) digit %= shape.colors;
    if (number_) spell(*number_);
  }

  void set_number(int number) {
    const double rules = std::pow(shape_.colors, static_cast<double>(digits_.size()));
    if (number >= rules) refuse(number, " is out of range (0 to ", rules - 1, ")");
    spell(number);
  }

  // The most significant digit comes first, as when a number is written.
  void set_digits(const std::vector<int>& digits) {
    if (digits.size() > digits_.size())
      refuse("this rule has ", digits_.size(), " digits, not ", digits.size());
    for (const int digit : digits) require_color(digit);
    std::fill(std::copy(digits.rbegin(), digits.rend(), digits_.begin()), digits_.end(), 0);
    number_.reset();
  }

  void require_color(int color) const {
    if (color >= shape_.colors) refuse(color, " is out of range (0 to ", shape_.colors - 1, ")");
  }

  // Returns the number of the equivalent elementary rule, if there is one.
  std::optional<int> elementary() const {
    if (shape_.colors != 2 || shape_.radius != 1) return std::nullopt;
    int rule = 0;
    for (int view = 0; view < 8; ++view) {
      rule |= digits_[shape_.totalistic ? __builtin_popcount(view) : view] << view;
    }
    return rule;
  }

  // Calls put(cell, color) with each result. `cells` must be padded with `radius` extra cells at
  // each end.
  template <class Put>
  void apply(const std::vector<std::uint8_t>& cells, Put put) const {
    const int span = 2 * shape_.radius + 1;
    const int base = shape_.totalistic ? 1 : shape_.colors;
    const int leaving_weight = shape_.totalistic ? 1 : static_cast<int>(digits_.size()) / base;
    int view = 0;
    for (int at = 0; at < static_cast<int>(cells.size()); ++at) {
      view = (view - (at >= span ? cells[at - span] * leaving_weight : 0)) * base + cells[at];
      if (at >= span - 1) put(at - span + 1, digits_[view]);
    }
  }

 private:
  // Sets the digits from a rule number. The stored number loses any digits that do not fit, so that
  // set_number() will accept it when it is saved and sent again.
  void spell(int number) {
    int rest = number;
    std::int64_t weight = 1;
    for (std::uint8_t& digit : digits_) {
      digit = rest % shape_.colors;
      if (rest > 0) weight *= shape_.colors;
      rest /= shape_.colors;
    }
    number_ = static_cast<int>(number - rest * weight);
  }

  Shape shape_;
  std::vector<std::uint8_t> digits_ = std::vector<std::uint8_t>(8);
  std::optional<int> number_;
};

}  // namespace orrery::cellular
