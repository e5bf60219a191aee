// A compiled program: its states, and the variables and tables that they work on (the datapath).
// The machine runs this form, and the exporters draw it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "orrery/language/pattern/pattern.h"
#include "orrery/language/program/operations.h"
#include "orrery/language/program/state_register.h"
#include "orrery/language/program/tags.h"
#include "orrery/language/program/units.h"

namespace orrery::fsmd {

constexpr std::size_t max_source_bytes = 1 << 18;
constexpr std::size_t max_states = 4096;
constexpr std::size_t max_names = 1024;
constexpr std::size_t max_name_length = 64;
constexpr std::size_t max_actions = 256;  // in one state
constexpr std::size_t max_values = 64;    // of an emit, a print or a call
constexpr std::size_t max_voices = 64;
constexpr std::size_t max_functions = 256;
constexpr int max_nesting = 100;
constexpr int max_inputs = 64;
constexpr int max_table_values = 1 << 20;  // in all of a program's own tables
constexpr int max_call_depth = 256;

struct Expression {
  Op op = Op::constant;
  double number = 0;  // a constant's value; for a call, its index in Syntax::calls
  int name = 0;       // index of a variable, a table, a function or a pattern
  std::vector<Expression> operands{};
  int depth = 1;

  template <class Test>
  bool any(const Test& test) const {
    return test(*this) || std::any_of(operands.begin(), operands.end(),
                                      [&](const Expression& part) { return part.any(test); });
  }
};

struct Variable {
  enum class Kind { input, parameter, reg, local };
  std::string name;  // unique, except that a local may repeat a name
  Kind kind;
  Expression initial{};                     // only a register's may be more than a constant
  int slot = 0;                             // a local's index among its routine's locals
  double low = -HUGE_VAL, high = HUGE_VAL;  // a parameter's range
};

struct Action {
  // Actions that happen together all read the old values. `define` (a `let`) and `call` are the
  // exceptions: they take effect at once. `store` writes to a table, and `give` is a `return`.
  // `evolve` is eca(table, rule). A `play` is a wait with an emit as its body: see is_play().
  // Only a sound has the last two: `keep` is a `reg` of its own, and `out` is what it plays.
  // clang-format off
  enum class Kind {
    assign, store, emit, define, print, call, choice, wait, give, seed, evolve, keep, out,
  };
  // clang-format on
  static constexpr int word_is_tag = -1;  // the name of an emit whose first value gives its tag

  Kind kind;
  // The index of the variable, table or tag. For a wait, this is the number of its state.
  int name;
  // The value to use. For a choice, this is the condition. An emit or a print that has no values,
  // or several, holds them as an Op::list.
  Expression value;
  Expression position{};  // the table index that a `store` writes to
  int line = 0;
  std::vector<Action> body{};
  std::vector<Action> otherwise{};
  std::vector<std::string> names{};  // the names of an emit's named values, which come last

  // True if `test` holds for this action, or for any action nested in `body` or `otherwise`.
  template <class Test>
  bool any(const Test& test) const {
    const auto holds = [&](const Action& inner) { return inner.any(test); };
    return test(*this) || std::any_of(body.begin(), body.end(), holds) ||
           std::any_of(otherwise.begin(), otherwise.end(), holds);
  }
};

struct Transition {
  std::optional<Expression> condition;
  int target;                   // a state, or StateRegister::halted
  std::vector<Action> calls{};  // calls made during the transition, which take no tick
};

// Describes the statement that a state came from, so that the state can be found again in an edited
// program. `kind`, `head` and `whole` are fingerprints: hashes of the statement's tokens. Layout
// and comments do not change a fingerprint.
struct Origin {
  int line = 0;
  std::uint64_t kind = 0;   // hash of the first word, and of an emit's tag
  std::uint64_t head = 0;   // hash of an `if` or a loop without its body; otherwise like `whole`
  std::uint64_t whole = 0;  // hash of the whole statement
  int loops = 0;            // how many loops enclose the statement
  int loop_end = 0;         // for a loop's test, the first state after the loop's body
};

struct State {
  std::string name{};                     // empty unless written out with `state`
  std::vector<Action> actions{};          // all read the old values
  std::vector<Transition> transitions{};  // the first that holds is taken; the last always holds
  Origin origin{};

  template <class Test>
  bool any_action(const Test& test) const {
    const auto holds = [&](const Action& action) { return action.any(test); };
    return std::any_of(actions.begin(), actions.end(), holds) ||
           std::any_of(transitions.begin(), transitions.end(), [&](const Transition& way) {
             return std::any_of(way.calls.begin(), way.calls.end(), holds);
           });
  }

