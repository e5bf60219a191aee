// A compiled program. It never changes, so any number of machines can share it.
#pragma once

#include <vector>

#include "orrery/language/bytecode/instruction.h"

namespace orrery::fsmd::detail {

// Gives a register or a table its first contents.
struct Initializer {
  int place;
  int address;
  bool is_table;
};

// Gives a `let`, or a part of a `for`, its value. An edit needs this when it puts one where the
// machine has already been.
struct Definition {
  int variable;
  int state;  // the one that declares it; 0 in a timed program
  int address;
};

// A `let` outside any block of a timed program. It is passed over while its flag is set.
struct TopLet {
  int step;  // of the main part
  int flag;  // a place
};

struct RoutineCode {
  int address = 0;
  bool makes_calls = false;  // that have not been inlined
  std::vector<int> stops{};  // the addresses of its waits, and of its calls of functions that wait
};

// The memory has, in this order: the variables, `now` and the sample rate, the program's own
// tables, the flags of the top lets, the frame, and the pool of constants. Every routine keeps its
// locals and working values in that one frame. A call or a wait saves them on the voice's own
// stack.
struct Bytecode {
  std::vector<Instruction> instructions;
  std::vector<int> lines;  // by instruction

  std::vector<int> states;  // their addresses
  std::vector<RoutineCode> functions, voices;
  std::vector<Initializer> initializers;  // in the order of the declarations
  std::vector<Definition> definitions;
  std::vector<TopLet> top_lets;
  // This code works out the values that depend only on parameters and other things that a tick
  // cannot change. It has to run whenever one of the variables marked here has been set.
  int invariants = 0;
  std::vector<bool> feeds_invariants;

  std::vector<int> tables;  // the place at which each of the program's own starts
  int now = 0;              // the next three are places
  int sample_rate = 0;
  int frame = 0;
  int pool = 0;
  std::vector<double> constants;  // the pool's first contents

  int most_saved = 0;     // places of the frame, at any call or wait
  int longest_state = 1;  // in instructions, with each value that is emitted counted as one
  bool can_run_away = false;
};

}  // namespace orrery::fsmd::detail
