// Superinstructions. A jump to the next instruction costs more than several multiplications, so a
// tree of +, - and * is matched to one of three forms, with 0, 1 and -1 in the places left over:
//
//   sum_of_products        a * b + c * d
//   product_of_sums        (a * b + c) * (d * e + f)
//   product_of_sums_plus   (a * b + c) * (d * e + f) + g * h
//
// Those constants never round, so the result is the tree's, bit for bit. Likewise, a bit
// operator takes in any constant right shifts of its operands.
#pragma once

#include <array>
#include <cmath>
#include <optional>

#include "orrery/language/program/program.h"

namespace orrery::fsmd::detail {

struct Factor {
  const Expression* part = nullptr;  // or else the constant
  double constant = 0;

  static Factor of(const Expression& value) {
    return value.op == Op::constant ? Factor{nullptr, value.number} : Factor{&value};
  }
};

struct Fusion {
  Op op;
  std::array<Factor, 8> factors;
};

using Product = std::array<Factor, 2>;

inline bool is_sum(const Expression& value) {
  return value.op == Op::add || value.op == Op::subtract;
}

inline std::optional<Product> as_product(const Expression& value) {
  if (value.op == Op::multiply)
    return Product{Factor::of(value.operands[0]), Factor::of(value.operands[1])};
  if (value.op != Op::divide || value.operands[1].op != Op::constant) return std::nullopt;
  // Only a power of two has an exact reciprocal.
  const double divisor = value.operands[1].number;
  int exponent = 0;
  if (std::frexp(divisor, &exponent) != 0.5 || !is_normal(1 / divisor)) return std::nullopt;
  return Product{Factor::of(value.operands[0]), {nullptr, 1 / divisor}};
}

inline Product term(const Expression& value, bool negated = false) {
  Product made = as_product(value).value_or(Product{Factor::of(value), {nullptr, 1}});
  if (made[0].part == nullptr) std::swap(made[0], made[1]);
  if (!negated) return made;
  if (made[1].part != nullptr) return {Factor::of(value), {nullptr, -1}};
  return {made[0], {nullptr, -made[1].constant}};
}

// As a * b + c.
inline std::array<Factor, 3> linear(const Factor& factor) {
  if (factor.part == nullptr) return {factor, {nullptr, 1}, {}};
  const auto with = [](const Product& product, Factor added) {
    return std::array{product[0], product[1], added};
  };
  if (!is_sum(*factor.part)) return with(term(*factor.part), {});
  const Expression &left = factor.part->operands[0], &right = factor.part->operands[1];
  const bool subtracts = factor.part->op == Op::subtract;
  if (right.op == Op::constant)
    return with(term(left), {nullptr, subtracts ? -right.number : right.number});
  if (!subtracts && as_product(left)) return with(term(left), Factor::of(right));
  return with(term(right, subtracts), Factor::of(left));
}

// Nothing, where one plain instruction does as well.
inline std::optional<Fusion> fuse(const Expression& value) {
  const auto opens = [](const Product& product) {
    return std::any_of(product.begin(), product.end(), [](const Factor& factor) {
      return factor.part != nullptr && (is_sum(*factor.part) || as_product(*factor.part));
    });
  };
  if (!is_sum(value) && !as_product(value)) return std::nullopt;
  Product first = term(is_sum(value) ? value.operands[0] : value);
  Product second = is_sum(value) ? term(value.operands[1], value.op == Op::subtract) : Product{};
  if (!opens(first) && opens(second)) std::swap(first, second);
  if (opens(first)) {
    const auto left = linear(first[0]), right = linear(first[1]);
    return Fusion{is_sum(value) ? Op::product_of_sums_plus : Op::product_of_sums,
                  {left[0], left[1], left[2], right[0], right[1], right[2], second[0], second[1]}};
  }
  if (!is_sum(value) || !(as_product(value.operands[0]) || as_product(value.operands[1])))
    return std::nullopt;
  return Fusion{Op::sum_of_products, {first[0], first[1], second[0], second[1]}};
}

struct Shifted {
  const Expression* value;
  int places;
};

inline Shifted as_shifted(const Expression& value) {
  if (value.op != Op::shift_right || value.operands[1].op != Op::constant ||
      value.operands[1].number < 0)
    return {&value, 0};
  return {value.operands.data(), static_cast<int>(std::min(value.operands[1].number, 63.0))};
}

}  // namespace orrery::fsmd::detail
