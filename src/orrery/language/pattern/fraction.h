// An exact fraction, for times within a pattern.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

namespace orrery::fsmd::detail {

// A result that would overflow is rounded. Only a pattern with many unrelated long
// decimals causes that.
class Fraction {
 public:
  constexpr Fraction(std::int64_t whole_number = 0)
      : top_(whole_number) {}  // NOLINT: it is a number
  // `bottom` must be above 0.
  Fraction(std::int64_t top, std::int64_t bottom) {
    const std::int64_t common = std::gcd(top, bottom);
    top_ = top / common;
    bottom_ = bottom / common;
  }

  // The nearest multiple of 1 / denominator.
  static Fraction near(double value, std::int64_t denominator = std::int64_t{1} << 30) {
    while (denominator > 1 && std::abs(value) * static_cast<double>(denominator) > largest)
      denominator /= 2;
    return {std::llround(std::clamp(value * static_cast<double>(denominator), -largest, largest)),
            denominator};
  }

  std::int64_t numerator() const { return top_; }
  std::int64_t denominator() const { return bottom_; }
  double value() const { return static_cast<double>(top_) / static_cast<double>(bottom_); }
  std::int64_t floor() const { return top_ / bottom_ - (top_ % bottom_ < 0); }
  std::int64_t ceil() const { return top_ / bottom_ + (top_ % bottom_ > 0); }

  friend Fraction operator+(Fraction a, Fraction b) {
    const std::int64_t common = std::gcd(a.bottom_, b.bottom_);
    const std::int64_t for_a = b.bottom_ / common, for_b = a.bottom_ / common;
    if (!fits(a.top_, for_a) || !fits(b.top_, for_b) || !fits(a.bottom_, for_a))
      return near(a.value() + b.value());
    return {a.top_ * for_a + b.top_ * for_b, a.bottom_ * for_a};
  }
  friend Fraction operator-(Fraction a, Fraction b) {
    b.top_ = -b.top_;
    return a + b;
  }
  friend Fraction operator*(Fraction a, Fraction b) {
    if (!fits(a.top_, b.top_) || !fits(a.bottom_, b.bottom_)) return near(a.value() * b.value());
    return {a.top_ * b.top_, a.bottom_ * b.bottom_};
  }
  // The divisor must be above 0.
  friend Fraction operator/(Fraction a, Fraction b) {
    std::swap(b.top_, b.bottom_);
    return a * b;
  }

  friend bool operator==(Fraction a, Fraction b) {
    return a.top_ == b.top_ && a.bottom_ == b.bottom_;
  }
  friend bool operator<(Fraction a, Fraction b) {
    if (!fits(a.top_, b.bottom_) || !fits(b.top_, a.bottom_)) return a.value() < b.value();
    return a.top_ * b.bottom_ < b.top_ * a.bottom_;
  }

 private:
  static constexpr double largest = 0x1p61;

  static bool fits(std::int64_t a, std::int64_t b) {
    return std::abs(static_cast<double>(a) * static_cast<double>(b)) < largest;
  }

  std::int64_t top_;
  std::int64_t bottom_ = 1;
};

}  // namespace orrery::fsmd::detail
