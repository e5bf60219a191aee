// Lets a function take a table as an argument. The function is copied for each set of tables that
// it is called with, and in each copy the parameter is replaced by its table. So the machine never
// passes a table at run time.
#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "orrery/language/syntax/parser.h"

namespace orrery::fsmd::detail {

class TableArguments {
 public:
  static void resolve(Syntax& syntax) {
    if (!syntax.passes_tables) return;
    TableArguments pass(syntax);
    const Instance outside{};
    for (Variable& variable : syntax.names.variables) pass.bind(variable.initial, outside);
    for (std::optional<OwnTable>& table : syntax.names.own_tables) {
      if (!table) continue;
      for (Expression& entry : table->entries) pass.bind(entry, outside);
    }
    pass.bind(syntax.statements, outside);
    for (WrittenState& state : syntax.states) {
      pass.bind(state.actions, outside);
      for (WrittenState::Exit& exit : state.exits) {
        if (exit.condition) pass.bind(*exit.condition, outside);
      }
    }
    for (auto* all : {&syntax.voices, &syntax.handlers}) {
      for (auto& [routine, body] : *all) pass.bind(body, outside);
    }
    for (SoundDeclaration& sound : syntax.sound.sounds) {
      for (auto& parameter : sound.parameters) pass.bind(parameter.otherwise, outside);
      pass.bind(sound.body, outside);
    }
    while (!pass.waiting_.empty()) pass.make_next();
  }

 private:
  using Block = std::vector<Statement>;
  using Tables = std::map<int, int>;  // maps a parameter's variable to the table that it is given

  struct Instance {
    int original = 0, function = 0;
    Tables tables{};
    const Token* call = nullptr;
  };

  // Takes the functions' bodies out of `syntax`. make_next() puts back a body for each copy, so a
  // function that is never called is left empty.
  explicit TableArguments(Syntax& syntax)
      : syntax_(syntax),
        originals_(syntax.names.functions),
        bodies_(originals_.size()),
        is_used_(originals_.size()) {
    std::swap(bodies_, syntax.function_bodies);
  }

  void make_next() {
    const Instance instance = std::move(waiting_.back());
    waiting_.pop_back();
    Block body = bodies_[instance.original];
    bind(body, instance);
    syntax_.function_bodies[instance.function] = std::move(body);
  }

  void bind(Block& block, const Instance& within) {
    for (Statement& each : block) {
      if (within.function != within.original)
        require_room(*within.call, copied_++, max_states, "states");
      bind(each.actions, within);
      bind(each.condition, within);
      bind(each.body, within);
      bind(each.otherwise, within);
    }
  }

  void bind(std::vector<Action>& actions, const Instance& within) {
    for (Action& action : actions) {
      if (writes_to_a_table(action)) action.name = table_for(action.name, within);
      if (action.kind == Action::Kind::assign) require_number(action.name, within);
      if (action.kind == Action::Kind::wait && within.function != within.original)
        action.name = ++syntax_.waits;
      bind(action.value, within);
      bind(action.position, within);
      bind(action.body, within);
      bind(action.otherwise, within);
    }
  }

  void bind(Expression& value, const Instance& within) {
    const auto become_table = [&](Expression& part) {
      const auto found = within.tables.find(part.name);
      if (part.op == Op::variable && found != within.tables.end())
        part = {Op::table, 0, found->second};
      return part.op == Op::table;
    };
    if (value.op == Op::variable) require_number(value.name, within);
    if (names_a_table(value.op)) value.name = table_for(value.name, within);
    if (value.op == Op::choose && value.operands[0].operands.size() == 1 &&
        become_table(value.operands[0].operands[0]))
      value.operands[0] = Expression(value.operands[0].operands[0]);
    if (value.op == Op::call) {
      Tables tables;
      int parameter = originals_[value.name].first_parameter;
      for (Expression& given : value.operands) {
        if (become_table(given)) tables[parameter] = given.name;
        ++parameter;
      }
      value.name = function_for(value.name, tables, syntax_.calls[static_cast<int>(value.number)]);
    }
    for (Expression& part : value.operands) bind(part, within);
  }

  const std::string& name_of(int variable) const { return syntax_.names.variables[variable].name; }

  int table_for(int table, const Instance& within) const {
    if (table >= 0) return table;
    const auto found = within.tables.find(parameter_as_table(table));
    if (found == within.tables.end())
      within.call->refuse_here(within.call->shown(), " needs a table's name for ",
                               text::quote(name_of(parameter_as_table(table))));
    return found->second;
  }

  void require_number(int variable, const Instance& within) const {
    if (within.tables.count(variable) != 0)
      within.call->refuse_here(within.call->shown(), " needs a number for ",
                               text::quote(name_of(variable)), ", and not a table");
  }

  // Returns the copy of a function for these tables. The first copy takes the original's index.
  // Each copy's name has its tables' names appended, so that an edit can match the copies up.
  int function_for(int original, const Tables& tables, const Token& call) {
    std::vector<Routine>& all = syntax_.names.functions;
    const auto [found, is_new] = made_.try_emplace(
        {original, tables}, is_used_[original] ? static_cast<int>(all.size()) : original);
    if (!is_new) return found->second;
    if (is_used_[original]) {
      require_room(call, all.size(), max_functions, "functions");
      all.push_back(originals_[original]);
      syntax_.function_bodies.emplace_back();
    }
    is_used_[original] = true;
    for (const auto& [parameter, table] : tables)
      all[found->second].name += ' ' + syntax_.names.tables[table];
    waiting_.push_back({original, found->second, tables, &call});
    return found->second;
  }

  Syntax& syntax_;
  std::vector<Routine> originals_;
  std::vector<Block> bodies_;
  std::vector<bool> is_used_;
  std::map<std::pair<int, Tables>, int> made_;
  std::vector<Instance> waiting_;
  std::size_t copied_ = 0;  // how many statements the extra copies of functions hold
};

}  // namespace orrery::fsmd::detail
