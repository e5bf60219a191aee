// Puts a graph's operations in an order in which they can be run.
//
// Most operations run for all the frames at once. The operations of a feedback loop have to run one
// frame at a time. But a loop that passes through a delay can run as many frames as that delay is
// long: it reads the delay line first, and writes it last.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "orrery/sound/compiler/feedback.h"
#include "orrery/sound/compiler/graph.h"

namespace orrery::sound::detail {

// At this stage, an operation's `in` and `out` are the numbers of nodes, and not yet of wires. An
// `out` of -1 means that there is no output.
class Schedule {
 public:
  static Code of(Graph& graph) {
    Schedule schedule(graph);
    schedule.keep_envelopes_of_level();
    std::vector<int> roots = graph.outputs;
    roots.insert(roots.end(), graph.envelopes.begin(), graph.envelopes.end());
    roots.insert(roots.end(), graph.registers.begin(), graph.registers.end());
    schedule.fuse_products(roots);
    for (const Component& each : schedule.components(roots, [](int, int) { return true; }))
      each.is_loop ? schedule.add_feedback(each.nodes) : schedule.add(each.nodes[0]);
    Code& code = schedule.code_;
    code.outputs = graph.outputs;
    for (const int node : graph.registers) code.registers.push_back(schedule.slots_[node]);
    return std::move(code);
  }

 private:
  static constexpr int shortest_delay_in_loop = 2;  // frames; the cubic interpolation needs two

  explicit Schedule(Graph& graph)
      : graph_(graph), nodes_(graph.nodes), slots_(nodes_.size()), lines_(nodes_.size()) {}

  // `counts(node, which operand)` says whether to follow that edge.
  template <class Test>
  std::vector<Component> components(const std::vector<int>& roots, Test counts) const {
    // The oldest operand is followed first. A long sum is then added up term by term, and its terms
    // need not all be kept at once.
    const auto edges = [&](int node, const auto& visit) {
      std::array<int, max_operands> operands{};
      auto end = operands.begin();
      for (int i = 0; i < facts_of(nodes_[node].opcode).operands; ++i) {
        if (counts(node, i)) *end++ = nodes_[node].in[i];
      }
      for (auto next = operands.begin(); next != end; ++next) {
        std::iter_swap(next, std::min_element(next, end));
        visit(*next);
      }
    };
    return FeedbackSearch(nodes_.size(), edges).from(roots);
  }

  // Keeps only the envelopes that affect the output's level. An envelope that moves only a pitch or
  // a filter must not keep a note alive.
  void keep_envelopes_of_level() {
    const auto carries_level = [&](int node, int operand) {
      switch (nodes_[node].opcode) {
        case Opcode::phase:
        case Opcode::tone:
        case Opcode::sine:
        case Opcode::saw:
        case Opcode::triangle:
        case Opcode::prewarp:
        case Opcode::decay:
        case Opcode::adsr: return false;
        case Opcode::lowpass:
        case Opcode::bandpass:
        case Opcode::highpass:
        case Opcode::smooth:
        case Opcode::delay: return operand == 0;
        default: return true;
      }
    };
    std::vector<bool> is_reached(nodes_.size());
    for (const Component& each : components(graph_.outputs, carries_level)) {
      for (const int node : each.nodes) is_reached[node] = true;
    }
    std::vector<int>& all = graph_.envelopes;
    all.erase(std::remove_if(all.begin(), all.end(), [&](int node) { return !is_reached[node]; }),
              all.end());
  }

  // Merges a product into the sum that is its only user. The product is still rounded separately.
  void fuse_products(const std::vector<int>& roots) {
    std::vector<int> uses(nodes_.size());
    for (const int root : roots) ++uses[root];
    for (const Node& node : nodes_) {
      for (int i = 0; i < facts_of(node.opcode).operands; ++i) ++uses[node.in[i]];
    }
    for (Node& node : nodes_) {
      const auto is_lone_product = [&](int side) {
        return nodes_[node.in[side]].opcode == Opcode::multiply && uses[node.in[side]] == 1;
      };
      if (node.opcode == Opcode::add && is_lone_product(0) &&
          (!is_lone_product(1) || node.in[0] > node.in[1]))
        std::swap(node.in[0], node.in[1]);
      if ((node.opcode != Opcode::add && node.opcode != Opcode::subtract) || !is_lone_product(1))
        continue;
      const Node& product = nodes_[node.in[1]];
      node = {node.opcode == Opcode::add ? Opcode::multiply_add : Opcode::multiply_subtract,
              {product.in[0], product.in[1], node.in[0]}};
      // y + k (x - y) is the usual way to write a one-pole filter, or a crossfade.
      for (int side = 0; side < 2 && node.opcode == Opcode::multiply_add; ++side) {
        const Node& gap = nodes_[node.in[side]];
        if (gap.opcode == Opcode::subtract && gap.in[1] == node.in[2] && uses[node.in[side]] == 1)
          node = {Opcode::mix, {gap.in[0], node.in[1 - side], node.in[2]}};
      }
    }
  }

