// A program's bubble diagram: its states with their operations, and arrows with their conditions.
// The states of a timed program are its waits.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "orrery/error.h"
#include "orrery/language/export/way_conditions.h"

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

// Builds the diagram of a timed program, with one bubble for each `wait` or `play`.
class WaitDiagram {
 public:
  WaitDiagram(const Program& program, Diagram& diagram) : program_(program), diagram_(diagram) {}

  void add_all() {
    for (const Routine& function : program_.functions) callers_[&function];
    for_each_site([&](Site site) {
      int index = 0;
      for (const WaitingCall& each : waiting_calls(program_, site.state()))
        callers_[&program_.functions[each.call->name]].push_back({site, index++});
    });
    for_each_site([&](Site site) {
      if (site.wait() != 0) add_bubble(site);
    });
    std::sort(diagram_.bubbles.begin(), diagram_.bubbles.end(),
              [](const auto& a, const auto& b) { return a.state < b.state; });
    for (const auto* all : {&program_.voices, &program_.handlers}) {
      for (const Routine& voice : *all) {
        const WaitFlow flow(program_, callers_, {&voice, 0});
        for (const int stop : WayConditions(program_, flow).stops()) {
          if (stop != StateRegister::halted) diagram_.starts.push_back({voice.name, stop});
        }
      }
    }
  }

 private:
  template <class Visit>
  void for_each_site(Visit visit) const {
    for (const auto* all : {&program_.functions, &program_.voices, &program_.handlers}) {
      for (const Routine& routine : *all) {
        for (int step = 0; step < static_cast<int>(routine.steps.size()); ++step)
          visit(Site{&routine, step});
      }
    }
  }

  void add_bubble(Site wait) {
    const std::string& name = wait.routine->name;
    Diagram::Bubble bubble{
        wait.wait(), name.empty() ? sentence('S', wait.wait()) : sentence(wait.wait(), ": ", name),
        operations_before(wait)};
    bubble.line = wait.state().origin.line;
    add_arrows(wait, bubble);
    diagram_.bubbles.push_back(std::move(bubble));
  }

  // Lists the wait and the operations written above it, back to the routine's previous wait. An
  // operation that can be skipped is put in parentheses.
  std::vector<std::string> operations_before(Site wait) const {
    std::vector<std::string> operations;
    int from = wait.step;
    while (from > 0 && Site{wait.routine, from - 1}.wait() == 0) --from;
    for (int skipped_until = 0; from <= wait.step; ++from) {
      const State& step = wait.routine->steps[from];
      for (const Action& action : step.actions) {
        if (action.line == 0) continue;  // skips the counting that `for` and `repeat` add
        const std::string text = to_text(action, program_);
        operations.push_back(from < skipped_until ? "(" + text + ")" : text);
      }
      for (const Transition& way : step.transitions) {
        if (way.target <= wait.step) skipped_until = std::max(skipped_until, way.target);
      }
    }
    return operations;
  }

  // Adds an arrow from this wait to each wait that can come next. If there is only one outcome, its
  // arrow has no condition. If there are several and none is a halt, the last says "else".
  void add_arrows(Site wait, Diagram::Bubble& bubble) {
    constexpr std::size_t most_with_conditions = 16;
    const WaitFlow flow(program_, callers_, wait);
    WayConditions ways(program_, flow);
    const std::vector<int> stops = ways.stops();
    bubble.halts = std::count(stops.begin(), stops.end(), StateRegister::halted) != 0;
    for (const int stop : stops) {
      if (stop == StateRegister::halted) continue;
      const std::string condition = stops.size() == 1                       ? ""
                                    : stop == stops.back() && !bubble.halts ? "else"
                                    : stops.size() <= most_with_conditions ? ways.condition_of(stop)
                                                                           : "...";
      if (diagram_.arrows.size() == Diagram::max_arrows)
        refuse("there are too many arrows to draw (at most ", Diagram::max_arrows, ")");
      diagram_.arrows.push_back({bubble.state, stop, condition});
    }
  }

  const Program& program_;
  Diagram& diagram_;
  WaitFlow::Callers callers_;  // by function: the calls to it, if it may wait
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
