// Turns a parsed program into states, as Tavares and Fornari turn a flowchart into a machine.
#pragma once

#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include "orrery/language/flowchart/table_arguments.h"
#include "orrery/language/flowchart/timing.h"

namespace orrery::fsmd {
namespace detail {

// Derives states from statements, and numbers them in reading order. A transition is called open
// while its target has no number yet. It is closed when that state is added.
class Deriver {
 public:
  // Chooses between the states of a machine and the steps of a function or a voice. In `states`, a
  // `halt` leads to the last state. Also, a call that stands alone gets no state of its own, and is
  // made during the transitions that lead to it.
  enum class Into { states, steps };

  static std::vector<State> derive(std::vector<Statement>& statements, Into into) {
    Deriver deriver(into);
    Open open = deriver.block(statements, {deriver.add_state({}, {}, {})});
    if (into == Into::states) append(open, deriver.halts_);
    deriver.add_state(open, {}, {});  // its transition stays at `halted`
    return std::move(deriver.states_);
  }

 private:
  struct Edge {
    int state;
    int transition;
  };
  using Open = std::vector<Edge>;

  explicit Deriver(Into into) : into_(into) {}

  static void append(Open& to, const Open& more) { to.insert(to.end(), more.begin(), more.end()); }
  Transition& at(const Edge& edge) { return states_[edge.state].transitions[edge.transition]; }

  void close(const Open& open, int target) {
    for (const Edge& edge : open) at(edge).target = target;
  }

  Edge add_state(const Open& arriving, std::vector<Action> actions, const Origin& origin) {
    const auto number = static_cast<int>(states_.size());
    states_.push_back({{}, std::move(actions), {}, origin});
    states_.back().origin.loops = loops_;
    states_.back().transitions.push_back({std::nullopt, StateRegister::halted});
    close(arriving, number);
    return {number, 0};
  }

  Open block(std::vector<Statement>& statements, Open open) {
    for (Statement& each : statements) open = statement(each, open);
    return open;
  }

  Open call_on_the_way(const Action& call, const Open& arriving) {
    for (const Edge& edge : arriving) {
      call.value.any([&](const Expression&) { return ++copied_ == 0; });
      if (copied_ > max_source_bytes) refuse("line ", call.line, ": too many ways lead to calls");
      at(edge).calls.push_back(call);
    }
    return arriving;
  }

  Open statement(Statement& written, const Open& arriving) {
    if (written.kind == Statement::Kind::act) {
      if (into_ == Into::states && written.actions.size() == 1 &&
          written.actions[0].kind == Action::Kind::call)
        return call_on_the_way(written.actions[0], arriving);
      return {add_state(arriving, std::move(written.actions), written.origin)};
    }
    if (written.kind == Statement::Kind::leave || written.kind == Statement::Kind::halt) {
      append(written.kind == Statement::Kind::leave ? breaks_ : halts_, arriving);
      return {};
    }
    const Edge holds = add_state(arriving, {}, written.origin);
    const Edge fails{holds.state, 1};
    std::vector<Transition>& transitions = states_.back().transitions;
    transitions.insert(transitions.begin(), {std::move(written.condition), StateRegister::halted});
    if (written.kind == Statement::Kind::choice) {
      Open leaving = block(written.body, {holds});
      append(leaving, block(written.otherwise, {fails}));
      return leaving;
    }
    Open outer_breaks = std::exchange(breaks_, {fails});
    ++loops_;
    close(block(written.body, {holds}), holds.state);
    --loops_;
    states_[holds.state].origin.loop_end = static_cast<int>(states_.size());
    return std::exchange(breaks_, std::move(outer_breaks));
  }

