// Makes each key from the one before (Klassen and Lanthier's type I), in constant memory.
//
// A key is one cycle of a waveform, given as spline coefficients. Keys are like the keyframes of an
// animation: a note passes through them in order, and the cycles between two keys are interpolated.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "orrery/cellular/local_rule.h"
#include "orrery/cellular/row.h"
#include "orrery/error.h"
#include "orrery/spline/bspline.h"
#include "orrery/spline/schedule.h"

namespace orrery::spline {

struct KeyRule {
  cellular::Stencil stencil = cellular::unchanged;
  std::optional<int> elementary;  // Wolfram's number, instead of the stencil
  double depth = 0;               // the fraction of its coefficient that a dead cell removes
};

// Everything that a user sets to make a sequence of cycles.
struct Recipe {
  static constexpr int max_keys = 1024;
  static constexpr int max_passes = 64;
  // Without `normalize`, a key's peak is limited to this factor times key 0's peak, or times 1 if
  // that is greater.
  static constexpr double headroom = 8;

  std::vector<Coefficients> given;  // key 0, and any other keys; the rule makes those left empty
  KeyRule rule{};
  cellular::Mutation mutation{};
  std::int64_t seed = 0;
  int passes_across = 0;
  int keys = 16;  // 0 for no end
  bool loop = false;
  Spacing spacing{};
  Meta meta = Meta::linear;
  bool normalize = true;

  int count() const { return count_of(given[0]); }

  const Coefficients* given_key(std::int64_t index) const {
    return index < static_cast<std::int64_t>(given.size()) && !given[index].empty() ? &given[index]
                                                                                    : nullptr;
  }

  // Sets one key, or several consecutive keys, starting at key `first`.
  void give_keys(int first, const std::vector<double>& values) {
    const int size = count(), end = first + static_cast<int>(values.size()) / size;
    if (values.size() % size != 0) refuse("a key has ", size, " coefficients, not ", values.size());
    if (end > max_keys) refuse("there are at most ", max_keys, " keys");
    given.resize(std::max<std::size_t>(given.size(), end));
    auto next = values.begin();
    for (int index = first; index < end; ++index, next += size) {
      given[index].assign(next, next + size);
      given[index].front() = given[index].back() = 0;
    }
    if (keys > 0) keys = std::max(keys, end);
  }

  // A hash of every setting that a KeyMaker reads.
  std::uint64_t key_fingerprint() const {
    auto hash = static_cast<std::uint64_t>(seed);
    const auto add = [&](auto... values) {
      ((hash = scramble(hash + 1) ^ simd::same_bits<std::uint64_t>(static_cast<double>(values))),
       ...);
    };
    add(rule.stencil.left, rule.stencil.centre, rule.stencil.right, rule.stencil.divisor,
        rule.elementary.value_or(-1), rule.depth, mutation.epsilon, mutation.perturbation,
        mutation.constant, normalize);
    for (const Coefficients& key : given) {
      add(key.size());
      for (const double value : key) add(value);
    }
    return hash;
  }

  void level(Coefficients& key) const {
    const double peak = peak_of(key);
    const double first_peak = peak_of(given[0]);
    const double wanted = normalize && first_peak > 0
                              ? first_peak
                              : std::min(peak, headroom * std::max(first_peak, 1.0));
    const double scale = peak > 0 ? wanted / peak : 0;
    for (double& value : key)
      value = std::abs(value * scale) > 1e-30 ? value * scale : 0;  // no denormals
  }
};

class KeyMaker {
 public:
  // Allocates only if the number of coefficients has changed.
  void start(const Recipe& recipe) {
    const int count = recipe.count();
    if (count != cells_.width()) cells_ = next_cells_ = cellular::Row(count, 2);
    for (int i = 0; i < count; ++i) cells_.set(i, i == count / 2);
    random_ = Random(recipe.seed);
    go_on_from(0, recipe.given[0]);
  }

  void go_on_from(std::int64_t index, const Coefficients& key) {
    index_ = index;
    key_ = key;
  }

  const Coefficients& key() const { return key_; }

  void advance(const Recipe& recipe) {
    const KeyRule& rule = recipe.rule;
    const Coefficients* given = recipe.given_key(++index_);
    if (rule.elementary) {
      cells_.step_elementary(*rule.elementary, 0, 0, next_cells_, simd::Path::portable);
      std::swap(cells_, next_cells_);
    }
    if (given != nullptr && !rule.elementary) {
      key_ = *given;
    } else {
      const Coefficients& source = given != nullptr ? *given : recipe.given[0];
      double before = 0;
      for (int i = 1; i < count_of(key_) - 1; ++i) {
        const double updated = rule.elementary
                                   ? source[i] * (1 - rule.depth + rule.depth * cells_[i])
                                   : rule.stencil(before, key_[i], key_[i + 1]);
        before = std::exchange(key_[i], recipe.mutation(key_[i], updated, random_));
      }
    }
    recipe.level(key_);
  }

 private:
  std::int64_t index_ = 0;
  Coefficients key_;
  Random random_;
  cellular::Row cells_{1, 2};
  cellular::Row next_cells_{1, 2};
};

}  // namespace orrery::spline
