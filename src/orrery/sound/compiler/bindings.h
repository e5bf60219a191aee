// Tracks which signal each name holds, as the compiler follows a sound's statements in order.
//
// Both branches of an `if` are followed. Each name then gets a `select` between the two results. A
// `return` is recorded with the condition under which it happens, and the function's value is
// selected from those records at its end.
#pragma once

#include <utility>
#include <vector>

#include "orrery/sound/compiler/arithmetic.h"

namespace orrery::sound::detail {

class Bindings {
 public:
  explicit Bindings(Graph& graph) : graph_(graph) {}

  Signal* find(int variable) {
    const auto found = std::find_if(all_.rbegin(), all_.rend(),
                                    [&](const Binding& each) { return each.variable == variable; });
    return found == all_.rend() ? nullptr : &found->value;
  }

  void define(int variable, Signal value) { all_.push_back({variable, value, std::nullopt}); }

  Signal define_register(int variable, Signal initial) {
    const Signal start = graph_.open_register(initial);
    all_.push_back({variable, start, start});
    return start;
  }

  // A callback given to scoped(), branch() or call() follows some statements. It returns true if
  // every path through them reaches a `return`.
  template <class Follow>
  bool scoped(Follow&& follow) {
    const std::size_t outer = all_.size();
    const bool has_returned = follow();
    for (; all_.size() > outer; all_.pop_back()) {
      if (const auto start = all_.back().start)
        graph_.close_register(*start, final_value(all_.size() - 1));
    }
    return has_returned;
  }

  template <class Then, class Otherwise>
  bool branch(Signal test, Then&& then, Otherwise&& otherwise) {
    if (const auto known = test.constant()) return *known != 0 ? then() : otherwise();
    std::vector<Binding> other = all_;
    path_.emplace_back(test, true);
    const bool first_returns = then();
    std::swap(other, all_);
    path_.back().second = false;
    const bool second_returns = otherwise();
    path_.pop_back();
    for (std::size_t i = 0; i < all_.size() && !first_returns; ++i)
      all_[i].value = second_returns ? other[i].value : select(test, other[i].value, all_[i].value);
    return first_returns && second_returns;
  }

  // Follows a function's body, and returns the function's value.
  template <class Follow>
  Signal call(Follow&& follow) {
    auto outer = std::pair(std::exchange(path_, {}), std::exchange(returns_, {}));
    scoped(follow);
    Signal result = graph_.constant(0);
    for (auto each = returns_.rbegin(); each != returns_.rend(); ++each)
      result = select(each->test, each->value, result);
    for (std::size_t i = 0; i < all_.size(); ++i) all_[i].value = final_value(i);
    std::tie(path_, returns_) = std::move(outer);
    return result;
  }

  void give(Signal value) {
    Signal test = graph_.constant(1);
    for (const auto& [each, holds] : path_) test = test * (holds ? is_true(each) : is_zero(each));
    returns_.push_back({test, value, all_});
  }

  std::size_t size() const { return all_.size(); }

 private:
  struct Binding {
    int variable;
    Signal value;
    std::optional<Signal> start;  // a register's value at the start of the frame
  };
  struct Return {
    Signal test, value;
    std::vector<Binding> bindings;
  };

  // Returns a binding's value at the end of the function. Assignments that an earlier `return` has
  // skipped do not count.
  Signal final_value(std::size_t place) const {
    const auto& [variable, last, start] = all_[place];
    Signal value = last;
    for (auto each = returns_.rbegin(); each != returns_.rend(); ++each) {
      if (place >= each->bindings.size()) continue;
      const Binding& then = each->bindings[place];
      if (then.variable == variable && (!start || start->is(then.start.value_or(last))))
        value = select(each->test, then.value, value);
    }
    return value;
  }

  Graph& graph_;
  std::vector<Binding> all_;                   // the innermost last
  std::vector<std::pair<Signal, bool>> path_;  // the enclosing tests, each with its outcome
  std::vector<Return> returns_;                // of the function that is being followed
};

}  // namespace orrery::sound::detail
