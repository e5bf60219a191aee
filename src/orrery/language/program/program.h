// A program as states with a datapath: what the machine runs and the writers draw.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "orrery/language/program/operations.h"
#include "orrery/language/program/state_register.h"

namespace orrery::fsmd {

constexpr std::size_t max_source_bytes = 1 << 18;
constexpr std::size_t max_states = 4096;
constexpr std::size_t max_names = 1024;
constexpr std::size_t max_name_length = 64;
constexpr std::size_t max_actions = 256;  // in one state
constexpr std::size_t max_values = 64;    // of an emit, a print or a call
constexpr std::size_t max_voices = 64;
constexpr int max_nesting = 100;
constexpr int max_inputs = 64;
constexpr int max_table_values = 1 << 20;  // in all of a program's own tables
constexpr int max_call_depth = 256;

struct Expression {
  Op op = Op::constant;
  double number = 0;  // of a constant
  int name = 0;       // index of a variable, a table or a function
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
  std::string name;  // only a local's may be used again
  Kind kind;
  Expression initial{};  // a constant, except for a register
  int slot = 0;          // of a local, in its routine's frame
};

struct Action {
  // Among actions that happen together, `define` and `call` take effect at once.
  enum class Kind { assign, store, emit, define, print, call, choice, wait, give };
  Kind kind;
  int name;               // index of the variable, table or tag; of a wait, its state's number
  Expression value;       // a list, if there are more or fewer than one; of a choice, the condition
  Expression position{};  // in the table
  int line = 0;
  std::vector<Action> body{};
  std::vector<Action> otherwise{};

  // Visits the actions inside a choice too.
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
  std::vector<Action> calls{};  // made on the way, and so taking no tick
};

// Where a state came from, for finding it again in an edited program. Layout and comments do not
// count in the fingerprints.
struct Origin {
  int line = 0;
  std::uint64_t kind = 0;   // of its first word
  std::uint64_t head = 0;   // of the statement, less any block inside it
  std::uint64_t whole = 0;  // of the statement
  int loops = 0;            // that it stands inside
  int loop_end = 0;         // of a loop's test, the state after its body
};

struct State {
  std::string name{};                     // empty where the states were derived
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

// A table of the program's own.
struct OwnTable {
  int size = 0;
  std::vector<Expression> entries{};  // none if it starts as zeros
  std::size_t variables_above = 0;    // which its entries may read
  std::uint64_t fingerprint = 0;
};

// A function or a voice. Its steps are a flowchart like the states, but take no time.
struct Routine {
  std::string name;  // empty for the statements outside any voice
  int line = 0;
  int parameters = 0;
  int locals = 0;  // slots, the parameters first
  std::uint64_t fingerprint = 0;
  std::vector<State> steps{};  // from the first to the last, which are both empty
  std::vector<int> callees{};  // the functions that it may reach, through others too
  bool waits = false;          // itself, or in one of those
};

struct Names {
  std::vector<Variable> variables;  // the inputs come first
  std::vector<std::string> tables;
  std::vector<std::string> tags;
  std::vector<std::optional<OwnTable>> own_tables{};  // by table; the others are the world's
  std::vector<Routine> functions{};

  // Not a local.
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
  std::vector<State> states;  // a timed program has voices instead
  // State 0 of a derived machine loads the registers; otherwise a reset does.
  bool derived = true;
  std::vector<Routine> voices{};

  bool is_timed() const { return states.empty(); }
};

// The index of the routine that has this name.
inline std::optional<int> find_routine(const std::vector<Routine>& all, std::string_view name) {
  const auto found =
      std::find_if(all.begin(), all.end(), [&](const Routine& each) { return each.name == name; });
  if (found == all.end()) return std::nullopt;
  return static_cast<int>(found - all.begin());
}

}  // namespace orrery::fsmd
