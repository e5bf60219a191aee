// A picture of a recording and its segments, as the one line that a graph can show.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "orrery/analysis/segmenter.h"

namespace orrery::analysis {

// Returns the segment that contains this sample. `all` must not be empty.
inline const Segment& segment_at(const std::vector<Segment>& all, double sample) {
  return *(std::partition_point(all.begin() + 1, all.end(),
                                [&](const Segment& each) { return each.start <= sample; }) -
           1);
}

// Returns a line that zigzags between the sound's positive and negative peak levels. In a picked
// segment the zigzag is dense, and fills the outline. In other segments it has gaps, and looks like
// hatching. At a cut the line spans -1 to 1.
template <class IsPicked>
std::vector<double> outline(const std::vector<double>& sound, const std::vector<Segment>& all,
                            int points, IsPicked is_picked) {
  const auto peak = [&](double from, double to) {
    double found = 0;
    for (auto i = static_cast<std::size_t>(from); i < sound.size() && static_cast<double>(i) <= to;
         ++i)
      found = std::max(found, std::abs(sound[i]));
    return found;
  };
  std::vector<double> line(points);
  if (all.empty()) return line;
  const double stride = static_cast<double>(sound.size()) / points, scale = 0.8 / peak(0, HUGE_VAL);
  for (int i = 0; i < points; ++i) {
    const double from = stride * i;
    const Segment& here = segment_at(all, from);
    const int place = i % (is_picked(here) ? 2 : 10);
    if (here.start > std::max(from - 2 * stride, 0.0)) {
      line[i] = i % 2 == 0 ? 1 : -1;
    } else if (place < 2) {
      line[i] = (place == 0 ? scale : -scale) * peak(from, from + 2 * stride);
    }
  }
  return line;
}

}  // namespace orrery::analysis
