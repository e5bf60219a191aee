// Compiles a program's flowchart into bytecode.
//
// The compiler makes four optimisations. It inlines small functions, unrolls short counting loops,
// hoists invariant values out of the ticks, and fuses instructions.
#pragma once

#include <algorithm>
#include <vector>

#include "orrery/language/bytecode/routine_coder.h"

namespace orrery::fsmd::detail {

class Compiler final : CallCoder {
 public:
  static Bytecode compile(const Program& program) {
    Bytecode out = with_memory_laid_out(program);
    Compiler(program, out).add_program();
    return out;
  }

 private:
  static constexpr int largest_inlined = 120;  // a limit on Reach::size

  Compiler(const Program& program, Bytecode& out)
      : program_(program), out_(out), shop_{program, out, *this} {}

  static Bytecode with_memory_laid_out(const Program& program) {
    Bytecode out;
    out.feeds_invariants.resize(program.variables.size());
    int end = static_cast<int>(program.variables.size());
    out.patterns = program.patterns;
    out.bar = program.bar();
    for (std::size_t tag = 0; tag < program.tags.size(); ++tag) {
      if (program.tags[tag] == "note") out.note_tag = static_cast<int>(tag);
    }
    out.span = end++;
    out.tick_ms = end++;
    out.now = end++;
    out.sample_rate = end++;
    for (std::size_t table = 0; table < program.tables.size(); ++table) {
      out.tables.push_back(end);
      if (const OwnTable* own = program.own_table(table)) end += own->size;
    }
    for (std::size_t step = 0; !program.voices.empty() && step < program.voices[0].steps.size();
         ++step) {
      const std::vector<Action>& actions = program.voices[0].steps[step].actions;
      if (actions.size() == 1 && actions[0].kind == Action::Kind::define &&
          program.variables[actions[0].name].kind == Variable::Kind::reg)
        out.top_lets.push_back({static_cast<int>(step), end++});
    }
    out.frame = end;
    return out;
  }

  void add_program() {
    for (std::size_t i = 0; i < program_.functions.size(); ++i)
      functions_.push_back(code_.new_label());
    add_initializers();
    add_definitions();
    shop_.hoists = true;
    add_states();
    for (const Routine& voice : program_.voices)
      out_.voices.push_back(add_routine(voice, &RoutineCoder::add_voice));
    for (const Routine& handler : program_.handlers)
      out_.handlers.push_back(add_routine(handler, &RoutineCoder::add_handler));
    for (const Routine& function : program_.functions) {
      code_.place(functions_[out_.functions.size()]);
      out_.functions.push_back(add_routine(function, &RoutineCoder::add_function));
    }
    code_.link();
  }

  template <class Write>
  int add_outside_a_tick(Write write) {
    const int address = code_.entry();
    write();
    code_.add(instruction(Opcode::finish));
    return address;
  }

  void load(int variable) {
    values_.compute(program_.variables[variable].initial, Place{variable});
  }

  // Initializers run in the order of the declarations, because each may read the names above it.
  void add_initializers() {
    std::size_t table = 0;
    const auto count = static_cast<int>(program_.variables.size());
    for (int variable = 0; variable <= count; ++variable) {
      for (; table < program_.tables.size(); ++table) {
        const OwnTable* own = program_.own_table(table);
        if (own == nullptr) continue;
        if (static_cast<int>(own->variables_above) > variable) break;
        const int address = add_outside_a_tick([&] {
          Place entry{out_.tables[table]};
          for (const Expression& value : own->entries) entry = values_.compute(value, entry) + 1;
        });
        out_.initializers.push_back({out_.tables[table], address, true});
      }
      if (variable < count && program_.variables[variable].kind == Variable::Kind::reg)
        out_.initializers.push_back({variable, add_outside_a_tick([&] { load(variable); }), false});
    }
  }

  // In a timed program, only a top-level `let` gets a Definition, and only if it calls no function.
  void add_definitions() {
    const auto add = [&](const Action& action, int state) {
      const int address =
          add_outside_a_tick([&] { values_.compute(action.value, Place{action.name}); });
      out_.definitions.push_back({action.name, state, address});
    };
    for (const TopLet& let : out_.top_lets) {
      const Action& action = program_.voices[0].steps[let.step].actions[0];
      if (!shop_.survey.any_call(action.value, [](int) { return true; })) add(action, 0);
    }
    for (int state = 0; program_.derived && state < static_cast<int>(program_.states.size());
         ++state) {
      for (const Action& action : program_.states[state].actions) {
        if (action.kind != Action::Kind::define) break;
        add(action, state);
      }
    }
  }

