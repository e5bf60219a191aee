// The form in which Code shows a program's instructions. The machine itself runs the bytecode of
// language/bytecode.
#pragma once

#include "orrery/language/program/operations.h"

namespace orrery::fsmd {

// Works out memory[target] from memory[a], memory[b] and so on.
struct Instruction {
  Op op;
  int target = 0;
  int a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0;

  bool may_read(int place) const {
    return a == place || b == place || c == place || d == place || e == place || f == place ||
           g == place || h == place;
  }
};

// The instructions of one state, and a comparison that picks the next state. Code fills in only
// `begin` and `end`, because the bytecode's own instructions make the comparison.
struct Block {
  static constexpr int below = 1, same = 2, above = 4, always = 7;

  int begin = 0;
  int end = 0;
  int a = 0;
  int b = 0;
  int outcomes = always;  // a mask of the results of comparing memory[a] with memory[b] that pass
  int then = 0;
  int otherwise = 0;
  bool continues = false;

  static bool holds(int outcomes, double a, double b) {
    return (outcomes & (a < b ? below : a > b ? above : same)) != 0;
  }
};

}  // namespace orrery::fsmd
