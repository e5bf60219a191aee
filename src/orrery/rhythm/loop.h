// A stretch of the piece that repeats, and how to recognise a host's loop from one jump back.
#pragma once

#include <cmath>
#include <optional>

namespace orrery::rhythm::detail {

// Positions are in steps.
struct Loop {
  enum class Source {
    told,       // set by the patch
    learnt,     // inferred from a jump in the host's count
    suspected,  // inferred likewise, but the user may have made the jump
  };
  double start, end;
  Source source;

  double length() const { return end - start; }
};

// A host's count is the position that it reports. The count was last at `from` and should now be at
// `expected`, but is at `landed`. Returns the loop that explains this jump, if there is one. The
// host must have gone back by a whole number of steps, and the loop must start and end on a step.
inline std::optional<Loop> guess_loop(double from, double expected, double landed, double tolerance,
                                      int steps_a_beat) {
  const double length = std::round(expected - landed);
  if (length < 1 || std::abs(expected - landed - length) > tolerance) return std::nullopt;
  for (const int grid : {steps_a_beat, 1}) {
    const double start = grid * std::floor(landed / grid);
    if (start + length <= from) continue;
    // A user's jump lands exactly on a step. A loop's jump seldom does, because a loop ends in the
    // middle of one of the host's audio blocks.
    const bool is_sure = landed != start && std::fmod(start, steps_a_beat) == 0 &&
                         std::fmod(length, steps_a_beat) == 0;
    return Loop{start, start + length, is_sure ? Loop::Source::learnt : Loop::Source::suspected};
  }
  return std::nullopt;
}

}  // namespace orrery::rhythm::detail
