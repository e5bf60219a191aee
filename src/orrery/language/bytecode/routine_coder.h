// Writes the instructions of a voice or a function, and unrolls its short counting loops.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "orrery/language/bytecode/action_coder.h"

namespace orrery::fsmd::detail {

// Inlining and unrolling stop when the code has grown to this many instructions.
constexpr int roomy_code = 4000;

// Compiles the definition of a variable. If no tick can change its value and it is never assigned,
// it shares that value's place. Pass false for `may_stand_for_value` to forbid that.
inline void define(Workshop& shop, ExpressionCoder& values, int variable, const Expression& value,
                   Place place, bool may_stand_for_value) {
  if (may_stand_for_value && !shop.survey.is_assigned(variable) &&
      (shop.bindings.number_of(value) ||
       (!shop.code.is_in_invariants() && values.is_invariant(value)))) {
    shop.bindings[variable] = {values.place_of(value), true, shop.bindings.number_of(value)};
    if (value.op == Op::variable) shop.out.feeds_invariants[value.name] = true;
  } else {
    shop.bindings[variable] = {values.compute(value, place)};
  }
}

class RoutineCoder {
 public:
  // The routine's locals start at `first_local`. The caller has bound its parameters.
  RoutineCoder(Workshop& shop, const Routine& routine, Place first_local)
      : shop_(shop),
        code_(shop.code),
        steps_(routine.steps),
        routine_(routine),
        first_local_(first_local) {
    for (std::size_t i = 0; i < steps_.size(); ++i) labels_.push_back(code_.new_label());
  }

  // A named voice starts again when it comes to its end. In live~ the Performance restarts it.
  void add_voice() {
    code_.place(labels_[0]);
    add_steps(0, last_step() + 1);
    if (routine_.name.empty() || shop_.program.dialect == Dialect::live) {
      code_.add(instruction(routine_.name.empty() ? Opcode::halt : Opcode::finish));
    } else {
      code_.jump(labels_[0]);
    }
    add_halt();
  }

  void add_handler() {
    add_steps(0, last_step() + 1);
    code_.add(instruction(Opcode::halt));
    add_halt();
  }

  void add_function() {
    add_steps(0, last_step() + 1);
    code_.add(instruction(Opcode::leave, shop_.zero));
    add_halt();
  }

  void add_inlined(Place target) {
    result_ = {target, code_.new_label()};
    add_steps(0, last_step() + 1);
    if (code_.is_reached()) values_.copy(target, shop_.zero);
    code_.jump(result_->second);
    add_halt();
    code_.land(result_->second);
  }

 private:
  int last_step() const { return static_cast<int>(steps_.size()) - 1; }
  Label label_of(int step) const { return step == StateRegister::halted ? halt_ : labels_[step]; }

  // Adds the `halt` instruction after the routine's last one, for the routine's `halt`
  // statements to jump to.
  void add_halt() {
    code_.land(halt_);
    if (code_.is_reached()) code_.add(instruction(Opcode::halt));
  }

  void jump_to(int step) { code_.jump(label_of(step)); }

  void add_steps(int begin, int end) {
    for (step_ = begin; step_ < end;) {
      const State& step = steps_[step_];
      code_.land(labels_[step_]);
      if (step.origin.loop_end > 0) code_.place(labels_[step_]);
      code_.line = step.origin.line != 0 ? step.origin.line : routine_.line;
      if (const auto counts = counts_to_unroll(); counts) {
        unroll(*counts);
        continue;
      }
      add_actions(step);
      if (step_ < last_step()) add_transitions(step);
      ++step_;
    }
  }

  void add_actions(const State& step) {
    const std::vector<TopLet>& lets = shop_.out.top_lets;
    const auto let = std::find_if(lets.begin(), lets.end(), [&](const TopLet& each) {
      return &step == &shop_.program.voices[0].steps[each.step];
    });
    if (let == lets.end()) return ActionCoder(shop_, values_, special_).add_together(step.actions);
    const Label skip = code_.new_label();
    code_.add(instruction(Opcode::unless_equal, Place{let->flag}, shop_.zero, skip));
    values_.compute(step.actions[0].value, Place{step.actions[0].name});
    values_.copy(Place{let->flag}, code_.constant(1));
    code_.land(skip);
  }

  // Only the `loop` opcode may jump backwards. So a test whose failure leads backwards jumps
  // forwards to a `loop`.
  void add_transitions(const State& step) {
    const Transition& first = step.transitions[0];
    if (!first.condition) return jump_to(first.target);
    const int otherwise = step.transitions[1].target;
    const bool goes_back = code_.is_placed(label_of(otherwise));
    const Label fails = goes_back ? code_.new_label() : label_of(otherwise);
    values_.jump_unless(*first.condition, fails);
    jump_to(first.target);
    if (!goes_back) return;
    code_.land(fails);
    jump_to(otherwise);
  }

  void add_special(const Action& action) {
    if (action.kind == Action::Kind::define) {
      define(shop_, values_, action.name, action.value,
             first_local_ + shop_.program.variables[action.name].slot,
             !is_read_after_a_wait(action.name));
    } else if (is_play(action)) {
      add_play(action);
    } else if (action.kind == Action::Kind::wait) {
      const int saved = code_.places_to_save();
      code_.add(instruction(Opcode::wait, values_.place_of(action.value), action.name, NoOperand{},
                            saved));
    } else if (result_) {
      values_.compute(action.value, result_->first);
      code_.jump(result_->second);
    } else {
      code_.add(instruction(Opcode::leave, values_.place_of(action.value)));
    }
  }

