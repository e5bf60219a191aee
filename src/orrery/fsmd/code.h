// A program as flat instructions over one array of values, so that a tick is quick.
#pragma once

#include <algorithm>
#include <vector>

#include "orrery/fsmd/program.h"

namespace orrery::fsmd {

// Computes memory[target] from memory[a] and memory[b], except:
//   table_read, table_size, table_write: b is the table, and a write stores memory[target]
//   emit: b is the tag
struct Instruction {
  Op op;
  int target = 0;
  int a = 0;
  int b = 0;
};

// Some instructions, then one comparison that picks what follows. All six comparisons have this
// one form, so that a test costs no jump through a table: those take most of a simple VM's time.
struct Block {
  static constexpr int below = 1, same = 2, above = 4, always = 7;

  int begin = 0;
  int end = 0;
  int a = 0;
  int b = 0;
  int outcomes = always;  // of comparing memory[a] with memory[b], for which the test holds
  int then = 0;           // a state
  int otherwise = 0;      // a state, or the block of the next test if `continues`
  bool continues = false;
};

struct Code {
  std::vector<Instruction> instructions;
  std::vector<Block> blocks;   // each state's first, then the further tests
  Block loading;               // gives the registers their initial values
  std::vector<double> memory;  // the variables, then constants and working values
  int longest_state = 1;       // in instructions

  explicit Code(const Program& program) : blocks(program.states.size()) {
    for (const Variable& variable : program.variables) memory.push_back(variable.initial.number);
    zero_ = new_place();
    add_loading(program);
    loading.end = here();
    for (std::size_t number = 0; number < program.states.size(); ++number) {
      const State& state = program.states[number];
      const int begin = here();
      if (program.derived && number == 0) add_loading(program);
      add_actions(state.actions);
      add_transitions(state.transitions, number, begin);
      const auto tests = static_cast<int>(state.transitions.size());
      longest_state =
          std::max(longest_state, (number == 0 ? loading.end : 0) + here() - begin + tests);
    }
  }

 private:
  int here() const { return static_cast<int>(instructions.size()); }

  int new_place(double value = 0) {
    memory.push_back(value);
    return static_cast<int>(memory.size()) - 1;
  }

  int place_of(const Expression& value) {
    if (value.op == Op::variable) return value.name;
    if (value.op == Op::constant) return new_place(value.number);
    return compute(value, new_place());
  }

  Instruction copy(int from, int to) const { return {Op::add, to, from, zero_}; }

  int compute(const Expression& value, int target) {
    if (value.op == Op::variable || value.op == Op::constant) {
      instructions.push_back(copy(place_of(value), target));
      return target;
    }
    Instruction made{value.op, target, zero_, is_pure(value.op) ? zero_ : value.name};
    if (!value.operands.empty()) made.a = place_of(value.operands[0]);
    if (value.operands.size() > 1) made.b = place_of(value.operands[1]);
    instructions.push_back(made);
    return target;
  }

  void add_loading(const Program& program) {
    int place = 0;
    for (const Variable& variable : program.variables) {
      if (variable.kind == Variable::Kind::reg) compute(variable.initial, place);
      ++place;
    }
  }

  // Everything is computed from the old values first, and only then written.
  void add_actions(const std::vector<Action>& actions) {
    std::vector<Instruction> stores;
    std::vector<Instruction> assignments;
    for (const Action& action : actions) {
      if (action.kind == Action::Kind::emit) {
        instructions.push_back({Op::emit, zero_, place_of(action.value), action.name});
      } else if (action.kind == Action::Kind::store) {
        const int position = place_of(action.position);
        stores.push_back({Op::table_write, place_of(action.value), position, action.name});
      } else if (&action == &actions.back() && stores.empty()) {
        compute(action.value, action.name);  // nothing is left to read the old value
      } else {
        assignments.push_back(copy(compute(action.value, new_place()), action.name));
      }
    }
    instructions.insert(instructions.end(), stores.begin(), stores.end());
    instructions.insert(instructions.end(), assignments.begin(), assignments.end());
  }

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

  Block test(const Transition& transition, int begin) {
    Block made{begin, 0, zero_, zero_, Block::always, transition.target};
    if (const auto& condition = transition.condition) {
      const bool compares = outcomes_of(condition->op) != 0;
      made.outcomes = outcomes_of(compares ? condition->op : Op::unequal);
      made.a = place_of(compares ? condition->operands[0] : *condition);
      made.b = compares ? place_of(condition->operands[1]) : zero_;
    }
    made.end = here();
    return made;
  }

  void add_transitions(const std::vector<Transition>& transitions, std::size_t block, int begin) {
    blocks[block] = test(transitions[0], begin);
    for (std::size_t i = 1; i + 1 < transitions.size(); ++i) {
      blocks[block].continues = true;
      blocks[block].otherwise = static_cast<int>(blocks.size());
      block = blocks.size();
      blocks.push_back(test(transitions[i], here()));
    }
    blocks[block].otherwise = transitions.back().target;
  }

  int zero_ = 0;  // the place of a constant 0
};

}  // namespace orrery::fsmd
