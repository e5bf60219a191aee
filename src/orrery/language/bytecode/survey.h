// What the compiler needs to know of the whole program before it writes any code: what can change
// while it plays, and what each function may touch.
#pragma once

#include <algorithm>
#include <vector>

#include "orrery/language/program/program.h"

namespace orrery::fsmd::detail {

// What a function may do, itself or through the functions that it calls.
struct Reach {
  bool reads_changing_names = false;  // registers or inputs
  bool assigns_registers = false;
  bool touches_tables = false;
  // True if the function has side effects, or reads anything that a tick can change.
  bool is_lively = false;
  bool has_loops = false;
  int size = 0;  // the number of expression nodes, with a callee's counted at every call

  bool may_see_a_change() const { return reads_changing_names || assigns_registers; }
};

class Survey {
 public:
  static constexpr int unbounded = 1 << 20;

  explicit Survey(const Program& program)
      : program_(program),
        is_assigned_(program.variables.size()),
        is_stored_(program.tables.size()),
        reaches_(program.functions.size()) {
    note_changes(program.states);
    for (const auto* all : {&program.functions, &program.voices, &program.handlers}) {
      for (const Routine& routine : *all) note_changes(routine.steps);
    }
    // `callees` includes the functions that are called indirectly. So a recursive function is among
    // its own callees. Its Reach is left at the worst case, in which it may do anything. Any other
    // function has more callees than each function that it calls, so sorting by that count puts
    // callees first.
    std::vector<int> order;
    order.reserve(reaches_.size());
    for (int index = 0; index < static_cast<int>(reaches_.size()); ++index) {
      const std::vector<int>& callees = program.functions[index].callees;
      const bool recurses = std::count(callees.begin(), callees.end(), index) != 0;
      reaches_[index] = {true, true, true, true, true, unbounded};
      if (!recurses) order.push_back(index);
    }
    std::sort(order.begin(), order.end(), [&](int a, int b) {
      return program.functions[a].callees.size() < program.functions[b].callees.size();
    });
    for (const int index : order) reaches_[index] = reach_of(program.functions[index]);
  }

  bool is_assigned(int variable) const { return is_assigned_[variable]; }
  const Reach& reach(int function) const { return reaches_[function]; }

  // A variable or a table is steady if no tick can change it.
  bool is_steady_name(int variable) const {
    return program_.variables[variable].kind == Variable::Kind::parameter;
  }
  bool is_steady_table(int table) const { return program_.own_table(table) && !is_stored_[table]; }

  template <class Test>
  bool any_call(const Expression& value, Test test) const {
    return !reaches_.empty() && value.any([&](const Expression& part) {
      return part.op == Op::call && test(part.name);
    });
  }

  bool waits_in(const Expression& value) const {
    return any_call(value, [&](int function) { return program_.functions[function].waits; });
  }

  bool waits_in(const State& step) const {
    return step.any_action([](const Action& action) {
      return action.kind == Action::Kind::wait;
    }) || (!reaches_.empty() && step.any_expression([&](const Expression& part) {
             return part.op == Op::call && program_.functions[part.name].waits;
           }));
  }

  int size_of(const State& step) const {
    int size = 1;
    step.any_expression([&](const Expression& part) {
      size = std::min(size + 1 + (part.op == Op::call ? reaches_[part.name].size : 0), unbounded);
      return false;
    });
    return size;
  }

 private:
  void note_changes(const std::vector<State>& steps) {
    for (const State& step : steps) {
      step.any_action([&](const Action& action) {
        if (action.kind == Action::Kind::assign) is_assigned_[action.name] = true;
        if (writes_to_a_table(action)) is_stored_[action.name] = true;
        return false;
      });
    }
  }

  bool is_local(int variable) const {
    return program_.variables[variable].kind == Variable::Kind::local;
  }

  Reach reach_of(const Routine& function) const {
    Reach reach;
    for (const State& step : function.steps) {
      reach.size = std::min(reach.size + size_of(step), unbounded);
      reach.has_loops |= step.origin.loop_end > 0;
      for (const Transition& way : step.transitions)
        reach.is_lively |= way.target == StateRegister::halted && &step != &function.steps.back();
      step.any_action([&](const Action& action) { return note(action, reach), false; });
      step.any_expression([&](const Expression& part) { return note(part, reach), false; });
    }
    reach.is_lively |= reach.may_see_a_change();
    return reach;
  }

  void note(const Action& action, Reach& reach) const {
    using Kind = Action::Kind;
    reach.assigns_registers |= action.kind == Kind::assign && !is_local(action.name);
    reach.touches_tables |= writes_to_a_table(action);
    for (const Kind lively :
         {Kind::store, Kind::emit, Kind::print, Kind::wait, Kind::seed, Kind::evolve})
      reach.is_lively |= action.kind == lively;
  }

  void note(const Expression& part, Reach& reach) const {
    if (part.op == Op::call) {
      const Reach& inner = reaches_[part.name];
      reach.reads_changing_names |= inner.reads_changing_names;
      reach.assigns_registers |= inner.assigns_registers;
      reach.touches_tables |= inner.touches_tables;
      reach.is_lively |= inner.is_lively;
      reach.has_loops |= inner.has_loops;
    } else if (part.op == Op::variable) {
      reach.reads_changing_names |= !is_local(part.name) && !is_steady_name(part.name);
    } else if (names_a_table(part.op)) {
      reach.touches_tables = true;
      reach.is_lively |= !is_steady_table(part.name);
    } else {
      reach.is_lively |= has_effects(part.op) || reads_the_time(part.op);
    }
  }

  const Program& program_;
  std::vector<bool> is_assigned_;  // by variable
  std::vector<bool> is_stored_;    // by table
  std::vector<Reach> reaches_;     // by function
};

}  // namespace orrery::fsmd::detail
