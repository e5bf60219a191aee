// A pattern in Tidal's mini-notation, as a tree. Its events are a function of time alone.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "orrery/language/pattern/fraction.h"

namespace orrery::fsmd::detail {

constexpr int max_pattern_rate = 4096;  // events a cycle, in the pattern's fastest part
constexpr int max_pattern_layers = 64;  // events at once
constexpr int max_pattern_nodes = 4096;
constexpr int max_euclid_steps = 256;

struct PatternNode {
  enum class Kind {
    rest,      // ~
    number,    // 3, c4
    word,      // kick
    sequence,  // a b c
    stack,     // a, b
    choice,    // a | b
    fast,      // a*2; the second part gives the factor
    slow,      // a/2
    repeat,    // a!2
    euclid,    // a(3,8,1); the other parts give those numbers
    degrade,   // a?
    variant,   // a:2
    range,     // 0 .. 3
  };
  Kind kind;
  std::vector<int> parts{};
  // The value of a `number`, the count of a `repeat`, or the chance that `degrade` drops an event.
  Fraction number{};
  std::vector<Fraction> ends{};  // where each part of a sequence ends, as a share of the cycle
  std::string word{};
  int tag = 0;     // the word's index among the program's tags
  int offset = 0;  // where the node's word, number or chord starts in the pattern's text
  int length = 0;  // the length of that word, number or chord, in bytes
};

struct Pattern {
  std::string text;
  std::vector<PatternNode> nodes{};  // the last is the whole pattern
  std::uint64_t fingerprint = 0;
  int line = 0, column = 0;  // of the opening quote
  std::string name{};        // if it was declared with `pattern`
};

}  // namespace orrery::fsmd::detail
