// The machine's code: flat instructions over one array of values, and the tests that end a tick.
#pragma once

#include <cstdint>
#include <vector>

#include "orrery/language/program/operations.h"

namespace orrery::fsmd {

// Computes memory[target] from memory[a], memory[b]... interpreter.h has a line on each exception.
struct Instruction {
  Op op;
  int target = 0;
  int a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0;

  bool may_read(int place) const {
    return a == place || b == place || c == place || d == place || e == place || f == place ||
           g == place || h == place;
  }
};

// Some instructions, then one comparison that picks what follows. All six comparisons have this
// one form, so that a test costs no jump through a table: those take most of a simple VM's time.
struct Block {
  static constexpr int below = 1, same = 2, above = 4, always = 7;

  int begin = 0;
  int end = 0;
  int a = 0;
  int b = 0;
  int outcomes = always;  // of comparing memory[a] with memory[b], for which the test holds
  int then = 0;           // a state
  int otherwise = 0;      // a state, or the block of the next test if `continues`
  bool continues = false;

  static bool holds(int outcomes, double a, double b) {
    return (outcomes & (a < b ? below : a > b ? above : same)) != 0;
  }
};

namespace detail {

struct Span {
  int begin = 0;
  int end = 0;
};

// Gives a `let`, or a part of a `for`, its value, for an edit that puts it where the machine has
// already been.
struct Definition {
  int variable;
  int state;  // that declares it; 0 in a timed program
  Span span;
};

// Gives a register or a table its first contents.
struct Initializer {
  int place;
  Span span;
};

// A `let` outside any block of a timed program. It is passed over while its flag is set.
struct TopLet {
  int step;  // of the main part
  int flag;  // a place
};

// The memory has the variables, the places below, the program's own tables, the frame, and last the
// constants. Every routine keeps its locals and working values in that one frame, and a call or a
// wait moves them to the voice's stack.
struct Compiled {
  std::vector<Instruction> instructions;
  std::vector<Block> blocks;  // each state's first, then the further tests
  Block loading;              // gives the registers their initial values
  std::vector<double> memory;
  int longest_state = 1;  // in instructions

  std::vector<int> lines;  // by instruction
  Span setup;              // as `loading`, and works out the tables' entries too
  std::vector<Span> functions, voices;
  std::vector<Definition> definitions;
  std::vector<Initializer> initializers;  // the parts of `setup`
  std::vector<TopLet> top_lets;
  std::vector<int> tables;  // where each of the program's own starts
  int now = 0;              // less the tick's number in its run
  int spare = 0;
  int sample_rate = 0;
  int frame = 0;
  int most_saved = 0;  // values of the frame, at any call or wait
};

}  // namespace detail
}  // namespace orrery::fsmd
