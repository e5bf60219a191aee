// A compiled program. It never changes, so any number of machines can share it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "orrery/language/bytecode/instruction.h"
#include "orrery/language/pattern/pattern.h"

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

// What the values of an `emit_event` are.
struct Sending {
  int plain = 0;                   // so many have no name, and come first
  std::vector<std::string> names;  // of the rest
  bool is_played = false;          // so it lasts for `span`
};

struct RoutineCode {
  int address = 0;
  int call_depth = 0;        // the most calls that can be under way
  std::vector<int> stops{};  // the addresses of its waits, and of its calls of functions that wait
};

// The memory has, in this order: the variables, `span`, the length of a tick, `now`, the sample
// rate, the program's own tables, the flags of the top lets, the frame, and the pool of constants.
// Every routine keeps its locals and working values in that one frame. A call or a wait saves them
// on the voice's own stack.
struct Bytecode {
  std::vector<Instruction> instructions;
  std::vector<int> lines;  // by instruction

  std::vector<int> states;  // their addresses
  std::vector<RoutineCode> functions, voices, handlers;
  std::vector<Initializer> initializers;  // in the order of the declarations
  std::vector<Definition> definitions;
  std::vector<TopLet> top_lets;
  // This code works out the values that depend only on parameters and other things that a tick
  // cannot change. It has to run whenever one of the variables marked here has been set.
  int invariants = 0;
  std::vector<bool> feeds_invariants;

  std::vector<int> tables;  // the place at which each of the program's own starts
  int span = 0;             // in ticks; this and the next five are places
  int tick_ms = 0;
  int now = 0;
  int sample_rate = 0;
  int frame = 0;
  int pool = 0;
  std::vector<double> constants;  // the pool's first contents

  std::vector<Pattern> patterns;
  std::vector<Sending> sendings;
  std::optional<int> note_tag;
  double bar = 0;  // in ticks

  int most_saved = 0;     // places of the frame, at any call or wait
  int longest_state = 1;  // in instructions, with each value that is emitted counted as one
  bool can_run_away = false;
};

}  // namespace orrery::fsmd::detail
