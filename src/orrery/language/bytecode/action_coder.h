// Writes the instructions of actions that happen together. Each of them reads the old values.
#pragma once

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include "orrery/language/bytecode/expression_coder.h"

namespace orrery::fsmd::detail {

class ActionCoder {
 public:
  // A callback that compiles the actions whose code depends on the context: `let`,
  // `wait` and `return`.
  using Special = std::function<void(const Action&)>;

  ActionCoder(Workshop& shop, ExpressionCoder& values, const Special& special)
      : shop_(shop), code_(shop.code), values_(values), special_(special) {}

  void add_together(const std::vector<Action>& actions) {
    const int used = code_.frame_used;
    if (actions.size() > 1 || (actions.size() == 1 && actions[0].kind == Action::Kind::choice))
      hold_back_writes(actions);
    add_each(actions);
    for (const Store& store : stores_) finish(store);
    for (const Shadow& shadow : shadows_)
      values_.copy(shop_.bindings[shadow.variable].place, shadow.place);
    code_.frame_used = used;
  }

  // Compiles an emit or a print. Each gets its own target place, where a 1 shows that it has run.
  void add_sending(const Action& action, bool is_played = false) {
    const bool is_list = action.value.op == Op::list;
    const int count = is_list ? static_cast<int>(action.value.operands.size()) : 1;
    const Place first =
        is_list ? values_.places_of(action.value.operands) : values_.place_of(action.value);
    Instruction made = action.kind == Action::Kind::emit
                           ? instruction(Opcode::emit, first, count, action.name)
                           : instruction(Opcode::print, first, count);
    if (is_played || !action.names.empty()) {
      const int plain = count - static_cast<int>(action.names.size());
      std::vector<Sending>& all = shop_.out.sendings;
      made =
          instruction(Opcode::emit_event, first, count, action.name, static_cast<int>(all.size()));
      all.push_back({plain, action.names, is_played});
    }
    code_.add(code_.constant(0), made);
  }

 private:
  // A temporary place for a variable's new value, while other actions still have to
  // read the old one.
  struct Shadow {
    int variable;
    Place place;
  };
  // A write to a table that is postponed until the other actions have read the old values.
  struct Store {
    const Action* action;
    Place position, value;
    std::optional<Place> is_reached;  // a flag, if the write stands inside an `if`
  };
  struct Write {
    const Action* action;
    bool is_guarded;  // by an `if`
  };

  const Shadow* shadow_of(int variable) const {
    const auto found = std::find_if(shadows_.begin(), shadows_.end(),
                                    [&](const Shadow& each) { return each.variable == variable; });
    return found == shadows_.end() ? nullptr : &*found;
  }

  // Two tables that are not the program's own may name the same Pd array.
  bool may_be_the_same(int table, int other) const {
    return table == other || (!shop_.program.own_table(table) && !shop_.program.own_table(other));
  }

  bool depends_on(const Expression& part, const Action& write) const {
    const bool is_store = write.kind == Action::Kind::store;
    if (part.op == Op::call) {
      const Reach& reach = shop_.survey.reach(part.name);
      return shop_.program.functions[part.name].waits || reach.is_lively ||
             (is_store ? reach.touches_tables : reach.may_see_a_change());
    }
    if (is_store) return names_a_table(part.op) && may_be_the_same(part.name, write.name);
    return part.op == Op::variable && part.name == write.name;
  }

