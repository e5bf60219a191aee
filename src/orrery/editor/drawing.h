// A bubble diagram laid out for a font of fixed width. The unit is the width of a character, and a
// line of text is two of them high.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace orrery::editor {

constexpr double line_height = 2;

struct Point {
  double x, y;
};

struct Drawing {
  struct Bubble {
    int state;  // or `start`, for the dot from which a machine or a voice begins
    Point centre;
    double width, height, radius;
    std::vector<std::string> lines;  // the title first
    bool halts;
  };
  struct Arrow {
    int from, to;  // states
    // A chain of cubic Bezier curves. After the starting point, each curve has two control points
    // and its end point.
    std::vector<Point> curve;
    std::vector<std::string> label;
    Point label_at;  // its centre
  };
  static constexpr int start = -1;

  std::vector<Bubble> bubbles;
  std::vector<Arrow> arrows;
  double width = 0, height = 0;

  void add(Drawing part, Point corner) {
    const auto move = [&](Point& point) { point = {point.x + corner.x, point.y + corner.y}; };
    for (Bubble& bubble : part.bubbles) {
      move(bubble.centre);
      bubbles.push_back(std::move(bubble));
    }
    for (Arrow& arrow : part.arrows) {
      std::for_each(arrow.curve.begin(), arrow.curve.end(), move);
      move(arrow.label_at);
      arrows.push_back(std::move(arrow));
    }
    width = std::max(width, corner.x + part.width);
    height = std::max(height, corner.y + part.height);
  }
};

namespace detail {

// Breaks `text` into lines at spaces. Text beyond `most` lines is replaced by "...".
inline std::vector<std::string> wrapped(std::string_view text, std::size_t columns,
                                        std::size_t most) {
  std::vector<std::string> lines;
  while (!text.empty() && lines.size() < most) {
    const std::size_t space = text.size() <= columns ? text.size() : text.rfind(' ', columns);
    const std::size_t end = space == std::string_view::npos || space == 0 ? columns : space;
    lines.emplace_back(text.substr(0, end));
    text.remove_prefix(std::min(text.size(), end + (end == space)));
  }
  if (!text.empty()) lines.back() += "...";
  return lines;
}

inline double width_of(const std::vector<std::string>& lines) {
  std::size_t longest = 0;
  for (const std::string& line : lines) longest = std::max(longest, line.size());
  return static_cast<double>(longest);
}

inline double height_of(const std::vector<std::string>& lines) {
  return line_height * static_cast<double>(lines.size());
}

}  // namespace detail
}  // namespace orrery::editor
