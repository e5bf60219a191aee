// Writes the instructions of actions that happen together: each reads the old values.
#pragma once

#include <algorithm>
#include <iterator>
#include <utility>
#include <vector>

#include "orrery/language/bytecode/expression_code.h"

namespace orrery::fsmd::detail {

class ActionCoder : protected ExpressionCoder {
 protected:
  using ExpressionCoder::ExpressionCoder;

  void add_together(const std::vector<Action>& actions) {
    if (may_be_reordered(actions)) return add_reordered(actions);
    const int used = frame_used;
    shadows_.clear();
    stores_.clear();
    stores_begun_ = 0;
    if (actions.size() > 1 || (actions.size() == 1 && actions[0].kind == Action::Kind::choice))
      defer(actions);
    add_each(actions);
    for (const Store& store : stores_) {
      const int skip =
          store.guarded ? jump_unless({0, 0, store.places + 2, zero, Block::above}) : 0;
      add(table_write(store.table, store.places, store.places + 1));
      if (store.guarded) land(skip);
    }
    for (const Shadow& shadow : shadows_)
      add({Op::copy, place_of_variable(shadow.variable), shadow.place});
    frame_used = used;
  }

 private:
  // Where a variable's new value waits while the old one is still to be read.
  struct Shadow {
    int variable;
    int place;
  };
  struct Store {
    int table;
    int places;    // the position, the value, and whether it was reached
    bool guarded;  // by an 'if'
  };

  bool may_be_reordered(const std::vector<Action>& actions) const {
    return actions.size() > 1 && actions.size() <= 16 &&
           std::all_of(actions.begin(), actions.end(), [&](const Action& action) {
             return action.kind == Action::Kind::assign && action.value.op != Op::conditional &&
                    !action.value.any([](const Expression& part) { return has_effects(part.op); });
           });
  }

  // The last instruction of each assignment is held back until no other reads its register. Only
  // those that read each other's in a ring then need a shadow.
  void add_reordered(const std::vector<Action>& assignments) {
    const int used = frame_used;
    std::vector<Instruction> held, copies;
    for (const Action& assignment : assignments) {
      add_instructions(assignment.value, place_of_variable(assignment.name));
      held.push_back(out.instructions.back());
      out.instructions.pop_back();
      out.lines.pop_back();
    }
    while (!held.empty()) {
      auto next = std::find_if(held.rbegin(), held.rend(), [&](const Instruction& writer) {
        return std::none_of(held.begin(), held.end(), [&](const Instruction& other) {
          return &other != &writer && other.may_read(writer.target);
        });
      });
      if (next == held.rend()) {
        next = held.rbegin();
        const int shadow = working_places();
        copies.push_back({Op::copy, std::exchange(next->target, shadow), shadow});
      }
      add(*next);
      held.erase(std::next(next).base());
    }
    for (const Instruction& copy : copies) add(copy);
    frame_used = used;
  }

  const Shadow* shadow_of(int variable) const {
    const auto found = std::find_if(shadows_.begin(), shadows_.end(),
                                    [&](const Shadow& each) { return each.variable == variable; });
    return found == shadows_.end() ? nullptr : &*found;
  }

  void defer(const std::vector<Action>& actions) {
    struct Assigned {
      int variable;
      bool guarded;
    };
    std::vector<Assigned> assigned;
    const auto note_reading = [&](const Expression& part) {
      if (part.op != Op::call && part.op != Op::variable) return false;
      for (const auto& [variable, guarded] : assigned) {
        if ((part.op == Op::variable && part.name != variable) || shadow_of(variable) != nullptr)
          continue;
        shadows_.push_back({variable, working_places()});
        if (guarded) add({Op::copy, shadows_.back().place, place_of_variable(variable)});
      }
      return false;
    };
    for (const Action& outer : actions) {
      const bool guarded = outer.kind == Action::Kind::choice;
      outer.any([&](const Action& action) {
        action.position.any(note_reading);
        action.value.any(note_reading);
        if (action.kind == Action::Kind::assign) assigned.push_back({action.name, guarded});
        if (action.kind != Action::Kind::store) return false;
        stores_.push_back({action.name, working_places(guarded ? 3 : 2), guarded});
        if (guarded) add({Op::copy, stores_.back().places + 2, zero});
        return false;
      });
    }
  }

  void add_each(const std::vector<Action>& actions) {
    for (const Action& action : actions) {
      const int used = frame_used;
      if (action.line != 0) line = action.line;
      add_action(action);
      frame_used = used;
    }
  }

  int add_action(const Action& action) {
    const Expression& value = action.value;
    switch (action.kind) {
      case Action::Kind::assign:
        if (const Shadow* shadow = shadow_of(action.name)) return compute(value, shadow->place);
        [[fallthrough]];
      case Action::Kind::define: return compute(value, place_of_variable(action.name));
      case Action::Kind::store: return add_store(action);
      case Action::Kind::emit: return add_sending(Op::emit, action);
      case Action::Kind::print: return add_sending(Op::print, action);
      case Action::Kind::call: return compute(value, unread);
      case Action::Kind::give: return add({Op::leave, unread, place_of(value)});
      case Action::Kind::wait: {
        const int saved = values_to_save(frame_used);
        return add({Op::wait, unread, place_of(value), action.name, 0, 0, saved});
      }
      case Action::Kind::choice: return add_choice(action);
    }
    return 0;
  }

  int add_store(const Action& action) {
    if (stores_.empty()) {
      const int position = stored_position = place_before(action.position, action.value);
      return add(table_write(action.name, position, place_of(action.value)));
    }
    const Store& store = stores_[stores_begun_++];
    stored_position = compute(action.position, store.places);
    compute(action.value, store.places + 1);
    return store.guarded ? add({Op::copy, store.places + 2, constant(1)}) : 0;
  }

  // Each has a target of its own, which shows that it has been reached.
  int add_sending(Op op, const Action& action) {
    const bool is_list = action.value.op == Op::list;
    const int count = is_list ? static_cast<int>(action.value.operands.size()) : 1;
    const int first = is_list ? places_of(action.value.operands) : place_of(action.value);
    return add({op, constant(0), zero, action.name, first, count});
  }

  int add_choice(const Action& choice) {
    const int fails = jump_unless(comparison(choice.value));
    add_each(choice.body);
    if (choice.otherwise.empty()) {
      land(fails);
    } else {
      const int done = jump();
      land(fails);
      add_each(choice.otherwise);
      land(done);
    }
    return 0;
  }

  std::vector<Shadow> shadows_;
  std::vector<Store> stores_;
  std::size_t stores_begun_ = 0;
};

}  // namespace orrery::fsmd::detail
