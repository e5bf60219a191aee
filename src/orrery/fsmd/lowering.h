// Turns a parsed program into states, as Tavares and Fornari turn a flowchart into a machine.
#pragma once

#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include "orrery/fsmd/parser.h"

namespace orrery::fsmd {
namespace detail {

// Numbers the states in reading order. A transition is left open until its target has a number.
class Deriver {
 public:
  static std::vector<State> derive(std::vector<Statement>& statements) {
    Deriver deriver;
    Open open = deriver.block(statements, {deriver.add_state({}, {})});
    append(open, deriver.halts_);
    deriver.add_state(open, {});  // its transition stays at `halted`
    return std::move(deriver.states_);
  }

 private:
  struct Edge {
    int state;
    int transition;
  };
  using Open = std::vector<Edge>;

  static void append(Open& to, const Open& more) { to.insert(to.end(), more.begin(), more.end()); }

  void close(const Open& open, int target) {
    for (const Edge& edge : open) states_[edge.state].transitions[edge.transition].target = target;
  }

  Edge add_state(const Open& arriving, std::vector<Action> actions) {
    const auto number = static_cast<int>(states_.size());
    states_.push_back({{}, std::move(actions), {{std::nullopt, StateRegister::halted}}});
    close(arriving, number);
    return {number, 0};
  }

  Open block(std::vector<Statement>& statements, Open open) {
    for (Statement& each : statements) open = statement(each, open);
    return open;
  }

  Open statement(Statement& it, const Open& arriving) {
    if (it.kind == Statement::Kind::act) return {add_state(arriving, std::move(it.actions))};
    if (it.kind == Statement::Kind::leave || it.kind == Statement::Kind::halt) {
      append(it.kind == Statement::Kind::leave ? breaks_ : halts_, arriving);
      return {};
    }
    const Edge holds = add_state(arriving, {});
    const Edge fails{holds.state, 1};
    std::vector<Transition>& transitions = states_.back().transitions;
    transitions.insert(transitions.begin(), {std::move(it.condition), StateRegister::halted});
    if (it.kind == Statement::Kind::choice) {
      Open leaving = block(it.body, {holds});
      append(leaving, block(it.otherwise, {fails}));
      return leaving;
    }
    Open outer_breaks = std::exchange(breaks_, {fails});
    close(block(it.body, {holds}), holds.state);
    return std::exchange(breaks_, std::move(outer_breaks));
  }

  std::vector<State> states_;
  Open breaks_;
  Open halts_;
};

inline std::vector<State> link(std::vector<WrittenState>& written) {
  std::map<std::string_view, int> numbers{{"halt", StateRegister::halted}};
  std::vector<std::string_view> names;
  for (const WrittenState& state : written) {
    if (!numbers.emplace(state.name.text, names.size()).second) {
      state.name.blame("there is already a state ", state.name.shown());
    }
    names.push_back(state.name.text);
  }
  std::vector<State> states;
  for (WrittenState& state : written) {
    State made{std::string(state.name.text), std::move(state.actions)};
    for (auto& [condition, target] : state.exits) {
      if (numbers.count(target.text) == 0) {
        target.blame("unknown state ", target.shown(), text::suggestion(target.text, names));
      }
      made.transitions.push_back({std::move(condition), numbers[target.text]});
    }
    if (made.transitions.empty() || made.transitions.back().condition) {
      made.transitions.push_back({std::nullopt, numbers[state.name.text]});
    }
    states.push_back(std::move(made));
  }
  return states;
}

}  // namespace detail

// `inputs` is how many of in1, in2... there are. Refuses with the line and column of a mistake.
inline Program compile(std::string_view source, int inputs = 0) {
  Syntax syntax = Parser(source, inputs).parse();
  const bool derived = syntax.states.empty();
  return {std::move(syntax.names),
          derived ? detail::Deriver::derive(syntax.statements) : detail::link(syntax.states),
          derived};
}

}  // namespace orrery::fsmd
