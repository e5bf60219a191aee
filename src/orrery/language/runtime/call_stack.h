// The calls that are under way, and the frames that they have saved. The constructor allocates
// enough memory for `depth` nested calls, and the stack never grows.
#pragma once

#include <cassert>
#include <optional>
#include <vector>

#include "orrery/language/bytecode/bytecode.h"
#include "orrery/language/program/program.h"

namespace orrery::fsmd::detail {

class CallStack {
 public:
  CallStack(const Bytecode& code, int depth)
      : calls_(depth), values_((calls_.size() + 1) * code.most_saved) {}

  bool is_full() const { return depth_ == static_cast<int>(calls_.size()); }
  void clear() { depth_ = used_ = 0; }

  // The address of the outermost call instruction, if a call is under way.
  std::optional<int> outermost_call() const {
    return depth_ > 0 ? std::optional(calls_[0]) : std::nullopt;
  }

  void push_call(int address) {
    assert(!is_full());
    calls_[depth_++] = address;
  }
  int pop_call() {
    assert(depth_ > 0);
    return calls_[--depth_];
  }

  void save(const double* frame, int count) {
    assert(used_ + count <= static_cast<int>(values_.size()));
    for (int i = 0; i < count; ++i) values_[used_++] = frame[i];
  }
  void restore(double* frame, int count) {
    assert(count <= used_);
    while (count > 0) frame[--count] = values_[--used_];
  }

  // Takes the contents of a stack whose code has been replaced. `moved` gives each call's new
  // address.
  template <class Moved>
  void take_from(const CallStack& old, Moved moved) {
    clear();
    save(old.values_.data(), old.used_);
    for (int depth = 0; depth < old.depth_; ++depth) push_call(moved(old.calls_[depth]));
  }

 private:
  std::vector<int> calls_;  // their addresses
  std::vector<double> values_;
  int depth_ = 0;
  int used_ = 0;
};

}  // namespace orrery::fsmd::detail