  // A write is held back only if a later action would otherwise see it.
  void hold_back_writes(const std::vector<Action>& actions) {
    std::vector<Write> writes;
    std::vector<int> tables_held;
    const auto note_reading = [&](const Expression& part) {
      if (part.op != Op::call && part.op != Op::variable && !names_a_table(part.op)) return false;
      for (const auto& [write, is_guarded] : writes) {
        if (!depends_on(part, *write)) continue;
        if (write->kind == Action::Kind::store) {
          if (std::count(tables_held.begin(), tables_held.end(), write->name) == 0)
            tables_held.push_back(write->name);
        } else if (shadow_of(write->name) == nullptr) {
          shadows_.push_back({write->name, code_.working_places()});
          if (is_guarded) values_.copy(shadows_.back().place, shop_.bindings[write->name].place);
        }
      }
      return false;
    };
    for (const Action& outer : actions) {
      outer.any([&](const Action& action) {
        action.position.any(note_reading);
        action.value.any(note_reading);
        if (action.kind == Action::Kind::assign || action.kind == Action::Kind::store)
          writes.push_back({&action, outer.kind == Action::Kind::choice});
        return false;
      });
    }
    // Either every write to a table is postponed or none is, so that the writes stay in order.
    for (const Write& write : writes) {
      const auto is_its = [&](int table) { return may_be_the_same(table, write.action->name); };
      if (write.action->kind == Action::Kind::store &&
          std::any_of(tables_held.begin(), tables_held.end(), is_its))
        hold_back(write);
    }
  }

  void hold_back(const Write& write) {
    const Place first = code_.working_places(write.is_guarded ? 3 : 2);
    stores_.push_back({write.action, first, first + 1, std::nullopt});
    if (write.is_guarded) stores_.back().is_reached = values_.copy(first + 2, shop_.zero);
  }

  void finish(const Store& store) {
    const Label skip = code_.new_label();
    if (store.is_reached)
      code_.add(instruction(Opcode::unless_unequal, *store.is_reached, shop_.zero, skip));
    code_.add(values_.table_write(store.action->name, store.position, store.value));
    code_.land(skip);
  }

  void add_each(const std::vector<Action>& actions) {
    for (const Action& action : actions) {
      const int used = code_.frame_used;
      if (action.line != 0) code_.line = action.line;
      add_action(action);
      code_.frame_used = used;
    }
  }

  void add_action(const Action& action) {
    switch (action.kind) {
      case Action::Kind::assign: {
        const Shadow* shadow = shadow_of(action.name);
        values_.compute(action.value,
                        shadow != nullptr ? shadow->place : shop_.bindings[action.name].place);
        return;
      }
      case Action::Kind::store: return add_store(action);
      case Action::Kind::emit:
      case Action::Kind::print: return add_sending(action);
      case Action::Kind::call: return void(values_.compute(action.value, code_.constant(0)));
      case Action::Kind::choice: return add_choice(action);
      case Action::Kind::seed:
        return code_.add(instruction(Opcode::seed, values_.place_of(action.value)));
      case Action::Kind::evolve: return add_evolution(action);
      default: return special_(action);
    }
  }

  void add_store(const Action& action) {
    const auto held = std::find_if(stores_.begin(), stores_.end(),
                                   [&](const Store& each) { return each.action == &action; });
    values_.stored_entry.reset();
    if (held != stores_.end()) {
      values_.stored_position = values_.compute(action.position, held->position);
      values_.compute(action.value, held->value);
      if (held->is_reached) values_.copy(*held->is_reached, code_.constant(1));
    } else if (const auto entry = values_.known_entry(action.name, action.position)) {
      values_.stored_entry = entry;
      values_.compute(action.value, *entry);
    } else {
      const Place position = values_.stored_position =
          values_.place_before(action.position, action.value);
      code_.add(values_.table_write(action.name, position, values_.place_of(action.value)));
    }
  }

  void add_evolution(const Action& action) {
    const Place rule = values_.place_of(action.value);
    const OwnTable* own = shop_.program.own_table(action.name);
    code_.add(own != nullptr ? instruction(Opcode::evolve, rule,
                                           Place{shop_.out.tables[action.name]}, own->size)
                             : instruction(Opcode::table_evolve, rule, action.name));
  }

  void add_choice(const Action& choice) {
    const Label fails = code_.new_label(), done = code_.new_label();
    values_.jump_unless(choice.value, fails);
    add_each(choice.body);
    if (!choice.otherwise.empty()) code_.jump(done);
    code_.land(fails);
    add_each(choice.otherwise);
    code_.land(done);
  }

  Workshop& shop_;
  Assembler& code_;
  ExpressionCoder& values_;
  const Special& special_;
  std::vector<Shadow> shadows_;
  std::vector<Store> stores_;
};

}  // namespace orrery::fsmd::detail
