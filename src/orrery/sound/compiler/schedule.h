// Puts a graph's operations in an order in which they can be run.
//
// Most operations run for all the frames at once. The operations of a feedback loop have to run one
// frame at a time. But a loop that passes through a delay can run as many frames as that delay is
// long: it reads the delay line first, and writes it last.
#pragma once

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
    const auto edges = [&](int node, const auto& visit) {
      for (int i = 0; i < facts_of(nodes_[node].opcode).operands; ++i) {
        if (counts(node, i)) visit(nodes_[node].in[i]);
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

  // Only a register can depend on a later node, so the members can run in the order of
  // their creation.
  void add_loop(const std::vector<int>& members) {
    enclose(Opcode::loop, [&] {
      for (const int node : members)
        nodes_[node].opcode == Opcode::previous ? add_as(Opcode::recall, node) : add(node);
      for (const int node : members) {
        if (nodes_[node].opcode == Opcode::previous)
          add_remembering(nodes_[node].in[1], slots_[node]);
      }
    });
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
