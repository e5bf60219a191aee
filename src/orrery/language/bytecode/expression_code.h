// Writes the instructions of an expression. Its parts are worked out from left to right.
#pragma once

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "orrery/error.h"
#include "orrery/language/bytecode/fusion.h"
#include "orrery/language/bytecode/instruction.h"

namespace orrery::fsmd::detail {

class ExpressionCoder {
 protected:
  ExpressionCoder(const Program& compiled, Compiled& code) : program(compiled), out(code) {}

  const Program& program;
  Compiled& out;
  std::vector<double> constants;  // at the places -1, -2... until the frame's size is known
  int zero = constant(0);
  int unread = constant(0);  // the target of an instruction that has no result
  int frame_used = 0;
  int frame_size = 0;
  bool in_routine = false;
  int line = 0;
  int stored_position = 0;  // of the entry that is being assigned

  int here() const { return static_cast<int>(out.instructions.size()); }

  int add(const Instruction& instruction) {
    out.instructions.push_back(instruction);
    out.lines.push_back(line);
    return instruction.target;
  }

  int constant(double value) {
    constants.push_back(value);
    return -static_cast<int>(constants.size());
  }

  int working_places(int count = 1) {
    frame_size = std::max(frame_size, frame_used += count);
    return out.frame + frame_used - count;
  }

  int place_of_variable(int index) const {
    const Variable& variable = program.variables[index];
    return in_routine && variable.kind == Variable::Kind::local ? out.frame + variable.slot : index;
  }

  int place_of(const Expression& value) {
    switch (value.op) {
      case Op::variable: return place_of_variable(value.name);
      case Op::constant: return constant(value.number);
      case Op::sample_rate: return out.sample_rate;
      default: return compute(value, working_places());
    }
  }

  // A place that keeps the value even if `later` calls a function that assigns the variable.
  int place_before(const Expression& value, const Expression& later) {
    return value.op == Op::variable && calls(later) ? compute(value, working_places())
                                                    : place_of(value);
  }

  bool calls(const Expression& value) const {
    return !program.functions.empty() &&
           value.any([](const Expression& part) { return part.op == Op::call; });
  }

  // Side by side.
  int places_of(const std::vector<Expression>& values) {
    const auto is_constant = [](const Expression& value) { return value.op == Op::constant; };
    if (!values.empty() && std::all_of(values.begin(), values.end(), is_constant)) {
      const int first = -1 - static_cast<int>(constants.size());
      for (const Expression& value : values) constant(value.number);
      return first;
    }
    const int first = working_places(static_cast<int>(values.size()));
    int place = first;
    for (const Expression& value : values) compute(value, place++);
    return first;
  }

  // Only the last instruction writes the target.
  int compute(const Expression& value, int target) {
    const int used = frame_used;
    add_instructions(value, target);
    frame_used = used;
    return target;
  }

  // The same, but its working places stay in use.
  int add_instructions(const Expression& value, int target) {
    const std::vector<Expression>& parts = value.operands;
    switch (value.op) {
      case Op::variable:
      case Op::constant:
      case Op::sample_rate: return add({Op::copy, target, place_of(value)});
      case Op::now: return add({Op::now, target, out.now});
      case Op::table_read: return add(read(value, target, place_of(parts[0])));
      case Op::stored_entry: return add(read(value, target, stored_position));
      case Op::table_size: return add(size(read(value, target, zero), target));
      case Op::pick:
      case Op::choose:
      case Op::degree: return look_up(value, target);
      case Op::conditional: return conditional(parts, target);
      case Op::call: {
        const int saved = values_to_save(frame_used);
        return add({Op::call, target, zero, value.name, places_of(parts),
                    static_cast<int>(parts.size()), saved});
      }
      default: break;
    }
    if (const auto fusion = fuse(value); fusion && !calls(value))
      return add_fused(*fusion, value, target);
    if (value.op == Op::bit_and || value.op == Op::bit_or || value.op == Op::bit_xor) {
      const Shifted left = as_shifted(parts[0]), right = as_shifted(parts[1]);
      const int first = place_before(*left.value, value);
      return add({value.op, target, first, place_of(*right.value), left.places, right.places});
    }
    std::array<int, 3> places{zero, zero, zero};
    for (std::size_t i = 0; i < parts.size(); ++i) places[i] = place_before(parts[i], value);
    if ((value.op == Op::add || value.op == Op::multiply) && places[1] == last_target())
      std::swap(places[0], places[1]);
    return add({value.op, target, places[0], places[1], places[2]});
  }

