// What a new program takes over from the one that plays. It is worked out beforehand, so that the
// swap itself can fall on any tick and allocates nothing.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "orrery/language/bytecode/bytecode.h"
#include "orrery/language/runtime/alignment.h"

namespace orrery::fsmd {

class Handover {
 public:
  // Says to copy `count` values from a place in the old memory to a place in the new.
  struct Carried {
    int from, to, count;
  };
  // Links a voice or a handler of the new program to its counterpart in the old one.
  struct Heir {
    std::optional<int> old_voice;  // the index of the old routine of the same name
    bool unchanged = false;        // true if the routine and all its callees are unchanged
  };

  std::vector<Carried> parameters, registers, tables;
  std::vector<Carried> kept_lets;  // the flags of the top-level `let`s that keep their values
  // By new initializer: the index of the old one, if its contents are carried over.
  std::vector<std::optional<int>> old_initializers;
  std::vector<int> states;                      // by old state: the new state at which to go on
  std::vector<Heir> voices;                     // by new voice
  std::vector<Heir> handlers;                   // by new handler
  detail::Sources changed_sources = 0;          // the names that may have other values now
  std::vector<detail::Definition> definitions;  // the definitions with no old value to keep

  Handover(const Program& old, const detail::Bytecode& old_code, const Program& now,
           const detail::Bytecode& code)
      : moves_(old_code.instructions.size()) {
    match_variables(old, now);
    for (std::size_t table = 0; table < now.tables.size(); ++table) {
      const auto before =
          std::find(old.tables.begin(), old.tables.end(), now.tables[table]) - old.tables.begin();
      const OwnTable *own = now.own_table(table), *was = old.own_table(before);
      if (own != nullptr && was != nullptr && own->fingerprint == was->fingerprint &&
          own->size == was->size)
        tables.push_back({old_code.tables[before], code.tables[table], own->size});
    }
    match_states(old, now);

    std::vector<bool> is_carried(now.variables.size());
    for (const Carried& each : registers) is_carried[each.to] = true;
    for (const detail::Definition& each : code.definitions) {
      if (!is_carried[each.variable]) definitions.push_back(each);
    }

    const auto is_same = [&](const Routine& before, const detail::RoutineCode& from,
                             const Routine& after, const detail::RoutineCode& to) {
      return before.fingerprint == after.fingerprint &&
             match_stops(old_code, from.stops, code, to.stops);
    };
    std::vector<bool> same_function;
    for (const Routine& function : now.functions) {
      const auto before = find_routine(old.functions, function.name);
      same_function.push_back(before && is_same(old.functions[*before], old_code.functions[*before],
                                                function, code.functions[same_function.size()]));
    }
    const bool keeps_bar = now.dialect != Dialect::live || old_code.bar == code.bar;
    const auto heirs = [&](auto routines, auto codes) {
      std::vector<Heir> all;
      for (const Routine& routine : now.*routines) {
        const auto before = find_routine(old.*routines, routine.name);
        all.push_back({before, before && keeps_bar &&
                                   is_same((old.*routines)[*before], (old_code.*codes)[*before],
                                           routine, (code.*codes)[all.size()]) &&
                                   std::all_of(routine.callees.begin(), routine.callees.end(),
                                               [&](int callee) { return same_function[callee]; })});
      }
      return all;
    };
    voices = heirs(&Program::voices, &detail::Bytecode::voices);
    handlers = heirs(&Program::handlers, &detail::Bytecode::handlers);
    match_lets(old, old_code, now, code, same_function);
    match_initializers(old_code, code);
  }

  // Gives the new address of a wait or a call in a routine that has not changed.
  int moved(int instruction) const { return moves_[instruction]; }

 private:
  // Pairs the waits and waiting calls of a routine's old and new code. Returns false if they
  // differ, which can happen with the same text if a name in it now means something else.
  bool match_stops(const detail::Bytecode& old, const std::vector<int>& from,
                   const detail::Bytecode& now, const std::vector<int>& to) {
    return std::equal(from.begin(), from.end(), to.begin(), to.end(), [&](int before, int after) {
      moves_[before] = after;
      return old.instructions[before].opcode == now.instructions[after].opcode &&
             old.instructions[before].d() == now.instructions[after].d();
    });
  }

  void match_initializers(const detail::Bytecode& old_code, const detail::Bytecode& code) {
    for (const detail::Initializer& each : code.initializers) {
      std::optional<int>& found = old_initializers.emplace_back();
      for (const auto* all : {&registers, &tables}) {
        for (const Carried& carried : *all) {
          for (std::size_t i = 0; carried.to == each.place && i < old_code.initializers.size();
               ++i) {
            if (old_code.initializers[i].place == carried.from) found = static_cast<int>(i);
          }
        }
      }
    }
  }

