// The geometry of a diagram's arrows.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "orrery/editor/drawing.h"

namespace orrery::editor::detail {

// Finds, by bisection, where the line from a bubble's centre to `outside` crosses the
// bubble's outline.
inline Point outline_towards(const Drawing::Bubble& shape, Point centre, Point outside) {
  const double dx = outside.x - centre.x, dy = outside.y - centre.y;
  double inside = 0;
  for (int halving = 1; halving <= 12; ++halving) {
    const double part = inside + std::ldexp(1, -halving);
    const double x = std::max(std::abs(part * dx) - shape.width / 2 + shape.radius, 0.0);
    const double y = std::max(std::abs(part * dy) - shape.height / 2 + shape.radius, 0.0);
    if (x * x + y * y < shape.radius * shape.radius) inside = part;
  }
  return {centre.x + inside * dx, centre.y + inside * dy};
}

// Returns cubic Beziers through `points`, which are ordered from top to bottom. The slopes are
// harmonic means, as in Fritsch and Butland's interpolation, so the curve never overshoots.
inline std::vector<Point> curve_through(const std::vector<Point>& points) {
  const auto chord = [&](std::size_t from) {
    return (points[from + 1].x - points[from].x) /
           std::max(points[from + 1].y - points[from].y, 1e-3);
  };
  const auto slope = [&](std::size_t at) {
    const double before = chord(at > 0 ? at - 1 : 0),
                 after = chord(std::min(at, points.size() - 2));
    return before * after > 0 ? 2 * before * after / (before + after) : 0;
  };
  std::vector<Point> curve{points[0]};
  for (std::size_t at = 1; at < points.size(); ++at) {
    const Point from = points[at - 1], to = points[at];
    const double third = (to.y - from.y) / 3;
    curve.insert(curve.end(), {{from.x + slope(at - 1) * third, from.y + third},
                               {to.x - slope(at) * third, to.y - third},
                               to});
  }
  return curve;
}

}  // namespace orrery::editor::detail
