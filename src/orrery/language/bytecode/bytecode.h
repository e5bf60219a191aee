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

// The code that gives a `let`, or a part of a `for`, its value. It is run when an edit adds such a
// statement at a point that the machine has already passed.
struct Definition {
  int variable;
  int state;  // the state that declares the variable; 0 in a timed program
  int address;
};

// A `let` outside any block of a timed program. The `let` is skipped while its flag is set.
struct TopLet {
  int step;  // its step in the main part, which is the statements outside any voice
  int flag;  // the place of its flag
};

// Describes the values that an `emit_event` instruction sends.
struct Sending {
  int plain = 0;                   // how many values have no name; they come first
  std::vector<std::string> names;  // the names of the other values
  bool is_played = false;          // true for a `play`, whose events last for `span`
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
  std::vector<int> lines;  // by instruction: its line in the source

  std::vector<int> states;  // their addresses
  std::vector<RoutineCode> functions, voices, handlers;
  std::vector<Initializer> initializers;  // in the order of the declarations
  std::vector<Definition> definitions;
  std::vector<TopLet> top_lets;
  // The address of the code that computes the invariants: the values that depend only on parameters
  // and other things that a tick cannot change. That code has to run whenever a variable marked in
  // `feeds_invariants` has been set.
  int invariants = 0;
  std::vector<bool> feeds_invariants;

  std::vector<int> tables;  // by table: the place at which one of the program's own tables starts
  // The next six are places. `span` holds the length of a `play`'s latest event, in ticks.
  int span = 0;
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

  int most_saved = 0;     // the most places of the frame that any call or wait saves
  int longest_state = 1;  // in instructions, with each value that is emitted counted as one
  bool can_run_away = false;
};

}  // namespace orrery::fsmd::detail
