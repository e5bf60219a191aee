// Turns the statements of an instrument or an effect into a graph. Every call is inlined, and every
// loop is unrolled.
#pragma once

#include <cmath>
#include <vector>

#include "orrery/language/syntax/sound_syntax.h"
#include "orrery/sound/compiler/expressions.h"

namespace orrery::sound::detail {

class Lowering {
 public:
  using Declaration = fsmd::detail::SoundDeclaration;
  static constexpr int most_work = 200'000;  // for all the sounds of a program

  // Fills in `graph`, and returns a body that has no code yet. `work` counts the compiler's steps,
  // which `most_work` limits.
  static Body lower(const fsmd::Program& program, const Declaration& sound, Graph& graph,
                    int& work) {
    Body body{sound.name, sound.line, sound.is_effect};
    Lowering lowering(program, body, graph, work);
    try {
      lowering.follow(sound);
    } catch (const Error& error) {
      throw fsmd::Mistake(lowering.line_, 1, 0,
                          sentence("in ", text::quote(sound.name), ", ", error.what()));
    }
    return body;
  }

 private:
  using Block = std::vector<fsmd::Statement>;
  using Action = fsmd::Action;
  static constexpr int deepest_calls = 32;
  // The running sums of `out` are bound like variables, under indices that no real variable has.
  static constexpr int mono = -1, left = -2, right = -3;

  Lowering(const fsmd::Program& program, Body& body, Graph& graph, int& work)
      : program_(program),
        body_(body),
        graph_(graph),
        bindings_(graph),
        expressions_(program, body, graph, bindings_,
                     [this](int function, const auto& given) { return call(function, given); }),
        work_(work),
        line_(body.line) {}

  void follow(const Declaration& sound) {
    bindings_.scoped([&] {
      for (const int output : {mono, left, right}) bindings_.define(output, graph_.constant(0));
      if (sound.is_effect) define_assigned_registers(sound.body);
      define_parameters(sound);
      block(sound.body);
      add_outputs();
      return false;
    });
    for (std::size_t i = 0; i < sound.parameters.size(); ++i)
      body_.parameters[i].is_read = expressions_.was_read[sound.parameters[i].variable];
    body_.reads_gate = expressions_.units.reads_gate;
    body_.has_delay = expressions_.units.has_delay;
  }

  const std::string& name_of(int variable) const { return program_.variables[variable].name; }

  void define_parameters(const Declaration& sound) {
    const auto& all = sound.parameters;
    const auto is_plain_zero = [](const fsmd::Expression& value) {
      return value.op == fsmd::Op::constant && value.number == 0;
    };
    if (sound.is_effect && !all.empty() && is_plain_zero(all[0].otherwise)) {
      const auto is_named = [&](const char* first, const char* second) {
        return name_of(all[0].variable) == first && name_of(all[1].variable) == second;
      };
      const bool is_stereo =
          all.size() > 1 && (is_named("left", "right") || is_named("l", "r") ||
                             (sound.name == "master" && is_plain_zero(all[1].otherwise)));
      body_.inputs = is_stereo ? 2 : 1;
    }
    if (sound.name == "master" && sound.is_effect && body_.inputs == 0)
      refuse("the mix needs a way in: write effect master(left, right)");
    for (const auto& [variable, otherwise] : all) {
      const auto place = static_cast<int>(body_.parameters.size());
      const bool is_plain = otherwise.op == fsmd::Op::constant;
      body_.parameters.push_back({name_of(variable), is_plain ? otherwise.number : 0});
      Signal value = place < body_.inputs ? graph_.make(Opcode::input, {}, place)
                                          : graph_.source(Source::argument, 2 * place);
      if (!is_plain)
        value =
            mix(expressions_.of(otherwise), value, graph_.source(Source::argument, 2 * place + 1));
      bindings_.define(variable, value);
    }
  }

  // Finds the program's registers that an effect assigns, and makes each a register of the effect.
  void define_assigned_registers(const Block& statements) {
    for (const fsmd::Statement& each : statements) {
      const auto look_into_calls = [&](const fsmd::Expression& part) {
        if (part.op == fsmd::Op::call && !is_searched_[part.name]) {
          is_searched_[part.name] = true;
          define_assigned_registers(program_.sound->function_bodies[part.name]);
        }
        return false;
      };
      each.condition.any(look_into_calls);
      for (const Action& action : each.actions) {
        action.value.any(look_into_calls);
        if (action.kind != Action::Kind::assign || bindings_.find(action.name) != nullptr ||
            program_.variables[action.name].kind != fsmd::Variable::Kind::reg)
          continue;
        body_.registers.push_back(action.name);
        const Signal initial = initial_value({fsmd::Op::variable, 0, action.name});
        graph_.registers.push_back(bindings_.define_register(action.name, initial).node);
      }
      define_assigned_registers(each.body);
      define_assigned_registers(each.otherwise);
    }
  }

