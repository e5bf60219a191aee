// A timbre is a Recipe worked out: the keys, and their slopes for the cubic meta-spline. A timbre
// is "endless" if the recipe sets no limit on the number of keys.
#pragma once

#include <utility>
#include <vector>

#include "orrery/error.h"
#include "orrery/spline/key_maker.h"

namespace orrery::spline {

class Timbre {
 public:
  static constexpr double steepest_slope = 8;      // in peaks per segment
  static constexpr int max_endless_key = 1 << 16;  // the highest index that key() will work out

  // For an endless recipe, only the first keys are stored. They serve scanning and wavetables.
  explicit Timbre(Recipe recipe)
      : recipe_(std::move(recipe)), fingerprint_(recipe_.key_fingerprint()) {
    const int count =
        endless() ? std::max(Recipe{}.keys, static_cast<int>(recipe_.given.size())) : recipe_.keys;
    KeyMaker maker;
    maker.start(recipe_);
    keys_.push_back(maker.key());
    while (size() < count) {
      maker.advance(recipe_);
      starts_.push_back(starts_.back() + recipe_.spacing.after(size() - 1));
      keys_.push_back(maker.key());
    }
    if (!endless() && !recipe_.rule.elementary) pass_across();
    slopes_.assign(count, Coefficients(recipe_.count()));
    if (recipe_.meta == Meta::cubic && count > 1) {
      find_slopes();
      limit_slopes();
    }
  }

  const Recipe& recipe() const { return recipe_; }
  bool endless() const { return recipe_.keys == 0; }
  // A hash that changes whenever the rule would make different keys.
  std::uint64_t fingerprint() const { return fingerprint_; }
  int size() const { return static_cast<int>(keys_.size()); }
  const Coefficients& operator[](int index) const { return keys_[index]; }
  // The change in each coefficient per cycle, at this key.
  const Coefficients& slope(int index) const { return slopes_[index]; }

  Coefficients key(int index) const {
    require_key(index);
    return index < size() ? keys_[index] : made_key(index);
  }

  // Returns the coefficients to pass to Recipe::give_keys() for this key to come out as it does
  // now.
  Coefficients source_of(int index) const {
    if (const Coefficients* given = recipe_.given_key(index)) return *given;
    require_key(index);
    return recipe_.rule.elementary ? recipe_.given[0] : made_key(index);
  }

  // The number of cycles from the first key to this key, and from the first key to the last.
  double start_of(std::int64_t index) const { return starts_[index]; }
  double cycles() const { return starts_.back(); }

  Coefficients cycle_at(double cycle) const {
    int left = 0;
    while (left + 1 < size() && cycle >= recipe_.spacing.after(left))
      cycle -= recipe_.spacing.after(left++);
    if (left + 1 == size()) return keys_[left];
    const double length = recipe_.spacing.after(left);
    const auto weights = meta_weights(recipe_.meta, cycle / length);
    Coefficients mixed(recipe_.count());
    for (int i = 0; i < count_of(mixed); ++i) {
      mixed[i] = weights[0] * keys_[left][i] + weights[1] * keys_[left + 1][i] +
                 length * (weights[2] * slopes_[left][i] + weights[3] * slopes_[left + 1][i]);
    }
    return mixed;
  }

 private:
  void require_key(int index) const {
    const int last = endless() ? max_endless_key : size() - 1;
    if (index > last) refuse("key ", index, " is out of range (0 to ", last, ")");
  }

  Coefficients made_key(int index) const {
    KeyMaker maker;
    maker.start(recipe_);
    for (int i = 0; i < index; ++i) maker.advance(recipe_);
    return maker.key();
  }

  // Where a short gap between keys meets a long one, the smooth curve can swing to hundreds of
  // times the keys' size, which would be dangerously loud. The slopes are limited there, at the
  // cost of a jump in the second derivative.
  void limit_slopes() {
    double peak = 0;
    for (const Coefficients& key : keys_) peak = std::max(peak, peak_of(key));
    for (int j = 0; j < size(); ++j) {
      const double before = recipe_.spacing.after(j > 0 || recipe_.loop ? wrap(j - 1, size()) : 0);
      const double after = j + 1 < size() || recipe_.loop ? recipe_.spacing.after(j) : 0;
      const double excess = peak_of(slopes_[j]) * std::max(before, after) / (steepest_slope * peak);
      for (double& value : slopes_[j]) value = excess > 1 ? value / excess : value;
    }
  }

  // The paper's type II: applies the rule to each coefficient across neighbouring keys. As in the
  // paper, the first and the last key are unchanged.
  void pass_across() {
    Random random(~recipe_.seed);
    for (int pass = 0; pass < recipe_.passes_across; ++pass) {
      Coefficients before = keys_[0];
      for (int j = 1; j + 1 < size(); ++j) {
        Coefficients& key = keys_[j];
        for (int i = 1; i + 1 < count_of(key); ++i) {
          const double updated = recipe_.rule.stencil(before[i], key[i], keys_[j + 1][i]);
          before[i] = std::exchange(key[i], recipe_.mutation(key[i], updated, random));
        }
      }
    }
    for (int j = 1; j + 1 < size() && recipe_.passes_across > 0; ++j) recipe_.level(keys_[j]);
  }

  // Solves for the slopes that make the second derivative continuous. The ends are natural, or
  // periodic if the keys loop. Gauss-Seidel iteration handles both cases with the same code, which
  // elimination would not. Each sweep at least halves the error.
  void find_slopes() {
    const bool periodic = recipe_.loop && !endless();
    for (int sweep = 0; sweep < 28; ++sweep) {
      for (int j = 0; j < size(); ++j) {
        const int before = wrap(j - 1, size());
        const int after = wrap(j + 1, size());
        const double left = periodic || j > 0 ? 1 / recipe_.spacing.after(before) : 0;
        const double right = periodic || after > 0 ? 1 / recipe_.spacing.after(j) : 0;
        const double scale = 0.5 / (left + right);
        for (int i = 0; i < recipe_.count(); ++i) {
          slopes_[j][i] =
              scale * (left * (3 * left * (keys_[j][i] - keys_[before][i]) - slopes_[before][i]) +
                       right * (3 * right * (keys_[after][i] - keys_[j][i]) - slopes_[after][i]));
        }
      }
    }
  }

  Recipe recipe_;
  std::uint64_t fingerprint_;
  std::vector<Coefficients> keys_;
  std::vector<Coefficients> slopes_;
  std::vector<double> starts_{0};
};

}  // namespace orrery::spline
