// Estimates the worst-case processor time of a sound's code.
#pragma once

#include <vector>

#include "orrery/sound/compiler/graph.h"

namespace orrery::sound::detail {

// A signal is steady if it keeps one value through a whole pass, and so is computed only once.
inline bool is_always_steady(const Operation& operation, const std::vector<bool>& is_steady,
                             bool arguments_glide) {
  const Opcode opcode = operation.opcode;
  if (opcode == Opcode::source) {
    const auto source = static_cast<Source>(operation.index);
    return source == Source::rate || source == Source::first_control ||
           source == Source::table_size || (source == Source::argument && !arguments_glide);
  }
  if (opcode == Opcode::drawn || opcode == Opcode::first_value) return true;
  return is_stateless(opcode) &&
         std::all_of(operation.in.begin(), operation.in.begin() + facts_of(opcode).operands,
                     [&](int node) { return is_steady[node]; });
}

// True if every delay in the loop is a constant of 3 ms or more. Such a loop never has to run
// frame by frame.
inline bool takes_many_frames(const Operation* loop, const std::vector<Node>& nodes) {
  return std::all_of(loop + 1, loop + 1 + loop->index, [&](const Operation& each) {
    if (each.opcode != Opcode::read_line) return true;
    const Node& frames = nodes[each.in[0]];
    const Node& ms = nodes[frames.in[0]];
    return frames.opcode == Opcode::multiply && ms.opcode == Opcode::constant &&
           std::min(ms.number, nodes[each.out].number) >= 3;
  });
}

inline Cost cost_of(const Code& code, const std::vector<Node>& nodes, bool arguments_glide) {
  constexpr double cycles_to_begin = 30, steady_line_share = 0.15;
  std::vector<bool> is_steady(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) is_steady[i] = nodes[i].opcode == Opcode::constant;
  Cost cost{0, 0, 4.0 * code.slots};
  int left_of_loop = 0;
  for (const Operation& each : code.operations) {
    const OpcodeFacts& facts = facts_of(each.opcode);
    cost.pass += cycles_to_begin + facts.group_cost;
    if (left_of_loop > 0) {
      --left_of_loop;
      cost.group += facts.loop_cost + facts.group_cost;
      cost.single += facts.loop_cost;
    } else if (each.opcode == Opcode::loop ||
               (each.opcode == Opcode::loop_through_lines && !takes_many_frames(&each, nodes))) {
      left_of_loop = each.index;
    } else if (is_always_steady(each, is_steady, arguments_glide)) {
      is_steady[each.out] = true;
    } else {
      const bool is_fixed_line = each.opcode == Opcode::read_line && is_steady[each.in[0]];
      cost.group += facts.group_cost * (is_fixed_line ? steady_line_share : 1);
      cost.single += facts.single_cost * (is_fixed_line ? steady_line_share : 1);
    }
  }
  return cost;
}

}  // namespace orrery::sound::detail
