// Assigns a wire (a buffer) to each signal of a schedule. A wire is reused once nothing needs its
// signal, so that the wires stay in the processor's L1 cache.
#pragma once

#include <vector>

#include "orrery/sound/compiler/graph.h"

namespace orrery::sound::detail {

constexpr bool starts_loop(Opcode opcode) {
  return opcode == Opcode::loop || opcode == Opcode::loop_through_lines;
}

// Returns, by node, the last operation that uses it. A signal in a loop is used until
// the loop's end.
inline std::vector<int> last_uses(const Code& code, std::size_t nodes) {
  std::vector<int> last(nodes, -1);
  const auto count = static_cast<int>(code.operations.size());
  for (int at = 0, end_of_loop = 0; at < count; ++at) {
    const Operation& each = code.operations[at];
    if (starts_loop(each.opcode)) end_of_loop = std::max(end_of_loop, at + each.index);
    for (int i = 0; i < facts_of(each.opcode).operands; ++i)
      last[each.in[i]] = std::max(at, end_of_loop);
    if (each.out >= 0) last[each.out] = std::max(at, end_of_loop);
  }
  for (const int output : code.outputs) last[output] = count;
  // A direct register is read from the wire of the signal that it remembers.
  for (auto loop = code.operations.begin(); loop != code.operations.end(); ++loop) {
    if (loop->opcode != Opcode::loop) continue;
    const auto recalls = loop + 1, remembers = recalls + (loop->index - loop->part);
    for (int i = 0; i < loop->part; ++i) {
      int& remembered = last[remembers[i].in[0]];
      remembered = std::max(remembered, last[recalls[i].out]);
    }
  }
  return last;
}

inline void assign_wires(Code& code, const std::vector<Node>& nodes) {
  const std::vector<int> last = last_uses(code, nodes.size());
  std::vector<std::int16_t> wires(nodes.size());
  // A steady setting fills only eight elements of its wire. Settings get wires of their own, so
  // that the moving signals reuse fewer wires, which stay in the cache.
  std::vector<std::int16_t> free_for_settings, free_for_others;
  const auto free_for = [&](int node) -> std::vector<std::int16_t>& {
    return nodes[node].is_setting ? free_for_settings : free_for_others;
  };
  std::int16_t count = 0;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    if (nodes[node].opcode != Opcode::constant || last[node] < 0) continue;
    wires[node] = count++;
    code.constants.insert(code.constants.end(), group_size, nodes[node].number);
  }
  // For each operation, a linked list of the nodes whose last use is that operation.
  std::vector<int> first_ending(code.operations.size() + 1, -1), next_ending(nodes.size());
  for (std::size_t at = 0; at < code.operations.size(); ++at) {
    Operation& each = code.operations[at];
    if (const int node = each.out; node >= 0) {
      std::vector<std::int16_t>& free = free_for(node);
      if (free.empty()) free.push_back(count++);
      each.out = wires[node] = free.back();
      free.pop_back();
      next_ending[node] = std::exchange(first_ending[last[node]], node);
    }
    for (int i = 0; i < facts_of(each.opcode).operands; ++i) each.in[i] = wires[each.in[i]];
    for (int node = first_ending[at]; node >= 0; node = next_ending[node])
      free_for(node).push_back(wires[node]);
  }
  if (count > max_wires) refuse("it needs too many signals at once (at most ", max_wires, ")");
  for (int& output : code.outputs) output = wires[output];
}

}  // namespace orrery::sound::detail
