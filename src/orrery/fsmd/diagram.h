// A program's bubble diagram: its states with their operations, and arrows with their conditions.
// The states of a timed program are its waits.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "orrery/error.h"
#include "orrery/fsmd/wording.h"

namespace orrery::fsmd {

struct Diagram {
  static constexpr std::size_t max_arrows = 1 << 15;

  struct Bubble {
    int state;
    std::string title;
    std::vector<std::string> operations{};
    bool halts = false;
    int line = 0;
  };
  struct Arrow {
    int from, to;  // states
    std::string condition;
  };
  struct Start {
    std::string voice;
    int state;
  };

  std::vector<Bubble> bubbles;
  std::vector<Arrow> arrows;
  std::vector<Start> starts;
};

namespace detail {

inline void add_states(const Program& program, Diagram& diagram) {
  for (const State& state : program.states) {
    const auto number = static_cast<int>(diagram.bubbles.size());
    Diagram::Bubble bubble{
        number, state.name.empty() ? sentence('S', number) : sentence(number, ": ", state.name)};
    bubble.line = state.origin.line;
    for (const Action& action :
         program.derived&& number == 0 ? loading_actions(program) : state.actions)
      bubble.operations.push_back(to_text(action, program));
    for (const Transition& way : state.transitions) {
      std::string when = way.condition                  ? to_text(*way.condition, program)
                         : state.transitions.size() > 1 ? "else"
                                                        : "";
      if (!way.calls.empty())
        when += (when.empty() ? "/ " : " / ") + to_text(way.calls, program, " ");
      if (way.target == StateRegister::halted) {
        bubble.halts = true;
        bubble.operations.push_back(way.condition ? "halt when " + when : "halt");
      } else {
        diagram.arrows.push_back({number, way.target, when});
      }
    }
    diagram.bubbles.push_back(std::move(bubble));
  }
  diagram.starts.push_back({"", 0});
}

// Follows the flow from each wait to the next ones. A function is taken to return to any caller.
class WaitDiagram {
 public:
  WaitDiagram(const Program& program, Diagram& diagram) : program_(program), diagram_(diagram) {}

  void add_all() {
    returns_.resize(program_.functions.size());
    for (const Routine& function : program_.functions) add_steps(function);
    for (const Routine& voice : program_.voices) add_steps(voice);
    for (std::size_t at = 0; at < steps_.size(); ++at) {
      if (steps_[at].calls >= 0) returns_[steps_[at].calls].push_back(static_cast<int>(at));
    }
    for (int at = 0; at < static_cast<int>(steps_.size()); ++at) {
      if (steps_[at].wait != 0) add_bubble(at);
    }
    std::sort(diagram_.bubbles.begin(), diagram_.bubbles.end(),
              [](const auto& a, const auto& b) { return a.state < b.state; });
    for (std::size_t voice = 0; voice < program_.voices.size(); ++voice) {
      const std::string& name = program_.voices[voice].name;
      follow(firsts_[program_.functions.size() + voice], [&](int state, const std::string&) {
        if (state != StateRegister::halted) diagram_.starts.push_back({name, state});
      });
    }
  }

 private:
  struct Step {
    const State* state;
    const Routine* routine;
    int number;  // of the routine: the functions, then the voices
    int wait = 0;
    int calls = -1;  // the first function in it that waits
  };
  struct Way {
    int step;
    std::string condition;
  };

  static bool is(const State& step, Action::Kind kind) {
    return step.actions.size() == 1 && step.actions[0].kind == kind;
  }

  // Of a `for` or a `repeat`, which declares its counter, its last value and its step.
  static bool starts_counting(const State& step) {
    return step.actions.size() == 3 && step.actions[2].kind == Action::Kind::define &&
           step.actions[2].line == 0;
  }
  static bool is_sure_to_count(const State& step) {
    const auto is_constant = [](const Action& each) { return each.value.op == Op::constant; };
    const std::vector<Action>& all = step.actions;
    return starts_counting(step) && std::all_of(all.begin(), all.end(), is_constant) &&
           (all[1].value.number - all[0].value.number) * all[2].value.number >= 0;
  }

