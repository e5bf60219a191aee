// Kelly's maskxor: the exclusive or of two lists. The mask keeps an entry where exactly one of the
// lists is not 0.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

namespace orrery::polyphony {

template <class Value>
class XorMask {
 public:
  const std::vector<Value>& mask() const { return mask_; }

  // True if the left list has fewer non-zero entries than the right. In a governor (see chain.h),
  // this means that the chain has lost a sequence.
  bool has_shrunk() const { return left_count_ < right_count_; }

  void store_right(std::vector<Value> right) {
    right_ = std::move(right);
    right_count_ = count_set(right_);
  }

  void compare_left(std::vector<Value> left) {
    left_count_ = count_set(left);
    left.resize(std::max(left.size(), right_.size()));
    for (std::size_t i = 0; i < right_.size(); ++i) {
      if (right_[i] != 0) left[i] = left[i] != 0 ? 0 : right_[i];
    }
    mask_ = std::move(left);
  }

 private:
  static std::size_t count_set(const std::vector<Value>& list) {
    return list.size() - std::count(list.begin(), list.end(), 0);
  }

  std::vector<Value> right_;
  std::vector<Value> mask_;
  std::size_t left_count_ = 0;
  std::size_t right_count_ = 0;
};

}  // namespace orrery::polyphony