  template <class Test>
  bool any_expression(const Test& test) const {
    return any_action([&](const Action& action) {
             return action.value.any(test) || action.position.any(test);
           }) ||
           std::any_of(transitions.begin(), transitions.end(), [&](const Transition& way) {
             return way.condition && way.condition->any(test);
           });
  }
};

// A table whose values the program stores itself, as opposed to a Pd array.
struct OwnTable {
  int size = 0;
  std::vector<Expression> entries{};  // none if it starts as zeros
  std::size_t variables_above = 0;    // how many variables precede it; entries may read those
  std::uint64_t fingerprint = 0;
  bool is_scale = false;  // true for a built-in scale, which a declared name hides
};

namespace detail {

struct SoundSyntax;

// A bit mask of what a value depends on. Each name that stays the same while a program plays has a
// bit, which it may share with other names. Anything else sets the bit `unsteady`.
using Sources = std::uint64_t;
constexpr Sources unsteady = Sources{1} << 63;
constexpr Sources variable_source(int variable) { return Sources{1} << variable % 63; }
constexpr Sources table_source(int table) { return Sources{1} << (62 - table % 63); }

}  // namespace detail

// A function, a voice or a handler. Its steps form a flowchart, as a machine's states do. Unlike a
// state, a step does not take a tick.
struct Routine {
  std::string name;  // empty for the statements outside any voice
  int line = 0;
  int parameters = 0;
  int locals = 0;  // how many slots its locals need; the parameters come first
  std::uint64_t fingerprint = 0;
  std::vector<State> steps{};  // the first and the last step have no actions
  std::vector<int> callees{};  // the functions that it may call, directly or indirectly
  bool waits = false;          // true if it or any of its callees has a `wait`
  int first_parameter = 0;     // the index of that variable; the other parameters follow it
  detail::Sources timing = detail::unsteady;  // in live~, what a voice's waits depend on
  bool is_handler = false;
  bool is_for_sound = false;  // has units or a `reg` of its own, so the machine has no code for it
};

struct Names {
  std::vector<Variable> variables;  // the inputs come first
  std::vector<std::string> tables;
  std::vector<std::string> tags;
  std::vector<std::optional<OwnTable>> own_tables{};  // by table index; empty for a Pd array
  std::vector<Routine> functions{};
  std::vector<detail::Pattern> patterns{};
  std::vector<std::string> recordings{};  // the recording_key() of each
  std::vector<int> recorded_tables{};     // the tables that are recordings, and not Pd arrays

  bool has_recording(std::string_view name) const {
    return std::count(recordings.begin(), recordings.end(), detail::recording_key(name)) > 0;
  }
  bool is_recorded(int table) const {
    return std::count(recorded_tables.begin(), recorded_tables.end(), table) > 0;
  }

  // Finds a register, a parameter or an input by its name. Locals are not searched.
  std::optional<int> find_variable(std::string_view name) const {
    for (std::size_t i = 0; i < variables.size(); ++i) {
      const std::string& known = variables[i].name;
      if (known.size() == name.size() && known.back() == name.back() && known == name &&
          variables[i].kind != Variable::Kind::local) {
        return static_cast<int>(i);
      }
    }
    return std::nullopt;
  }

  const OwnTable* own_table(std::size_t table) const {
    return table < own_tables.size() && own_tables[table] ? &*own_tables[table] : nullptr;
  }
};

struct Program : Names {
  std::vector<State> states;  // empty in a timed program, which has `wait` or `voice`
  // True if the states were derived from an algorithm's statements, and not written out with
  // `state`. A derived machine loads its registers in state 0. Any other loads them on a reset.
  bool derived = true;
  std::vector<Routine> voices{};
  std::vector<Routine> handlers{};
  Dialect dialect = Dialect::fsmd;
  std::shared_ptr<const detail::SoundSyntax> sound{};  // in live~; the sound engine compiles it

  bool is_timed() const { return states.empty(); }

  // The length of a bar in ticks.
  double bar() const {
    const auto found = find_variable("bar");
    const bool is_given = found && variables[*found].kind == Variable::Kind::parameter &&
                          variables[*found].initial.number > 0;
    return is_given ? variables[*found].initial.number : 16;
  }
};

// The index of the routine that has this name.
inline std::optional<int> find_routine(const std::vector<Routine>& all, std::string_view name) {
  const auto found =
      std::find_if(all.begin(), all.end(), [&](const Routine& each) { return each.name == name; });
  if (found == all.end()) return std::nullopt;
  return static_cast<int>(found - all.begin());
}

namespace detail {

inline bool is_play(const Action& action) {
  return action.kind == Action::Kind::wait && !action.body.empty();
}

inline bool writes_to_a_table(const Action& action) {
  return action.kind == Action::Kind::store || action.kind == Action::Kind::evolve;
}

// While a function is parsed, a parameter that is used as a table has a negative table number.
// This turns the variable's index into that number, and back.
constexpr int parameter_as_table(int index) { return -1 - index; }

// True for the first step of a `for` or a `repeat`. That step defines the counter, its last value
// and its increment. The parser adds those three actions itself, so their `line` is 0.
inline bool starts_counting(const State& step) {
  return step.actions.size() == 3 && step.actions[2].kind == Action::Kind::define &&
         step.actions[2].line == 0;
}

}  // namespace detail
}  // namespace orrery::fsmd
