// What a new program takes over from the one that plays. It is worked out beforehand, so that the
// swap itself can fall on any tick and allocates nothing.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "orrery/fsmd/alignment.h"
#include "orrery/fsmd/code.h"

namespace orrery::fsmd {

class Handover {
 public:
  // Places in the old memory and the new.
  struct Carried {
    int from, to, count;
  };
  struct Heir {
    std::optional<int> old_voice;  // of the same name
    bool unchanged = false;        // with the functions that it calls
  };

  std::vector<Carried> parameters, registers, tables;
  std::vector<int> states;   // by old state
  std::vector<Heir> voices;  // by new voice

  Handover(const Program& old, const Code& old_code, const Program& now, const Code& code) {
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

    const auto is_same = [&](const Routine& before, detail::Span from, const Routine& after,
                             detail::Span to) {
      if (before.fingerprint != after.fingerprint || !same_shape(old_code, from, code, to))
        return false;
      moves_.push_back({from.begin, to.begin, from.end - from.begin});
      return true;
    };
    std::vector<bool> same_function;
    for (const Routine& function : now.functions) {
      const auto before = find_routine(old.functions, function.name);
      same_function.push_back(before && is_same(old.functions[*before], old_code.functions[*before],
                                                function, code.functions[same_function.size()]));
    }
    for (const Routine& voice : now.voices) {
      const auto before = find_routine(old.voices, voice.name);
      voices.push_back(
          {before, before &&
                       is_same(old.voices[*before], old_code.voices[*before], voice,
                               code.voices[voices.size()]) &&
                       std::all_of(voice.callees.begin(), voice.callees.end(),
                                   [&](int callee) { return same_function[callee]; })});
    }
  }

  // Where an instruction of an unchanged routine now is.
  int moved(int instruction) const {
    const auto move = std::find_if(moves_.begin(), moves_.end(), [&](const Carried& each) {
      return instruction >= each.from && instruction < each.from + each.count;
    });
    return instruction - move->from + move->to;
  }

 private:
  // The same text gives other code if a name in it has come to mean something else.
  static bool same_shape(const Code& old, detail::Span from, const Code& now, detail::Span to) {
    const auto* before = old.instructions.data();
    const auto* after = now.instructions.data();
    return std::equal(before + from.begin, before + from.end, after + to.begin, after + to.end,
                      [](const Instruction& a, const Instruction& b) {
                        const bool saves = a.op == Op::call || a.op == Op::wait;
                        return saves ? a.op == b.op && a.e == b.e
                                     : b.op != Op::call && b.op != Op::wait;
                      });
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

  // A local belongs to the statement that declares it.
  void match_locals(const State& old, const State& now) {
    for (std::size_t i = 0; i < std::min(old.actions.size(), now.actions.size()); ++i) {
      if (old.actions[i].kind == Action::Kind::declare &&
          now.actions[i].kind == Action::Kind::declare)
        registers.push_back({old.actions[i].name, now.actions[i].name, 1});
    }
  }

  std::vector<Carried> moves_;  // of instructions
};

}  // namespace orrery::fsmd