  // Leaves the outcomes and the two places to compare in a Block.
  Block comparison(const Expression& condition) {
    const int outcomes = outcomes_of(condition.op);
    if (outcomes == 0) return {0, 0, place_of(condition), zero, outcomes_of(Op::unequal)};
    const int left = place_before(condition.operands[0], condition.operands[1]);
    return {0, 0, left, place_of(condition.operands[1]), outcomes};
  }

  // These give the instruction, to be told later where it leads.
  int jump_unless(const Block& test) {
    add({Op::jump_unless, unread, test.a, test.b, 0, test.outcomes});
    return here() - 1;
  }
  int jump() {
    add({Op::jump, unread, zero});
    return here() - 1;
  }
  void land(int jump) { out.instructions[jump].c = here(); }

  int values_to_save(int used) {
    constexpr int most = 320;
    if (used > most)
      refuse("line ", line, ": too many values are held over a call (at most ", most, ")");
    out.most_saved = std::max(out.most_saved, used);
    return used;
  }

  Instruction table_write(int table, int position, int value) const {
    if (const OwnTable* own = program.own_table(table))
      return {Op::put, unread, position, out.tables[table], own->size, value};
    return {Op::table_write, unread, position, table, 0, value};
  }

 private:
  static int outcomes_of(Op op) {
    switch (op) {
      case Op::equal: return Block::same;
      case Op::unequal: return Block::below | Block::above;
      case Op::less: return Block::below;
      case Op::at_most: return Block::below | Block::same;
      case Op::greater: return Block::above;
      case Op::at_least: return Block::above | Block::same;
      default: return 0;
    }
  }

  // Of a list, or of the table that the expression names.
  Instruction read(const Expression& table, int target, int position) {
    if (table.op == Op::list)
      return {Op::fetch, target, position, places_of(table.operands),
              static_cast<int>(table.operands.size())};
    if (const OwnTable* own = program.own_table(table.name))
      return {Op::fetch, target, position, out.tables[table.name], own->size};
    return {Op::table_read, target, position, table.name};
  }

  Instruction size(const Instruction& reading, int target) {
    if (reading.op == Op::fetch) return {Op::copy, target, constant(reading.c)};
    return {Op::table_size, target, zero, reading.b};
  }

  int look_up(const Expression& value, int target) {
    Instruction reading = read(value.operands[0], target, zero);
    if (value.op == Op::pick) {
      reading.a = place_of(value.operands[1]);
      return add(reading);
    }
    const int count = add(size(reading, working_places()));
    if (value.op == Op::choose) {
      reading.a = add({Op::random_below, working_places(), count});
      return add(reading);
    }
    reading.a = add({Op::truncate, working_places(), place_of(value.operands[1]), zero});
    reading.target = working_places();
    add(reading);
    const int turns = add({Op::divide, count, reading.a, count});
    add({Op::floor, turns, turns, zero});
    return add({Op::sum_of_products, target, turns, constant(12), reading.target, constant(1)});
  }

  int conditional(const std::vector<Expression>& parts, int target) {
    const int fails = jump_unless(comparison(parts[0]));
    compute(parts[1], target);
    const int done = jump();
    land(fails);
    compute(parts[2], target);
    land(done);
    return target;
  }

  // The interpreter has its value at hand, for the next instruction's first operand.
  int last_target() const {
    return out.instructions.empty() ? zero : out.instructions.back().target;
  }

  void place_factors(const Fusion& fusion, const Expression& part, std::array<int, 8>& places) {
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (fusion.factors[i].part != &part) continue;
      places[i] = place_of(part);
      return;
    }
    for (const Expression& inner : part.operands) place_factors(fusion, inner, places);
  }

  int add_fused(const Fusion& fusion, const Expression& value, int target) {
    std::array<int, 8> at{};
    for (std::size_t i = 0; i < at.size(); ++i) {
      const Factor& factor = fusion.factors[i];
      at[i] = factor.constant == 0 ? zero : constant(factor.constant);
    }
    place_factors(fusion, value, at);
    const int fresh = last_target();
    if (fusion.op == Op::sum_of_products && (at[2] == fresh || at[3] == fresh))
      std::swap_ranges(at.begin(), at.begin() + 2, at.begin() + 2);
    if (at[1] == fresh) std::swap(at[0], at[1]);
    return add({fusion.op, target, at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7]});
  }
};

}  // namespace orrery::fsmd::detail
