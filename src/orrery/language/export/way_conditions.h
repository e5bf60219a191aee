// Works out the condition under which a WaitFlow reaches each of its stops. A stop is a wait or a
// halt. A condition names only the tests that affect whether the stop is reached.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "orrery/language/export/wait_flow.h"

namespace orrery::fsmd::detail {

class WayConditions {
 public:
  WayConditions(const Program& program, const WaitFlow& flow)
      : program_(program), nodes_(flow.nodes) {}

  // Lists the stops that the flow can reach, each once. Stops that are reached when a test holds
  // come before those that are reached when it fails.
  std::vector<int> stops() const {
    std::vector<int> found;
    std::vector<bool> seen(nodes_.size());
    for (std::vector<int> open{0}; !open.empty();) {
      const int at = open.back();
      open.pop_back();
      if (at == WaitFlow::nowhere || seen[at]) continue;
      seen[at] = true;
      const WaitFlow::Node& node = nodes_[at];
      if (node.stop && std::count(found.begin(), found.end(), *node.stop) == 0)
        found.push_back(*node.stop);
      open.insert(open.end(), {node.no, node.yes});
    }
    return found;
  }

  // Returns the condition for reaching `stop` as text, or "..." if it is too long to read.
  std::string condition_of(int stop) {
    find_deciders(stop);
    is_open_.assign(nodes_.size(), false);
    tests_left_ = max_tests;
    const Formula formula = formula_from(0);
    const bool is_readable = tests_left_ >= 0 && formula.text.size() <= max_characters;
    return is_readable && !formula.text.empty() ? formula.text : "...";
  }

 private:
  static constexpr int max_tests = 200;
  static constexpr std::size_t max_characters = 160;
  // A node's decider is the next test that affects whether the stop is reached. These values stand
  // in where there is no such test: the path leads nowhere, to the stop, or to another stop.
  static constexpr int no_way = WaitFlow::nowhere, arrives = -2, misses = -3;

  struct Formula {
    enum class Kind { never, always, term, alternatives };
    Kind kind;
    std::string text{};

    std::string as_term() const { return kind == Kind::alternatives ? "(" + text + ")" : text; }
  };

  // Finds each node's decider for this stop. A test matters only if its two branches lead to
  // different deciders. A branch that leads back to the test does not count, so a loop with no wait
  // in it is passed over.
  void find_deciders(int stop) {
    deciders_.resize(nodes_.size());
    for (int at = 0; at < static_cast<int>(nodes_.size()); ++at)
      deciders_[at] = !nodes_[at].stop ? at : nodes_[at].stop == stop ? arrives : misses;
    for (bool has_changed = true; has_changed;) {
      has_changed = false;
      for (int at = static_cast<int>(nodes_.size()) - 1; at >= 0; --at) {
        if (deciders_[at] != at) continue;
        const auto way = [&](int next) {
          return decider_of(next) == at ? no_way : decider_of(next);
        };
        const int yes = way(nodes_[at].yes), no = way(nodes_[at].no);
        if (yes != no && yes != no_way && no != no_way) continue;
        deciders_[at] = yes == no_way ? no : yes;
        has_changed = true;
      }
    }
  }

  int decider_of(int node) const {
    while (node >= 0 && deciders_[node] != node) node = deciders_[node];
    return node;
  }

  Formula formula_from(int node) {
    using Kind = Formula::Kind;
    const int at = decider_of(node);
    if (at == arrives) return {Kind::always};
    if (at < 0 || is_open_[at] || --tests_left_ < 0) return {Kind::never};
    is_open_[at] = true;
    const Formula yes = formula_from(nodes_[at].yes), no = formula_from(nodes_[at].no);
    is_open_[at] = false;
    if (yes.kind == no.kind && yes.text == no.text) return yes;
    const auto way = [&](bool holds, const Formula& rest) {
      return test_text(nodes_[at], holds) +
             (rest.kind == Kind::always ? "" : " and " + rest.as_term());
    };
    if (no.kind == Kind::never) return {Kind::term, way(true, yes)};
    if (yes.kind == Kind::never) return {Kind::term, way(false, no)};
    if (yes.kind == Kind::always) return {Kind::alternatives, way(true, yes) + " or " + no.text};
    if (no.kind == Kind::always) return {Kind::alternatives, way(false, no) + " or " + yes.text};
    return {Kind::alternatives, way(true, yes) + " or " + way(false, no)};
  }

  std::string test_text(const WaitFlow::Node& node, bool holds) const {
    if (node.test == nullptr) return sentence(holds ? "" : "not ", "called from line ", node.line);
    constexpr std::pair<Op, Op> opposites[] = {
        {Op::equal, Op::unequal}, {Op::less, Op::at_least}, {Op::greater, Op::at_most}};
    Expression test = *node.test;
    for (const auto& [one, other] : opposites) {
      if (holds || (test.op != one && test.op != other)) continue;
      test.op = test.op == one ? other : one;
      holds = true;
    }
    if (!holds)
      test = test.op == Op::invert ? Expression(test.operands[0])
                                   : Expression{Op::invert, 0, 0, {test}};
    return to_text(test, program_, not_precedence - 1);
  }

  const Program& program_;
  const std::vector<WaitFlow::Node>& nodes_;
  std::vector<int> deciders_;  // by node
  std::vector<bool> is_open_;  // by node: true for the tests on the path being followed
  int tests_left_ = 0;
};

}  // namespace orrery::fsmd::detail
