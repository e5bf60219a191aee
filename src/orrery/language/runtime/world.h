// A "world" is what lies outside a machine: the tables that are not the program's own, and whoever
// hears what it emits. It is any class with these members:
//
//   int size(int table);   gives 0 if there is no such table
//   double read(int table, int index);
//   void write(int table, int index, double value);
//
// A simple world has one more, which is given only the first value of each emit:
//
//   void emit(int tag, double value);
//
// A full world has these four in its place:
//
//   void emit(int tag, const double* values, int count);
//   void print(const double* values, int count);
//   void begin_turn();               is called before code runs that might run away
//   void stop(const Fault& fault);   says that it did; what it sent in this turn is best dropped
//
// A value that is emitted may be a word of a pattern: see word_of().
//
// A tick allocates no memory unless its world does.
#pragma once

#include <string>
#include <type_traits>

#include "orrery/error.h"
#include "orrery/language/program/program.h"

namespace orrery::fsmd {

struct Fault {
  enum class Kind { overworked, too_deep };
  Kind kind;
  int line;              // the one at which the program was stopped
  const Routine* voice;  // null if the program is not timed, or was computing an initial value

  std::string text() const { return sentence("line ", line, ": ", cause()); }

  std::string cause() const {
    const bool named = voice != nullptr && !voice->name.empty();
    return sentence(named ? sentence(voice->is_handler ? "the handler '" : "the voice '",
                                     voice->name, "' of line ", voice->line)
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

template <class World>
void send(World& world, int tag, const double* values, int count) {
  if constexpr (is_full<World>) {
    world.emit(tag, values, count);
  } else {
    world.emit(tag, count > 0 ? values[0] : 0);
  }
}

template <class World>
void show([[maybe_unused]] World& world, [[maybe_unused]] const double* values,
          [[maybe_unused]] int count) {
  if constexpr (is_full<World>) world.print(values, count);
}

template <class World>
void begin_turn([[maybe_unused]] World& world) {
  if constexpr (is_full<World>) world.begin_turn();
}

template <class World>
void report([[maybe_unused]] World& world, [[maybe_unused]] const Fault& fault) {
  if constexpr (is_full<World>) world.stop(fault);
}

// A word or a number of a pattern that has just been used.
struct WordRead {
  int pattern, node;
  double ticks;  // how long it sounds
};

// A world that an editor is watching has note_word().
template <class World, class = void>
inline constexpr bool notes_words = false;
template <class World>
inline constexpr bool notes_words<World, std::void_t<decltype(&World::note_word)>> = true;

// A world with nothing in it.
struct Void {
  static int size(int /*table*/) { return 0; }
  static double read(int /*table*/, int /*index*/) { return 0; }
  static void write(int /*table*/, int /*index*/, double /*value*/) {}
  static void emit(int /*tag*/, double /*value*/) {}
};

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