  Signal initial_value(const fsmd::Expression& value) {
    const bool outer = std::exchange(expressions_.is_initial, true);
    const Signal made = expressions_.of(value);
    expressions_.is_initial = outer;
    return made;
  }

  void add_outputs() {
    const Signal middle = *bindings_.find(mono);
    if (!is_stereo_) return void(graph_.outputs = {middle.node});
    for (const int side : {left, right})
      graph_.outputs.push_back((*bindings_.find(side) + middle * std::sqrt(0.5)).node);
  }

  // block(), statement() and loop() return true if every path through them reaches a `return`.
  bool block(const Block& statements) {
    return bindings_.scoped([&] {
      return std::any_of(statements.begin(), statements.end(),
                         [&](const fsmd::Statement& each) { return statement(each); });
    });
  }

  bool statement(const fsmd::Statement& written) {
    using Kind = fsmd::Statement::Kind;
    line_ = written.origin.line > 0 ? written.origin.line : line_;
    count_work(written.condition);
    switch (written.kind) {
      case Kind::choice:
        return bindings_.branch(
            expressions_.of(written.condition), [&] { return block(written.body); },
            [&] { return block(written.otherwise); });
      case Kind::loop: return loop(written);
      case Kind::act:
        for (const Action& action : written.actions) {
          const bool declares =
              action.kind == Action::Kind::define || action.kind == Action::Kind::keep;
          if (written.actions.size() > 1 && !declares) refuse("a sound cannot use 'together'");
          act(action);
        }
        return !written.actions.empty() && written.actions[0].kind == Action::Kind::give;
      default: refuse("a sound cannot use 'break' or 'halt'");
    }
  }

  bool loop(const fsmd::Statement& written) {
    while (true) {
      line_ = written.origin.line;
      count_work(written.condition);
      const auto goes_on = expressions_.of(written.condition).constant();
      if (!goes_on) refuse("the ends of a loop must be made of numbers alone");
      if (*goes_on == 0) return false;
      if (block(written.body)) return true;
    }
  }

  void act(const Action& action) {
    count_work(action.value);
    const auto value = [&] { return expressions_.of(action.value); };
    switch (action.kind) {
      case Action::Kind::define: return bindings_.define(action.name, value());
      case Action::Kind::keep:
        return void(bindings_.define_register(action.name, initial_value(action.value)));
      case Action::Kind::assign: return assign(action.name, value());
      case Action::Kind::call: return void(value());
      case Action::Kind::give: return bindings_.give(value());
      case Action::Kind::out:
        if (action.value.op != fsmd::Op::list) return add_to(mono, value());
        is_stereo_ = true;
        add_to(left, expressions_.of(action.value.operands[0]));
        return add_to(right, expressions_.of(action.value.operands[1]));
      default: refuse("a sound cannot wait, emit, print, use 'seed' or change a table");
    }
  }

  void add_to(int output, Signal value) { assign(output, *bindings_.find(output) + value); }

  void assign(int variable, Signal value) {
    Signal* bound = bindings_.find(variable);
    if (bound == nullptr)
      refuse("a note cannot change the program's ", text::quote(name_of(variable)),
             ": give the instrument a 'reg' of its own, or do this in an effect");
    *bound = value;
  }

  Signal call(int function, const std::vector<Signal>& given) {
    const fsmd::Routine& routine = program_.functions[function];
    if (++depth_ > deepest_calls) refuse("a sound cannot use a function that calls itself");
    const int line = line_;
    const Signal result = bindings_.call([&] {
      int parameter = routine.first_parameter;
      for (const Signal each : given) bindings_.define(parameter++, each);
      return block(program_.sound->function_bodies[function]);
    });
    line_ = line;
    --depth_;
    return result;
  }

  void count_work(const fsmd::Expression& value) {
    work_ += static_cast<int>(bindings_.size() / 32);
    if (value.any([&](const fsmd::Expression&) { return ++work_ > most_work; }))
      refuse("the loops and calls come to too much (at most ", most_work, " steps in all sounds)");
  }

  const fsmd::Program& program_;
  Body& body_;
  Graph& graph_;
  Bindings bindings_;
  Expressions expressions_;
  int& work_;
  int line_, depth_ = 0;
  bool is_stereo_ = false;
  std::vector<bool> is_searched_ = std::vector<bool>(program_.functions.size());
};

}  // namespace orrery::sound::detail
