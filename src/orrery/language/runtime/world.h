// What lies outside a machine. Any `World` has the tables that are not the program's own:
//
//   int size(int table);   0 if there is no such table
//   double read(int table, int index);
//   void write(int table, int index, double value);
//
// A simple one then has only this, which is given the first value of each emit:
//
//   void emit(int tag, double value);
//
// A full one has these instead. None may allocate, if a tick is not to.
//
//   void emit(int tag, const double* values, int count);
//   void print(const double* values, int count);
//   void begin_turn();               a voice, or an untimed machine with functions, is about to run
//   void stop(const Fault& fault);   it ran away, and what it sent in this turn is best dropped
#pragma once

#include <string>
#include <type_traits>

#include "orrery/error.h"
#include "orrery/language/program/program.h"

namespace orrery::fsmd {

struct Fault {
  enum class Kind { overworked, too_deep };
  Kind kind;
  int line;              // at which it was stopped
  const Routine* voice;  // null if the program is not timed

  std::string text() const { return sentence("line ", line, ": ", cause()); }

  std::string cause() const {
    const bool named = voice != nullptr && !voice->name.empty();
    return sentence(named ? sentence("the voice '", voice->name, "' of line ", voice->line)
                    : voice != nullptr ? "the program's main part"
                                       : "the program",
                    " was stopped: ",
                    kind == Kind::too_deep
                        ? sentence("its calls go more than ", max_call_depth, " deep")
                    : voice != nullptr ? "it works too long without a 'wait'"
                                       : "a function works too long for one tick");
  }
};

namespace detail {

template <class World, class = void>
inline constexpr bool is_full = false;
template <class World>
inline constexpr bool is_full<World, std::void_t<decltype(&World::begin_turn)>> = true;

// Reads a world, and changes nothing in it.
template <class World>
struct DryRun {
  World& real;

  int size(int table) { return real.size(table); }
  double read(int table, int index) { return real.read(table, index); }
  void write(int /*table*/, int /*index*/, double /*value*/) {}
  void emit(int /*tag*/, double /*value*/) {}
};

}  // namespace detail
}  // namespace orrery::fsmd