  Into into_;
  std::vector<State> states_;
  Open breaks_;
  Open halts_;
  int loops_ = 0;
  std::size_t copied_ = 0;  // how many expression nodes call_on_the_way() has copied
};

inline bool has_action(const Routine& routine, Action::Kind kind) {
  return std::any_of(routine.steps.begin(), routine.steps.end(), [&](const State& step) {
    return step.any_action([&](const Action& action) { return action.kind == kind; });
  });
}

inline void find_direct_callees(Routine& routine) {
  for (const State& step : routine.steps) {
    step.any_expression([&](const Expression& part) {
      std::vector<int>& found = routine.callees;
      if (part.op == Op::call && std::count(found.begin(), found.end(), part.name) == 0)
        found.push_back(part.name);
      return false;
    });
  }
  routine.waits = has_action(routine, Action::Kind::wait);
}

// Fills in each routine's `callees` and `waits`, following calls through other functions.
inline void trace_calls(Program& program) {
  for (auto* all : {&program.functions, &program.voices, &program.handlers}) {
    for (Routine& routine : *all) find_direct_callees(routine);
  }
  for (auto* all : {&program.functions, &program.voices, &program.handlers}) {
    for (Routine& routine : *all) {
      std::vector<bool> reached(program.functions.size());
      std::vector<int> found = routine.callees;
      for (const int callee : found) reached[callee] = true;
      for (std::size_t next = 0; next < found.size(); ++next) {
        const Routine& callee = program.functions[found[next]];
        routine.waits = routine.waits || callee.waits;
        for (const int further : callee.callees) {
          if (!reached[further]) found.push_back(further);
          reached[further] = true;
        }
      }
      routine.callees = std::move(found);
    }
  }
}

// Refuses an initial value that calls a function which may wait or emit. Initial values are worked
// out on loading and on each reset, which is outside any tick.
inline void check_initial_calls(const Syntax& syntax, const Program& program) {
  std::vector<bool> checked(program.functions.size());
  for (const auto& [name, called] : syntax.initial_calls) {
    std::vector<int> reached = program.functions[called].callees;
    reached.push_back(called);
    for (const int index : reached) {
      const Routine& function = program.functions[index];
      if (!checked[index] && (function.waits || has_action(function, Action::Kind::emit)))
        name.refuse_here("the initial value of ", name.shown(), " cannot wait or emit, as '",
                         function.name, "' does");
      checked[index] = true;
    }
  }
}

inline std::vector<State> link(std::vector<WrittenState>& written) {
  std::map<std::string_view, int> numbers{{"halt", StateRegister::halted}};
  std::vector<std::string_view> names;
  for (const WrittenState& state : written) {
    if (!numbers.emplace(state.name.text, names.size()).second) {
      state.name.refuse_here("there is already a state ", state.name.shown());
    }
    names.push_back(state.name.text);
  }
  std::vector<State> states;
  for (WrittenState& state : written) {
    State made{std::string(state.name.text), std::move(state.actions), {}, {state.name.line}};
    for (auto& [condition, target] : state.exits) {
      if (numbers.count(target.text) == 0) {
        target.refuse_here("unknown state ", target.shown(), text::suggestion(target.text, names));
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

// The sounds get their own copy of the functions. The machine keeps only those that it can run.
inline std::shared_ptr<const SoundSyntax> take_sound(Syntax& syntax, const Program& program) {
  for (std::size_t i = 0; i < program.functions.size(); ++i) {
    std::vector<Statement>& body = syntax.function_bodies[i];
    if (program.functions[i].is_for_sound) {
      syntax.sound.function_bodies.push_back(std::exchange(body, {}));
    } else {
      syntax.sound.function_bodies.push_back(syntax.sound.sounds.empty() ? std::vector<Statement>{}
                                                                         : body);
    }
  }
  return std::make_shared<SoundSyntax>(std::move(syntax.sound));
}

}  // namespace detail

// Compiles a program's text. `inputs` is the number of signal inputs, which the program reads as
// in1, in2 and so on. A mistake in the text is thrown with its line and column.
inline Program compile(std::string_view source, int inputs = 0, Dialect dialect = Dialect::fsmd,
                       detail::RecordingFinder find_recordings = {}) {
  Syntax syntax = Parser(source, inputs, dialect, std::move(find_recordings)).parse();
  detail::TableArguments::resolve(syntax);
  if (syntax.timed && !syntax.statements.empty())
    syntax.voices.emplace(syntax.voices.begin(), std::move(syntax.main),
                          std::move(syntax.statements));
  if (dialect == Dialect::live) {
    detail::Timing timing(syntax);
    for (auto& [voice, body] : syntax.voices) voice.timing = timing.of(body);
  }
  using detail::Deriver;
  Program program{std::move(syntax.names), {}, syntax.states.empty() && !syntax.timed};
  program.dialect = dialect;
  if (dialect == Dialect::live) program.sound = detail::take_sound(syntax, program);
  for (auto& [handler, body] : syntax.handlers) {
    handler.steps = Deriver::derive(body, Deriver::Into::steps);
    program.handlers.push_back(std::move(handler));
  }
  for (std::size_t i = 0; i < program.functions.size(); ++i)
    program.functions[i].steps = Deriver::derive(syntax.function_bodies[i], Deriver::Into::steps);
  if (syntax.timed) {
    for (auto& [voice, body] : syntax.voices) {
      voice.steps = Deriver::derive(body, Deriver::Into::steps);
      program.voices.push_back(std::move(voice));
    }
  } else {
    program.states = program.derived ? Deriver::derive(syntax.statements, Deriver::Into::states)
                                     : detail::link(syntax.states);
  }
  detail::trace_calls(program);
  detail::check_initial_calls(syntax, program);
  return program;
}

}  // namespace orrery::fsmd
