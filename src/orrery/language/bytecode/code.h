// A program as flat instructions over one array of values, so that a tick is quick.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "orrery/language/bytecode/action_code.h"

namespace orrery::fsmd {
namespace detail {

class ProgramCoder : ActionCoder {
 public:
  ProgramCoder(const Program& compiled, Compiled& code) : ActionCoder(compiled, code) {}

  void add_program() {
    lay_out_memory();
    add_loading(false);
    out.loading.end = out.setup.begin = here();
    add_loading(true);
    out.setup.end = here();
    out.blocks.resize(program.states.size());
    for (std::size_t number = 0; number < program.states.size(); ++number) add_state(number);
    add_definitions();
    add({Op::halt, unread, zero});  // so that no function starts where a block ends
    for (const Routine& function : program.functions)
      out.functions.push_back(add_routine(function, Op::leave));
    for (const Routine& voice : program.voices)
      out.voices.push_back(add_routine(voice, voice.name.empty() ? Op::halt : Op::jump));
    link();
  }

 private:
  void lay_out_memory() {
    int end = static_cast<int>(program.variables.size());
    out.now = end++;
    out.spare = end++;
    out.sample_rate = end++;
    for (std::size_t table = 0; table < program.tables.size(); ++table) {
      out.tables.push_back(end);
      if (const OwnTable* own = program.own_table(table)) end += own->size;
    }
    for (int step = 0;
         !program.voices.empty() && step < static_cast<int>(program.voices[0].steps.size());
         ++step) {
      const std::vector<Action>& actions = program.voices[0].steps[step].actions;
      if (actions.size() == 1 && actions[0].kind == Action::Kind::define &&
          program.variables[actions[0].name].kind == Variable::Kind::reg)
        out.top_lets.push_back({step, end++});
    }
    out.frame = end;
  }

  // In the order of the declarations, as each may read those above it.
  void add_loading(bool with_tables) {
    std::size_t table = with_tables ? 0 : program.tables.size();
    for (std::size_t place = 0; place <= program.variables.size(); ++place) {
      for (; table < program.tables.size(); ++table) {
        const OwnTable* own = program.own_table(table);
        if (own == nullptr) continue;
        if (own->variables_above > place) break;
        int entry = out.tables[table];
        const int begin = here();
        for (const Expression& value : own->entries) compute(value, entry++);
        out.initializers.push_back({out.tables[table], {begin, here()}});
      }
      if (place == program.variables.size() || program.variables[place].kind != Variable::Kind::reg)
        continue;
      const int begin = here();
      compute(program.variables[place].initial, static_cast<int>(place));
      if (with_tables) out.initializers.push_back({static_cast<int>(place), {begin, here()}});
    }
  }

  // In a timed program, only those outside any block, and only if that can have no other effect.
  void add_definitions() {
    const bool is_timed = !program.voices.empty();
    const std::vector<State>& states = is_timed ? program.voices[0].steps : program.states;
    for (std::size_t number = 0; number < states.size() && (is_timed || program.derived);
         ++number) {
      for (const Action& action : states[number].actions) {
        if (action.kind != Action::Kind::define) break;
        if (is_timed &&
            (program.variables[action.name].kind != Variable::Kind::reg ||
             action.value.any([](const Expression& part) { return part.op == Op::call; })))
          continue;
        const int begin = here();
        compute(action.value, action.name);
        frame_used = 0;
        out.definitions.push_back(
            {action.name, is_timed ? 0 : static_cast<int>(number), {begin, here()}});
      }
    }
  }

  void add_state(std::size_t number) {
    const State& state = program.states[number];
    const int begin = here();
    line = state.origin.line;
    if (program.derived && number == 0) add_loading(false);
    add_together(state.actions);
    add_transitions(state.transitions, number, begin);
    int length = (number == 0 ? out.loading.end : 0) + static_cast<int>(state.transitions.size());
    for (int at = begin; at < here(); ++at)
      length += out.instructions[at].op == Op::emit ? std::max(out.instructions[at].d, 1) : 1;
    out.longest_state = std::max(out.longest_state, length);
  }

