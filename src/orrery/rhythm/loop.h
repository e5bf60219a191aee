// A stretch of the piece that repeats, and how to recognise a host's loop from one jump back.
#pragma once

#include <cmath>
#include <optional>

namespace orrery::rhythm::detail {

// Positions are in steps.
struct Loop {
  enum class Source {
    told,       // by the patch
    learnt,     // from the host's count
    suspected,  // the same, but the jump may have been the user's
  };
  double start, end;
  Source source;

  double length() const { return end - start; }
};

// The count was at `from`, should have been at `expected`, and is at `landed`. That is a lap's end
// if the host went back by a whole number of steps, from one step to another.
inline std::optional<Loop> guess_loop(double from, double expected, double landed, double tolerance,
                                      int steps_a_beat) {
  const double length = std::round(expected - landed);
  if (length < 1 || std::abs(expected - landed - length) > tolerance) return std::nullopt;
  for (const int grid : {steps_a_beat, 1}) {
    const double start = grid * std::floor(landed / grid);
    if (start + length <= from) continue;
    // A user's jump lands right on a step. A loop seldom does, as it ends within a block.
    const bool is_sure = landed != start && std::fmod(start, steps_a_beat) == 0 &&
                         std::fmod(length, steps_a_beat) == 0;
    return Loop{start, start + length, is_sure ? Loop::Source::learnt : Loop::Source::suspected};
  }
  return std::nullopt;
}

}  // namespace orrery::rhythm::detail
