// Traces the paths through a timed program from one wait to the waits that can follow it, with the
// tests along each path.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "orrery/language/program/wording.h"

namespace orrery::fsmd::detail {

// A step of a function or a voice.
struct Site {
  const Routine* routine;
  int step;

  const State& state() const { return routine->steps[step]; }
  bool is(Action::Kind kind) const {
    return state().actions.size() == 1 && state().actions[0].kind == kind;
  }
  // Returns the wait's state number, which counts from 1. Returns 0 if this step is not a wait.
  int wait() const { return is(Action::Kind::wait) ? state().actions[0].name : 0; }
};

// A call to a function that may wait. waiting_calls() lists these in the order in which a step
// makes them.
struct WaitingCall {
  const Expression* call;
  const Expression* condition;  // the test of the innermost `? :` or `if` round the call, or null
  bool if_it_holds;
};

inline void find_waiting_calls(const Program& program, const Expression& value, WaitingCall guard,
                               std::vector<WaitingCall>& found) {
  for (std::size_t i = 0; i < value.operands.size(); ++i) {
    const bool is_chosen = value.op == Op::conditional && i > 0;
    find_waiting_calls(program, value.operands[i],
                       is_chosen ? WaitingCall{nullptr, value.operands.data(), i == 1} : guard,
                       found);
  }
  guard.call = &value;
  if (value.op == Op::call && program.functions[value.name].waits) found.push_back(guard);
}

inline void find_waiting_calls(const Program& program, const std::vector<Action>& actions,
                               WaitingCall guard, std::vector<WaitingCall>& found) {
  for (const Action& action : actions) {
    find_waiting_calls(program, action.position, guard, found);
    find_waiting_calls(program, action.value, guard, found);
    find_waiting_calls(program, action.body, {nullptr, &action.value, true}, found);
    find_waiting_calls(program, action.otherwise, {nullptr, &action.value, false}, found);
  }
}

inline std::vector<WaitingCall> waiting_calls(const Program& program, const State& step) {
  std::vector<WaitingCall> found;
  if (program.functions.empty()) return found;
  find_waiting_calls(program, step.actions, {}, found);
  if (const auto& test = step.transitions[0].condition)
    find_waiting_calls(program, *test, {}, found);
  return found;
}

// A flowchart of all that can happen from one moment up to the next wait or halt.
class WaitFlow {
 public:
  static constexpr int nowhere = -1;

  // A node with a `stop` ends the flow at a wait or a halt. Any other node leads to `yes`. A node
  // that also has a `no` is a test.
  struct Node {
    std::optional<int> stop{};  // a wait's state, or StateRegister::halted
    int yes = nowhere, no = nowhere;
    // The condition of a test. If it is null, the test is whether the function was called from
    // `line`.
    const Expression* test = nullptr;
    int line = 0;
  };
  struct Call {
    Site site;
    int index;  // among the step's waiting calls
  };
  using Callers = std::map<const Routine*, std::vector<Call>>;

  std::vector<Node> nodes;  // the flow begins at the first

  // Builds the flow that begins just after the step `after`. If that step is in a function, its
  // caller is unknown, so the flow may return to any of the function's `callers`.
  WaitFlow(const Program& program, const Callers& callers, Site after)
      : program_(program), callers_(callers) {
    node_at({after, after_the_step, unknown_caller});
    for (std::size_t next = 0; next < nodes.size(); ++next) {
      const Node made = describe(points_[next]);
      nodes[next] = made;
    }
  }

 private:
  static constexpr int unknown_caller = -1, after_the_step = -1, returning = -2;
  static constexpr std::size_t max_frames = 64;

  struct Point {
    Site site;
    // How far the step has got: twice the number of its waiting calls that are done or skipped,
    // plus 1 between a call's test and the call itself. `after_the_step` means that the step is
    // finished. From `returning` down, the function is returning, and `returning - progress` is the
    // number of possible callers that have been tested.
    int progress;
    int frame;
  };
  struct Frame {
    Call call;
    int outer;
  };

  int node_at(const Point& point) {
    const auto [found, is_new] = numbers_.try_emplace(
        {point.site.routine, point.site.step, point.progress, point.frame}, nodes.size());
    if (is_new) nodes.emplace_back(), points_.push_back(point);
    return found->second;
  }

  int node_at_step(const Point& from, int step) {
    const int last = static_cast<int>(from.site.routine->steps.size());
    return node_at(
        {{from.site.routine, step == StateRegister::halted ? last : step}, 0, from.frame});
  }

  static Node leading_to(int next) { return {std::nullopt, next}; }