  void add_calls(const Transition& transition) {
    for (const Action& call : transition.calls) compute(call.value, unread);
  }

  Block test(const Transition& transition, int begin) {
    Block made{0, 0, zero, zero};
    if (transition.condition && transition.calls.empty()) {
      made = comparison(*transition.condition);
    } else if (transition.condition) {
      made = {0, 0, compute(*transition.condition, working_places()), zero,
              Block::below | Block::above};
      const int fails = jump_unless(made);
      add_calls(transition);
      land(fails);
    } else {
      add_calls(transition);
    }
    frame_used = 0;
    made.begin = begin;
    made.end = here();
    made.then = transition.target;
    return made;
  }

  void add_transitions(const std::vector<Transition>& transitions, std::size_t block, int begin) {
    out.blocks[block] = test(transitions[0], begin);
    const std::size_t tested = transitions.size() - transitions.back().calls.empty();
    for (std::size_t i = 1; i < tested; ++i) {
      out.blocks[block].continues = true;
      out.blocks[block].otherwise = static_cast<int>(out.blocks.size());
      block = out.blocks.size();
      out.blocks.push_back(test(transitions[i], here()));
    }
    out.blocks[block].otherwise = transitions.back().target;
  }

  // `ending` is what it does after its last step.
  Span add_routine(const Routine& routine, Op ending) {
    const int begin = here();
    in_routine = true;
    frame_size = std::max(frame_size, routine.locals);
    std::vector<int> addresses;
    std::vector<std::pair<int, int>> jumps;  // and the steps that they lead to
    for (const State& step : routine.steps) {
      addresses.push_back(here());
      line = step.origin.line != 0 ? step.origin.line : routine.line;
      frame_used = routine.locals;
      const auto let = std::find_if(
          out.top_lets.begin(), out.top_lets.end(),
          [&](const TopLet& each) { return &step == &program.voices[0].steps[each.step]; });
      const int skip =
          let != out.top_lets.end() ? jump_unless({0, 0, let->flag, zero, Block::same}) : 0;
      add_together(step.actions);
      if (let != out.top_lets.end()) {
        add({Op::copy, let->flag, constant(1)});
        land(skip);
      }
      if (&step == &routine.steps.back()) break;
      const Transition& first = step.transitions[0];
      if (first.condition)
        jumps.emplace_back(jump_unless(comparison(*first.condition)), step.transitions[1].target);
      if (first.target != static_cast<int>(addresses.size()))
        jumps.emplace_back(jump(), first.target);
    }
    add({ending, unread, zero, 0, begin});
    add({Op::halt, unread, zero});
    for (const auto& [at, step] : jumps)
      out.instructions[at].c = step == StateRegister::halted ? here() - 1 : addresses[step];
    return {begin, here()};
  }

  void link() {
    const int first_constant = out.frame + frame_size;
    const auto place = [&](int& field) { field = field < 0 ? first_constant - 1 - field : field; };
    for (Instruction& each : out.instructions) {
      for (int* field :
           {&each.target, &each.a, &each.b, &each.c, &each.d, &each.e, &each.f, &each.g, &each.h})
        place(*field);
      if (each.op == Op::call) each.b = out.functions[each.b].begin;
    }
    for (Block& block : out.blocks) place(block.a), place(block.b);
    out.memory.reserve(first_constant + constants.size());
    for (const Variable& variable : program.variables)
      out.memory.push_back(variable.initial.number);
    out.memory.resize(first_constant);
    out.memory.insert(out.memory.end(), constants.begin(), constants.end());
  }
};

}  // namespace detail

struct Code : detail::Compiled {
  explicit Code(const Program& program) { detail::ProgramCoder(program, *this).add_program(); }
};

}  // namespace orrery::fsmd