  void add_states() {
    for (std::size_t i = 0; i < program_.states.size(); ++i) states_.push_back(code_.new_label());
    // If the states were derived from statements (see Program::derived), a `let` lasts from tick to
    // tick. So it always has a place of its own.
    const ActionCoder::Special add_let = [&](const Action& action) {
      define(shop_, values_, action.name, action.value, Place{action.name}, !program_.derived);
    };
    for (const State& state : program_.states) {
      const auto number = static_cast<int>(out_.states.size());
      code_.place(states_[number]);
      out_.states.push_back(code_.here());
      code_.line = state.origin.line;
      for (int i = 0;
           program_.derived && number == 0 && i < static_cast<int>(program_.variables.size());
           ++i) {
        if (program_.variables[i].kind == Variable::Kind::reg) load(i);
      }
      ActionCoder(shop_, values_, add_let).add_together(state.actions);
      for (const Transition& way : state.transitions) add_transition(number, way);
      note_length(out_.states.back());
    }
  }

  void add_transition(int from, const Transition& way) {
    const Label fails = code_.new_label();
    if (way.condition) values_.jump_unless(*way.condition, fails);
    for (const Action& call : way.calls) values_.compute(call.value, code_.constant(0));
    code_.add(instruction(Opcode::end_tick, from, way.target, states_[std::max(way.target, 0)]));
    code_.land(fails);
  }

  void note_length(int begin) {
    int length = 0;
    for (int at = begin; at < code_.here(); ++at)
      length += is_emit(code_.at(at).opcode) ? std::max(code_.at(at).b(), 1) : 1;
    out_.longest_state = std::max(out_.longest_state, length);
  }

  RoutineCode add_routine(const Routine& routine, void (RoutineCoder::*add)()) {
    RoutineCode made{code_.entry()};
    const Place first_local = code_.working_places(routine.locals);
    for (int i = 0; i < routine.parameters; ++i)
      shop_.bindings[routine.first_parameter + i] = {first_local + i};
    RoutineCoder coder(shop_, routine, first_local);
    (coder.*add)();
    code_.frame_used = 0;
    for (int at = made.address; at < code_.here(); ++at) {
      const Instruction& each = code_.at(at);
      const bool is_call = each.opcode == Opcode::call;
      if (is_call) made.call_depth = call_depth_of(routine);
      if (each.opcode == Opcode::wait ||
          (is_call && program_.functions[each.c() - functions_[0].number].waits))
        made.stops.push_back(at);
    }
    return made;
  }

  int call_depth_of(const Routine& routine) const {
    const bool may_recurse = std::any_of(
        routine.callees.begin(), routine.callees.end(),
        [&](int callee) { return shop_.survey.reach(callee).size == Survey::unbounded; });
    return may_recurse ? max_call_depth : static_cast<int>(routine.callees.size());
  }

  // A function's size counts all that it calls, so the callees of a small one are small too.
  bool is_inlined(int function) const override {
    return shop_.hoists && !program_.functions[function].waits &&
           shop_.survey.reach(function).size <= largest_inlined &&
           (inlining_depth_ > 0 || code_.is_in_invariants() || code_.here() < roomy_code);
  }

  void add_call(const Expression& call, Place target) override {
    if (is_inlined(call.name) && !shop_.survey.waits_in(call)) return add_inlined(call, target);
    const int saved = code_.places_to_save();
    const Place arguments = values_.places_of(call.operands);
    code_.add(target, instruction(Opcode::call, arguments, static_cast<int>(call.operands.size()),
                                  functions_[call.name], saved));
  }

  void add_inlined(const Expression& call, Place target) {
    const Routine& function = program_.functions[call.name];
    // An argument may call the same function, so none is bound until all are worked out.
    std::vector<Binding> arguments;
    for (const Expression& given : call.operands) {
      const int parameter = function.first_parameter + static_cast<int>(arguments.size());
      const auto number = shop_.bindings.number_of(given);
      if (shop_.survey.is_assigned(parameter)) {
        arguments.push_back({values_.compute(given, code_.working_places())});
      } else if (number || values_.is_invariant(given)) {
        arguments.push_back({values_.place_of(given), true, number});
        if (given.op == Op::variable) out_.feeds_invariants[given.name] = true;
      } else {
        arguments.push_back({values_.place_before(given, call)});
      }
    }
    for (int i = 0; i < function.parameters; ++i)
      shop_.bindings[function.first_parameter + i] = arguments[i];
    const int line = code_.line;
    ++inlining_depth_;
    RoutineCoder(shop_, function, code_.working_places(function.locals)).add_inlined(target);
    --inlining_depth_;
    code_.line = line;
  }

  const Program& program_;
  Bytecode& out_;
  Workshop shop_;
  Assembler& code_ = shop_.code;
  ExpressionCoder values_{shop_};
  std::vector<Label> functions_, states_;
  int inlining_depth_ = 0;
};

}  // namespace orrery::fsmd::detail