  // Compiles a `play` as a loop. The loop waits for the pattern's next event and emits it, until
  // the cycle is over.
  void add_play(const Action& play) {
    int pattern = 0;
    play.body[0].value.any(
        [&](const Expression& part) { return pattern = part.name, part.op == Op::event; });
    const Place cursor = code_.working_places(Cursor::size);
    values_.compute(play.value.operands[0], cursor + Cursor::ticks);
    values_.compute(play.value.operands[1], cursor + Cursor::is_reversed);
    code_.add(instruction(Opcode::begin_cycle, cursor, Cursor::size));
    const Label next = code_.new_label(), due = code_.new_label(), done = code_.new_label();
    code_.place(next);
    const int saved = code_.places_to_save();
    const Place delay = code_.add(code_.working_places(),
                                  instruction(Opcode::find_event, cursor, Cursor::size, pattern));
    code_.add(instruction(Opcode::unless_less, shop_.zero, delay, due));
    code_.add(instruction(Opcode::wait, delay, play.name, NoOperand{}, saved));
    code_.land(due);
    code_.add(instruction(Opcode::unless_equal, cursor + Cursor::is_over, shop_.zero, done));
    code_.add(cursor + Cursor::value,
              instruction(Opcode::take_event, cursor, Cursor::size, pattern));
    values_.cursor = cursor;
    ActionCoder(shop_, values_, special_).add_sending(play.body[0], true);
    values_.cursor.reset();
    code_.jump(next);
    code_.land(done);
  }

  // True if this local may be read after a wait. Such a local cannot share the place of a value
  // that depends on a `param`. The user may set that `param` during the wait, and the local has to
  // keep the value that it was given.
  bool is_read_after_a_wait(int variable) const {
    if (!routine_.waits) return false;
    const auto reads = [&](const State& step) {
      return step.any_expression(
          [&](const Expression& part) { return part.op == Op::variable && part.name == variable; });
    };
    // The name cannot be seen before its `let`, so a loop round that `let` does not matter.
    int wait = step_;
    while (wait <= last_step() && !shop_.survey.waits_in(steps_[wait])) ++wait;
    int from = step_ + 1;
    while (from < wait && steps_[from].origin.loop_end <= wait) ++from;
    return std::any_of(steps_.begin() + std::min(from, wait), steps_.end(), reads);
  }

  // A `for` or a `repeat` has four parts: a step that declares its counter, last value and
  // increment; a test; the body; and a step that counts. Returns the counter's values, if the loop
  // is worth unrolling.
  std::optional<std::vector<double>> counts_to_unroll() {
    constexpr int most_turns = 64, most_size = 4000;
    const std::vector<Action>& start = steps_[step_].actions;
    if (!shop_.hoists || !starts_counting(steps_[step_])) return std::nullopt;
    const State& test = steps_[step_ + 1];
    const int counting = test.origin.loop_end - 1, counter = start[0].name;
    int size = 0;
    for (int at = step_ + 2; at < counting && size <= most_size; ++at) {
      const bool assigns_counter = steps_[at].any_action([&](const Action& action) {
        return action.kind == Action::Kind::assign && action.name == counter;
      });
      if (assigns_counter || shop_.survey.waits_in(steps_[at])) return std::nullopt;
      size += shop_.survey.size_of(steps_[at]);
    }
    for (const Action& each : start) {
      const auto number = shop_.bindings.number_of(each.value);
      if (!number) return std::nullopt;
      bind_to(each.name, *number);
    }
    std::vector<double> counts;
    while (shop_.bindings.number_of(*test.transitions[0].condition).value_or(1) != 0) {
      counts.push_back(shop_.bindings[counter].number.value_or(0));
      const auto turns = static_cast<int>(counts.size());
      if (turns > most_turns || turns * size > std::min(most_size, roomy_code - code_.here()))
        return std::nullopt;
      bind_to(counter, shop_.bindings.number_of(steps_[counting].actions[0].value).value_or(0));
    }
    return counts;
  }

  void bind_to(int variable, double number) {
    shop_.bindings[variable] = {shop_.zero, true, number};
  }

  void unroll(const std::vector<double>& counts) {
    const int start = step_;
    const State& test = steps_[start + 1];
    const int counting = test.origin.loop_end - 1;
    for (const double count : counts) {
      bind_to(steps_[start].actions[0].name, count);
      for (int at = start + 2; at <= counting; ++at) labels_[at] = code_.new_label();
      jump_to(test.transitions[0].target);
      add_steps(start + 2, counting);
      code_.land(labels_[counting]);
    }
    jump_to(test.transitions[1].target);
    step_ = counting + 1;
  }

  Workshop& shop_;
  Assembler& code_;
  const std::vector<State>& steps_;
  const Routine& routine_;
  Place first_local_;
  ExpressionCoder values_{shop_};
  ActionCoder::Special special_ = [this](const Action& action) { add_special(action); };
  std::vector<Label> labels_;  // by step
  Label halt_ = code_.new_label();
  int step_ = 0;  // the step that is being compiled
  std::optional<std::pair<Place, Label>>
      result_;  // an inlined `return`'s target, and the label that it jumps to
};

}  // namespace orrery::fsmd::detail