  Node describe(const Point point) {
    const Site& site = point.site;
    const int last = static_cast<int>(site.routine->steps.size()) - 1;
    if (site.step > last) return {StateRegister::halted};
    if (point.progress <= returning) return go_back(point);
    if (point.progress != after_the_step) {
      const std::vector<WaitingCall> calls = waiting_calls(program_, site.state());
      if (point.progress / 2 < static_cast<int>(calls.size()))
        return make_call(point, calls[point.progress / 2]);
      if (site.wait() != 0) return {site.wait()};
    }
    if (site.step < last && !site.is(Action::Kind::give)) return go_on(point);
    if (callers_.count(site.routine) != 0) return go_back({site, returning, point.frame});
    return leading_to(node_at_step(
        point, site.routine->name.empty() || site.routine->is_handler ? StateRegister::halted : 0));
  }

  Node make_call(const Point& point, const WaitingCall& call) {
    if (call.condition != nullptr && point.progress % 2 == 0) {
      const int made = node_at({point.site, point.progress + 1, point.frame});
      const int skipped = node_at({point.site, point.progress + 2, point.frame});
      return {std::nullopt, call.if_it_holds ? made : skipped, call.if_it_holds ? skipped : made,
              call.condition};
    }
    const Routine* callee = &program_.functions[call.call->name];
    bool recurses = callee == point.site.routine;
    for (int frame = point.frame; frame != unknown_caller; frame = frames_[frame].outer)
      recurses = recurses || frames_[frame].call.site.routine == callee;
    if (recurses || frames_.size() == max_frames)
      return leading_to(node_at({{callee, 0}, 0, unknown_caller}));
    frames_.push_back({{point.site, point.progress / 2}, point.frame});
    return leading_to(node_at({{callee, 0}, 0, static_cast<int>(frames_.size()) - 1}));
  }

  Node go_back(const Point& point) {
    const auto after = [&](const Call& call, int frame) {
      return node_at({call.site, 2 * call.index + 2, frame});
    };
    if (point.frame != unknown_caller)
      return leading_to(after(frames_[point.frame].call, frames_[point.frame].outer));
    const std::vector<Call>& all = callers_.at(point.site.routine);
    const auto asked = static_cast<std::size_t>(returning - point.progress);
    if (asked >= all.size()) return {};
    const int back = after(all[asked], unknown_caller);
    if (asked + 1 == all.size()) return leading_to(back);
    return {std::nullopt, back,
            node_at({{point.site.routine, 0}, point.progress - 1, unknown_caller}), nullptr,
            all[asked].site.state().origin.line};
  }

  Node go_on(const Point& point) {
    const State& step = point.site.state();
    const std::vector<Transition>& ways = step.transitions;
    if (const std::optional<bool> counts = counts_at_all(point)) {
      const State& test = point.site.routine->steps[ways[0].target];
      return leading_to(node_at_step(point, test.transitions[*counts ? 0 : 1].target));
    }
    const std::optional<Expression>& test = ways[0].condition;
    if (!test) return leading_to(node_at_step(point, ways[0].target));
    if (const auto known = value_of(*test, point))
      return leading_to(node_at_step(point, ways[*known != 0 ? 0 : 1].target));
    const int yes = node_at_step(point, ways[0].target);
    return {std::nullopt, yes, node_at_step(point, ways[1].target), &*test};
  }

  // If this step sets up a `for` or a `repeat` whose range is known, returns whether the loop runs
  // at least once. Such a step is recognised by its three definitions: the counter, its last value
  // and its increment.
  std::optional<bool> counts_at_all(const Point& point) const {
    const std::vector<Action>& all = point.site.state().actions;
    if (!starts_counting(point.site.state())) return std::nullopt;
    const auto first = value_of(all[0].value, point), last = value_of(all[1].value, point),
               step = value_of(all[2].value, point);
    if (!first || !last || !step) return std::nullopt;
    return (*last - *first) * *step >= 0;
  }

  // Returns an expression's value if it is known without running the program. That is so for a
  // constant, and for a function's parameter that was passed a known value and is never assigned.
  std::optional<double> value_of(const Expression& value, const Point& point) const {
    if (value.op == Op::constant) return value.number;
    if (value.op != Op::variable || point.frame == unknown_caller) return std::nullopt;
    const Variable& variable = program_.variables[value.name];
    const Routine& function = *point.site.routine;
    const auto assigns = [&](const State& step) {
      return step.any_action([&](const Action& action) {
        return action.kind == Action::Kind::assign && action.name == value.name;
      });
    };
    if (variable.kind != Variable::Kind::local || variable.slot >= function.parameters ||
        std::any_of(function.steps.begin(), function.steps.end(), assigns))
      return std::nullopt;
    const auto& [call, outer] = frames_[point.frame];
    const Expression& made = *waiting_calls(program_, call.site.state())[call.index].call;
    return value_of(made.operands[variable.slot], {call.site, 0, outer});
  }

  const Program& program_;
  const Callers& callers_;
  std::vector<Point> points_;  // by node
  std::vector<Frame> frames_;
  std::map<std::tuple<const Routine*, int, int, int>, int> numbers_;
};

}  // namespace orrery::fsmd::detail