  void add_feedback(const std::vector<int>& members) {
    const auto is_member = [&](int node) {
      return std::binary_search(members.begin(), members.end(), node);
    };
    const auto closes_loop = [&](int node) {
      return nodes_[node].opcode == Opcode::delay && is_member(nodes_[node].in[0]);
    };
    if (std::none_of(members.begin(), members.end(), closes_loop)) return add_loop(members);
    // A delay whose time comes from the loop itself may turn out to be short at any frame.
    const bool sets_own_time = std::any_of(members.begin(), members.end(), [&](int node) {
      return closes_loop(node) && is_member(nodes_[node].in[1]);
    });
    enclose(sets_own_time ? Opcode::loop : Opcode::loop_through_lines, [&] {
      for (const int node : members) lines_[node].is_in_loop = closes_loop(node);
      const auto counts = [&](int node, int operand) {
        return is_member(nodes_[node].in[operand]) && !(operand == 0 && closes_loop(node));
      };
      for (const Component& each : components(members, counts))
        each.is_loop ? add_loop(each.nodes) : add(each.nodes[0]);
      for (const int node : members) {
        if (closes_loop(node)) add_writing(node);
      }
    });
  }

  // Only a register can depend on a later node, so the members can run in the order of their
  // creation. Most registers are direct, which means that they need no copying in each frame: the
  // loop reads the previous frame of the signal that they remember. The `recall`s of the direct
  // registers come first, and their `remember`s come last, in the same order.
  void add_loop(const std::vector<int>& members) {
    const std::vector<int> direct = direct_registers(members);
    const auto is_direct = [&](int node) {
      return std::count(direct.begin(), direct.end(), node) > 0;
    };
    const std::size_t start = code_.operations.size();
    enclose(Opcode::loop, [&] {
      for (const int node : direct) add_as(Opcode::recall, node);
      for (const int node : members) {
        if (!is_direct(node))
          nodes_[node].opcode == Opcode::previous ? add_as(Opcode::recall, node) : add(node);
      }
      for (const int node : members) {
        if (nodes_[node].opcode == Opcode::previous && !is_direct(node))
          add_remembering(nodes_[node].in[1], slots_[node]);
      }
      for (const int node : direct) add_remembering(nodes_[node].in[1], slots_[node]);
    });
    code_.operations[start].part = narrow(static_cast<int>(direct.size()));
  }

  // A register can be direct if its initial value comes from outside the loop, and if it remembers
  // a signal that the loop works out. Only one direct register can remember each signal.
  std::vector<int> direct_registers(const std::vector<int>& members) const {
    const auto is_member = [&](int node) {
      return std::binary_search(members.begin(), members.end(), node);
    };
    std::vector<int> direct;
    std::vector<bool> is_taken(nodes_.size());
    for (const int node : members) {
      const int initial = nodes_[node].in[0], next = nodes_[node].in[1];
      if (nodes_[node].opcode != Opcode::previous || is_member(initial) ||
          nodes_[next].opcode == Opcode::previous || is_taken[next])
        continue;
      is_taken[next] = true;
      direct.push_back(node);
    }
    return direct;
  }

  template <class Add>
  void enclose(Opcode loop, Add add_operations) {
    const std::size_t start = code_.operations.size();
    code_.operations.push_back({loop, -1});
    add_operations();
    code_.operations[start].index = static_cast<int>(code_.operations.size() - start - 1);
  }

  void add(int node) {
    const Node& its = nodes_[node];
    if (its.opcode == Opcode::constant) return;
    its.opcode == Opcode::delay ? add_delay(node) : add_as(its.opcode, node);
    if (its.opcode == Opcode::noise || its.opcode == Opcode::drawn)
      code_.streams.push_back({slots_[node], its.index, its.opcode == Opcode::drawn});
    if (std::count(graph_.envelopes.begin(), graph_.envelopes.end(), node) == 0) return;
    code_.envelopes.push_back(code_.slots);
    add_remembering(node, code_.slots++);
  }

  void add_as(Opcode opcode, int node) {
    const Node& its = nodes_[node];
    slots_[node] = code_.slots;
    code_.slots += facts_of(opcode).slots;
    Operation made{opcode, narrow(node), {}, narrow(slots_[node]), narrow(its.part), its.index};
    std::transform(its.in.begin(), its.in.end(), made.in.begin(), narrow);
    code_.operations.push_back(made);
  }

  void add_delay(int node) {
    Line& line = lines_[node];
    line.index = static_cast<int>(code_.longest_ms.size());
    code_.longest_ms.push_back(nodes_[node].number);
    if (!line.is_in_loop) add_writing(node);
    code_.operations.push_back({Opcode::read_line,
                                narrow(node),
                                {narrow(nodes_[node].in[1])},
                                0,
                                narrow(line.is_in_loop ? shortest_delay_in_loop : 0),
                                line.index});
  }

  void add_writing(int delay) {
    code_.operations.push_back(
        {Opcode::write_line, -1, {narrow(nodes_[delay].in[0])}, 0, 0, lines_[delay].index});
  }

  void add_remembering(int node, int slot) {
    code_.operations.push_back({Opcode::remember, -1, {narrow(node)}, narrow(slot)});
  }

  static std::int16_t narrow(int number) { return static_cast<std::int16_t>(number); }

  struct Line {
    int index = 0;
    bool is_in_loop = false;
  };

  Graph& graph_;
  std::vector<Node>& nodes_;
  std::vector<int> slots_;   // by node
  std::vector<Line> lines_;  // by node
  Code code_;
};

}  // namespace orrery::sound::detail