  // True if the main part assigns the variable before its endless loop, and so only once. When the
  // main part starts again from its top, the variable has to start again too.
  static bool is_prepared_by_main(const Program& program, int variable) {
    const auto assigns = [&](const State& step) {
      return step.any_action([&](const Action& action) {
        return action.kind == Action::Kind::assign && action.name == variable;
      });
    };
    const Routine& main = program.voices[0];
    for (const State& step : main.steps) {
      const auto& test = step.transitions[0].condition;
      if (step.origin.loop_end > 0 && test && test->op == Op::constant && test->number != 0) break;
      if (assigns(step)) return true;
    }
    return false;
  }

  // A `let` keeps its value, unless its line has changed or something that the line reads has.
  void match_lets(const Program& old, const detail::Bytecode& old_code, const Program& now,
                  const detail::Bytecode& code, const std::vector<bool>& same_function) {
    std::vector<bool> is_kept(now.variables.size());
    for (const auto* all : {&parameters, &registers}) {
      for (const Carried& each : *all) is_kept[each.to] = true;
    }
    const auto has_changed = [&](const Expression& part) {
      if (part.op == Op::variable)
        return !is_kept[part.name] && now.variables[part.name].kind != Variable::Kind::input;
      if (part.op == Op::call) return !same_function[part.name] || now.functions[part.name].waits;
      if (part.op != Op::table_read && part.op != Op::table && part.op != Op::table_size)
        return false;
      return now.own_table(part.name) != nullptr &&
             std::none_of(tables.begin(), tables.end(),
                          [&](const Carried& each) { return each.to == code.tables[part.name]; });
    };
    for (const detail::TopLet& let : code.top_lets) {
      const State& step = now.voices[0].steps[let.step];
      const Action& definition = step.actions[0];
      const auto before = std::find_if(
          old_code.top_lets.begin(), old_code.top_lets.end(), [&](const detail::TopLet& each) {
            return old.voices[0].steps[each.step].origin.whole == step.origin.whole;
          });
      is_kept[definition.name] = before != old_code.top_lets.end() &&
                                 !definition.value.any(has_changed) &&
                                 !is_prepared_by_main(now, definition.name);
      if (is_kept[definition.name]) kept_lets.push_back({before->flag, let.flag, 1});
    }
    for (int i = 0; i < static_cast<int>(is_kept.size()); ++i) {
      if (now.variables[i].kind != Variable::Kind::local && has_changed({Op::variable, 0, i}))
        changed_sources |= detail::variable_source(i);
    }
    for (int i = 0; i < static_cast<int>(now.tables.size()); ++i) {
      if (has_changed({Op::table, 0, i})) changed_sources |= detail::table_source(i);
    }
  }

  void match_variables(const Program& old, const Program& now) {
    for (int i = 0; i < static_cast<int>(now.variables.size()); ++i) {
      const Variable& variable = now.variables[i];
      const auto place =
          variable.kind == Variable::Kind::local ? std::nullopt : old.find_variable(variable.name);
      if (!place) continue;
      const Variable& before = old.variables[*place];
      if (variable.kind == Variable::Kind::reg) {
        registers.push_back({*place, i, 1});
      } else if (before.kind == variable.kind && before.initial.number == variable.initial.number) {
        parameters.push_back({*place, i, 1});
      }
    }
  }

  void match_states(const Program& old, const Program& now) {
    const auto count = static_cast<int>(old.states.size());
    if (old.derived && now.derived) {
      const std::vector<int> match = detail::align(old.states, now.states);
      for (int state = 0; state < count; ++state) {
        states.push_back(detail::continuation(old.states, now.states, match, state));
        if (match[state] != detail::unmatched)
          match_locals(old.states[state], now.states[match[state]]);
      }
      return;
    }
    for (int state = 0; state < count; ++state) {
      const auto named = std::find_if(now.states.begin(), now.states.end(), [&](const State& each) {
        return !now.derived && each.name == old.states[state].name;
      });
      states.push_back(named != now.states.end() ? static_cast<int>(named - now.states.begin())
                       : state < static_cast<int>(now.states.size()) ? state
                                                                     : 0);
    }
  }

  // Carries over the locals that a statement declares, unless the statement has changed. The
  // counter of a `for` is carried over even then. It is the first of that statement's three locals.
  void match_locals(const State& old, const State& now) {
    for (std::size_t i = 0; i < std::min(old.actions.size(), now.actions.size()); ++i) {
      const Action &before = old.actions[i], &after = now.actions[i];
      if (before.kind != Action::Kind::define || after.kind != Action::Kind::define) continue;
      if (old.origin.head == now.origin.head || (i == 0 && now.actions.size() > 1)) {
        registers.push_back({before.name, after.name, 1});
      } else {
        registers.erase(std::remove_if(registers.begin(), registers.end(),
                                       [&](const Carried& each) { return each.to == after.name; }),
                        registers.end());
      }
    }
  }

  std::vector<int> moves_;  // by old instruction
};

}  // namespace orrery::fsmd
