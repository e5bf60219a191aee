// Finds what a voice's timing depends on: its waits, and the tests and loops round them.
//
// A source is a variable or a table that a value depends on: see Sources in program/program.h. The
// analysis follows values through locals and calls. Where it is unsure, it reports too many sources
// rather than too few.
#pragma once

#include <map>
#include <vector>

#include "orrery/language/syntax/parser.h"

namespace orrery::fsmd::detail {

class Timing {
 public:
  explicit Timing(const Syntax& syntax)
      : syntax_(syntax),
        is_assigned_(syntax.names.variables.size()),
        is_stored_(syntax.names.tables.size()) {
    for (const Block& body : syntax.function_bodies) note_changes(body);
    for (const SoundDeclaration& sound : syntax.sound.sounds) note_changes(sound.body);
    for (const auto* all : {&syntax.voices, &syntax.handlers}) {
      for (const auto& [routine, body] : *all) note_changes(body);
    }
  }

  Sources of(const std::vector<Statement>& voice) {
    locals_.clear();
    functions_.clear();
    loops_.clear();
    timing_ = 0;
    do {
      has_grown_ = false;
      Function outside;
      follow(voice, 0, outside);
      for (auto& [index, function] : functions_)
        follow(syntax_.function_bodies[index], function.control, function);
    } while (has_grown_ && (timing_ & unsteady) == 0);
    return timing_;
  }

 private:
  using Block = std::vector<Statement>;

  struct Function {
    Sources control = 0;  // the sources that decide whether the function's statements are reached
    Sources result = 0;
    const Statement* loop = nullptr;  // the innermost loop that is being followed
  };

  void note_changes(const Block& block) {
    for (const Statement& each : block) {
      for (const Action& outer : each.actions) {
        outer.any([&](const Action& action) {
          if (action.kind == Action::Kind::assign) is_assigned_[action.name] = true;
          if (writes_to_a_table(action)) is_stored_[action.name] = true;
          return false;
        });
      }
      note_changes(each.body);
      note_changes(each.otherwise);
    }
  }

  void grow(Sources& known, Sources more) {
    has_grown_ = has_grown_ || (more & ~known) != 0;
    known |= more;
  }

  // `control` is what decides whether the block is reached.
  void follow(const Block& block, Sources control, Function& within) {
    for (const Statement& each : block) {
      const bool is_loop = each.kind == Statement::Kind::loop;
      if (each.kind == Statement::Kind::halt) timing_ |= control;
      if (each.kind == Statement::Kind::leave) grow(loops_[within.loop], control);
      follow(each.actions, control, within);
      const Sources around = control | (is_loop ? loops_[&each] : 0);
      const Sources inner = around | sources_of(each.condition, around);
      const Statement* outer = std::exchange(within.loop, is_loop ? &each : within.loop);
      follow(each.body, inner, within);
      follow(each.otherwise, inner, within);
      within.loop = outer;
    }
  }

  void follow(const std::vector<Action>& actions, Sources control, Function& within) {
    using Kind = Action::Kind;
    for (const Action& action : actions) {
      sources_of(action.position, control);
      const Sources value = control | sources_of(action.value, control);
      if (action.kind == Kind::assign || action.kind == Kind::define)
        grow(locals_[action.name], value);
      if (action.kind == Kind::give) grow(within.result, value), grow(within.control, control);
      if (is_play(action)) {
        timing_ |= control | sources_of(action.value.operands[0], control);
      } else if (action.kind == Kind::wait) {
        timing_ |= value;
      }
      follow(action.body, is_play(action) ? unsteady : value, within);
      follow(action.otherwise, value, within);
    }
  }

  Sources sources_of(const Expression& value, Sources control) {
    const Names& names = syntax_.names;
    if (value.op == Op::variable) {
      const Variable::Kind kind = names.variables[value.name].kind;
      if (kind == Variable::Kind::local) return locals_[value.name];
      return kind == Variable::Kind::input || is_assigned_[value.name]
                 ? unsteady
                 : variable_source(value.name);
    }
    if (value.op == Op::call) {
      has_grown_ = has_grown_ || functions_.count(value.name) == 0;
      grow(functions_[value.name].control, control);
      int parameter = names.functions[value.name].first_parameter;
      for (const Expression& given : value.operands) {
        const Sources sources = sources_of(given, control);
        grow(locals_[parameter++], sources);
      }
      return functions_[value.name].result;
    }
    Sources all = has_effects(value.op) || reads_the_time(value.op) ? unsteady : 0;
    if (names_a_table(value.op)) {
      const bool is_steady = names.own_table(value.name) != nullptr &&
                             (value.op == Op::table_size || !is_stored_[value.name]);
      all |= is_steady ? table_source(value.name) : unsteady;
    }
    for (const Expression& part : value.operands)
      all |= sources_of(part, control | (value.op == Op::conditional ? all : 0));
    return all;
  }

  const Syntax& syntax_;
  std::vector<bool> is_assigned_, is_stored_;
  std::map<int, Sources> locals_;
  std::map<int, Function> functions_;          // the functions that the voice calls
  std::map<const Statement*, Sources> loops_;  // by loop: what decides whether a `break` leaves it
  Sources timing_ = 0;
  bool has_grown_ = false;
};

}  // namespace orrery::fsmd::detail
