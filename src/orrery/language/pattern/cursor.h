// A cursor is the position of a `play` in its pattern's cycle. It is stored as a row of plain
// numbers among the voice's locals, so it is saved, copied and carried over an edit with them.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>

#include "orrery/language/bytecode/work.h"
#include "orrery/language/pattern/reading.h"
#include "orrery/language/program/tags.h"

namespace orrery::fsmd::detail {

inline double value_of_event(const PatternNode& source, double number_or_variant) {
  return source.kind == PatternNode::Kind::word ? word_value(source.tag, whole(number_or_variant))
                                                : number_or_variant;
}

inline double number_or_variant(const PatternEvent& event, const Pattern& pattern) {
  const bool is_word = pattern.nodes[event.node].kind == PatternNode::Kind::word;
  return is_word ? static_cast<double>(event.variant.value_or(0).floor()) : event.number.value();
}

struct PatternValue {
  double value = 0;
  std::optional<int> node{};  // there is none in a rest
};

// Returns the value of the pattern's first event at this time.
inline PatternValue value_at(const Pattern& pattern, Fraction time, bool backwards,
                             std::int64_t seed, std::int64_t& work) {
  PatternValue found;
  PatternReading reading(pattern, seed, backwards);
  reading.at(time, [&](const PatternEvent& event) {
    if (found.node) return;
    found = {value_of_event(pattern.nodes[event.node], number_or_variant(event, pattern)),
             event.node};
  });
  work += std::int64_t{pattern_work} * reading.visits;
  return found;
}

// Returns a time slightly after `cycles`. A double cannot hold a third of a cycle exactly, so the
// time itself might fall just before the event that has begun.
inline Fraction just_after(double cycles) {
  constexpr std::int64_t grid = 1 << 24;
  return Fraction::near(cycles + 1.0 / grid, grid);
}

class Cursor {
 public:
  // Indices into the row. The caller sets `ticks` (the cycle's length) and `is_reversed`.
  static constexpr int ticks = 0, is_reversed = 1, is_over = 2, value = 3, size = 11;

  explicit Cursor(double* row) : row_(row) {}

  void begin_cycle(double now) {
    row_[cycle] =
        row_[ticks] > 0 ? std::clamp(std::floor(now / row_[ticks] + 1e-9), -1e15, 1e15) : 0;
    move_to(row_[ticks] > 0 ? 0 : 1);
  }

  // Moves on to the next event, or else to the end of the cycle. Gives the distance in ticks.
  double find_event(const Pattern& pattern, std::int64_t seed, std::int64_t& work) {
    const Fraction from = position();
    PatternReading reading(pattern, seed, is_backwards());
    while (row_[is_over] == 0 && std::int64_t{pattern_work} * reading.visits < most_work) {
      const double wanted = row_[taken];
      double passed = 0;
      const Fraction gap = reading.at(time(), [&](const PatternEvent& event) {
        if (event.age == 0 && passed++ == wanted) note(event, pattern);
      });
      if (passed > wanted) break;
      move_to(position() + std::max(gap, Fraction(1, 1 << 30)));
    }
    work += std::int64_t{pattern_work} * reading.visits;
    if (std::int64_t{pattern_work} * reading.visits >= most_work) move_to(1);
    return (position() - from).value() * row_[ticks];
  }

  // A word's tag is looked up only now, as an edit during the wait may have renumbered the tags.
  double event_value(const Pattern& pattern) const {
    return value_of_event(pattern.nodes[event_node()], row_[number]);
  }
  int event_node() const { return static_cast<int>(row_[node]); }
  double event_ticks() const { return row_[length] * row_[ticks]; }

  PatternValue value_of(const Pattern& other, std::int64_t seed, std::int64_t& work) const {
    return value_at(other, time(), is_backwards(), seed, work);
  }

 private:
  static constexpr int cycle = 4, numerator = 5, denominator = 6;
  static constexpr int taken = 7;  // how many events at this position have been played
  // These describe the present event. For a word, `number` holds the variant, as 2 in kick:2.
  static constexpr int number = 8, node = 9, length = 10;
  // find_event() gives up after this much work, which is more than a voice may do in one block.
  static constexpr std::int64_t most_work = 2 * work_a_block;

  bool is_backwards() const { return row_[is_reversed] != 0; }
  Fraction position() const { return {whole(row_[numerator]), whole(row_[denominator])}; }
  Fraction time() const {
    return whole(row_[cycle]) + (is_backwards() ? 1 - position() : position());
  }

  void move_to(Fraction position) {
    position = std::min<Fraction>(position, 1);
    row_[numerator] = static_cast<double>(position.numerator());
    row_[denominator] = static_cast<double>(position.denominator());
    row_[taken] = 0;
    row_[is_over] = position == 1;
  }

  void note(const PatternEvent& event, const Pattern& pattern) {
    row_[taken] += 1;
    row_[number] = number_or_variant(event, pattern);
    row_[node] = event.node;
    row_[length] = event.length.value();
  }

  double* row_;
};

}  // namespace orrery::fsmd::detail