  void add_steps(const Routine& routine) {
    firsts_.push_back(static_cast<int>(steps_.size()));
    for (const State& state : routine.steps) {
      Step step{&state, &routine, static_cast<int>(firsts_.size()) - 1,
                is(state, Action::Kind::wait) ? state.actions[0].name : 0};
      state.any_expression([&](const Expression& part) {
        if (part.op == Op::call && program_.functions[part.name].waits) step.calls = part.name;
        return step.calls >= 0;
      });
      steps_.push_back(step);
    }
  }

  // What leads up to the wait, in parentheses where it can be skipped.
  void add_bubble(int at) {
    const Step& step = steps_[at];
    const int first = firsts_[step.number];
    const std::string& name = step.routine->name;
    Diagram::Bubble bubble{
        step.wait, name.empty() ? sentence('S', step.wait) : sentence(step.wait, ": ", name)};
    bubble.line = step.state->origin.line;
    int from = at;
    while (from > first && steps_[from - 1].wait == 0) --from;
    for (int skipped_until = 0; from <= at; ++from) {
      for (const Action& action : steps_[from].state->actions) {
        if (action.line == 0) continue;  // a loop's own counting
        const std::string text = to_text(action, program_);
        bubble.operations.push_back(from < skipped_until ? "(" + text + ")" : text);
      }
      for (const Transition& way : steps_[from].state->transitions) {
        if (first + way.target <= at) skipped_until = std::max(skipped_until, first + way.target);
      }
    }
    follow(at, [&](int state, const std::string& condition) {
      if (state == StateRegister::halted) {
        bubble.halts = true;
      } else {
        if (diagram_.arrows.size() == Diagram::max_arrows)
          refuse("there are too many arrows to draw (at most ", Diagram::max_arrows, ")");
        diagram_.arrows.push_back({step.wait, state, condition});
      }
    });
    diagram_.bubbles.push_back(std::move(bubble));
  }

  // Breadth first, so that each arrow has the condition of its shortest way: the last test that
  // held.
  template <class Reach>
  void follow(int start, Reach reach) const {
    std::vector<Way> ways;
    std::vector<bool> seen(steps_.size()), returned(returns_.size());
    const auto enter = [&](int step, std::string condition) {
      if (!seen[step]) ways.push_back({step, std::move(condition)});
      seen[step] = true;
    };
    const auto leave = [&](int at, const std::string& condition) {
      if (is_sure_to_count(*steps_[at].state)) {
        const int body = steps_[at + 1].state->transitions[0].target;
        if (body != StateRegister::halted)
          return enter(firsts_[steps_[at].number] + body, condition);
      }
      for (const Transition& way : steps_[at].state->transitions) {
        if (way.target == StateRegister::halted) {
          reach(StateRegister::halted, condition);
        } else {
          enter(firsts_[steps_[at].number] + way.target,
                way.condition ? to_text(*way.condition, program_) : condition);
        }
      }
    };
    leave(start, "");
    for (std::size_t next = 0; next < ways.size();
         ++next) {  // NOLINT(modernize-loop-convert): it grows
      const auto [at, condition] = Way(ways[next]);
      const Step& step = steps_[at];
      const bool ends =
          step.state == &step.routine->steps.back() || is(*step.state, Action::Kind::give);
      if (step.wait != 0) {
        reach(step.wait, condition);
      } else if (step.calls >= 0) {
        enter(firsts_[step.calls], condition);
      } else if (ends && step.number < static_cast<int>(returns_.size())) {
        if (returned[step.number]) continue;
        returned[step.number] = true;
        for (const int caller : returns_[step.number]) leave(caller, condition);
      } else if (ends && !step.routine->name.empty()) {
        enter(firsts_[step.number], condition);
      } else {
        leave(at, condition);
      }
    }
  }

  const Program& program_;
  Diagram& diagram_;
  std::vector<Step> steps_;
  std::vector<int> firsts_;                // by routine
  std::vector<std::vector<int>> returns_;  // by function, the steps that call it
};

}  // namespace detail

inline Diagram diagram_of(const Program& program) {
  Diagram diagram;
  if (program.is_timed()) {
    detail::WaitDiagram(program, diagram).add_all();
  } else {
    detail::add_states(program, diagram);
  }
  return diagram;
}

}  // namespace orrery::fsmd
