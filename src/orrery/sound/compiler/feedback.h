// Finds the feedback loops of a graph, as its strongly connected components (Tarjan's method).
#pragma once

#include <algorithm>
#include <vector>

namespace orrery::sound::detail {

struct Component {
  std::vector<int> nodes;  // in the order in which they were made
  bool is_loop;
};

// `for_each_operand(node, visit)` calls visit() with each operand of `node`.
template <class Edges>
class FeedbackSearch {
 public:
  FeedbackSearch(std::size_t nodes, Edges for_each_operand)
      : for_each_operand_(for_each_operand), reached_(nodes), lowest_(nodes) {}

  // Returns the components that the roots depend on. Each comes after the components that it needs.
  std::vector<Component> from(const std::vector<int>& roots) && {
    for (const int root : roots) {
      if (reached_[root] == 0) visit(root);
    }
    return std::move(found_);
  }

 private:
  static constexpr int done = 1 << 30;

  void visit(int node) {
    lowest_[node] = reached_[node] = ++count_;
    const std::size_t start = open_.size();
    open_.push_back(node);
    bool needs_itself = false;
    for_each_operand_(node, [&](int operand) {
      if (reached_[operand] == 0) visit(operand);
      lowest_[node] = std::min(lowest_[node], lowest_[operand]);
      needs_itself = needs_itself || operand == node;
    });
    if (lowest_[node] != reached_[node]) return;
    std::vector<int> members(open_.begin() + static_cast<std::ptrdiff_t>(start), open_.end());
    open_.resize(start);
    std::sort(members.begin(), members.end());
    for (const int member : members) lowest_[member] = done;
    const bool is_loop = needs_itself || members.size() > 1;
    found_.push_back({std::move(members), is_loop});
  }

  Edges for_each_operand_;
  std::vector<int> reached_, lowest_;  // by node: Tarjan's index and low-link
  std::vector<int> open_;
  std::vector<Component> found_;
  int count_ = 0;
};

}  // namespace orrery::sound::detail
