// A program as states with a datapath: what the machine runs and the writers draw.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "orrery/fsmd/operations.h"
#include "orrery/fsmd/state_register.h"

namespace orrery::fsmd {

constexpr std::size_t max_source_bytes = 1 << 18;
constexpr std::size_t max_states = 4096;
constexpr std::size_t max_names = 1024;
constexpr std::size_t max_name_length = 64;
constexpr std::size_t max_actions = 256;  // in one state
constexpr int max_nesting = 100;
constexpr int max_inputs = 64;

struct Expression {
  Op op = Op::constant;
  double number = 0;  // of a constant
  int name = 0;       // index of a variable or a table
  std::vector<Expression> operands{};
  int depth = 1;
};

struct Variable {
  enum class Kind { input, parameter, reg };
  std::string name;
  Kind kind;
  Expression initial{};  // a constant, except for a register
};

struct Action {
  enum class Kind { assign, store, emit };
  Kind kind;
  int name;  // index of the variable, table or tag
  Expression value;
  Expression position{};  // in the table
};

struct Transition {
  std::optional<Expression> condition;
  int target;  // a state, or StateRegister::halted
};

struct State {
  std::string name{};                     // empty where the states were derived
  std::vector<Action> actions{};          // all read the old values
  std::vector<Transition> transitions{};  // the first that holds is taken; the last always holds
};

struct Names {
  std::vector<Variable> variables;  // the inputs come first
  std::vector<std::string> tables;
  std::vector<std::string> tags;

  std::optional<int> find_variable(std::string_view name) const {
    for (std::size_t i = 0; i < variables.size(); ++i) {
      const std::string& known = variables[i].name;
      if (known.size() == name.size() && known.back() == name.back() && known == name)
        return static_cast<int>(i);
    }
    return std::nullopt;
  }
};

struct Program : Names {
  std::vector<State> states;
  // State 0 of a derived machine loads the registers; with written states, a reset does.
  bool derived = true;
};

}  // namespace orrery::fsmd
