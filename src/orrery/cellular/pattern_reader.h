// Reads the cells of RLE, plaintext, Life 1.05 and Life 1.06 files: see docs/pattern-files.md.
#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <string_view>

#include "orrery/cellular/pattern_header.h"

namespace orrery::cellular {

constexpr std::size_t max_pattern_bytes = 1 << 26;

// A pattern keeps only a view of the file's text, and no cells. The text is read once to measure
// the pattern, and again to paint it. So a file cannot use up memory just by claiming a large size.
class Pattern {
 public:
  explicit Pattern(std::string_view decoded) : header_(decoded) {
    std::int64_t left = std::numeric_limits<int>::max(), top = left, right = -left, bottom = -left;
    walk([&](int x, int y, int length, int /*state*/) {
      left = std::min<std::int64_t>(left, x), right = std::max<std::int64_t>(right, x + length);
      top = std::min<std::int64_t>(top, y), bottom = std::max<std::int64_t>(bottom, y + 1);
      Grid::require_size(static_cast<double>(right - left), static_cast<double>(bottom - top));
    });
    if (right < left) return;
    box_ = {static_cast<int>(left), static_cast<int>(top), static_cast<int>(right - left),
            static_cast<int>(bottom - top)};
  }

  const PatternHeader& header() const { return header_; }
  // The size of the smallest grid that holds the pattern.
  Point size() const { return {box_.width, box_.height}; }

  // Returns the place for the pattern's top left corner. On a grid of the size that the file names,
  // the file's own position is used if the pattern fits there. Otherwise the pattern is centred.
  Point place_on(int width, int height) const {
    const auto& own = header_.grid_size;
    if (own && own->x == width && own->y == height && header_.size) {
      const Point offset =
          header_.position.value_or(Point{-(header_.size->x / 2), -(header_.size->y / 2)});
      const Point corner{width / 2 + offset.x + box_.x, height / 2 + offset.y + box_.y};
      if (corner.x >= 0 && corner.y >= 0 && fits(width, height, corner)) return corner;
    }
    return {std::max(width - box_.width, 0) / 2, std::max(height - box_.height, 0) / 2};
  }

  // Calls set(x, y, state) for each cell that is not dead. If the pattern does not fit, refuses
  // before setting any cell.
  template <class Set>
  void paint(int width, int height, std::optional<Point> at, Set set) const {
    const Point corner = at.value_or(place_on(width, height));
    if (!fits(width, height, corner)) {
      const Point asked = at.value_or(Point{0, 0});
      refuse("the pattern needs a grid of ", asked.x + box_.width, " x ", asked.y + box_.height,
             ", and this one is ", width, " x ", height);
    }
    walk([&](int x, int y, int length, int state) {
      for (int i = 0; i < length; ++i)
        set(corner.x + (x - box_.x) + i, corner.y + (y - box_.y), state);
    });
  }

  // Returns the grid size that the file names, or else the smallest size that holds the cells when
  // they are placed at `at`. Returns nothing if the file has neither a grid size nor any cells.
  std::optional<Point> fitting_grid(std::optional<Point> at) const {
    if (header().grid_size || size().x == 0) return header().grid_size;
    return Point{size().x + at.value_or(Point{}).x, size().y + at.value_or(Point{}).y};
  }

  Grid on_grid(int width, int height, std::optional<Point> at = std::nullopt) const {
    Grid grid(width, height);
    paint(width, height, at, [&](int x, int y, int state) { grid.set(x, y, state); });
    return grid;
  }

 private:
  struct RleCursor {
    int x = 0, y = 0;
    int count = 0;   // the digits so far, which may run over a line break
    int prefix = 0;  // the first letter of a two-letter state, with p as 1
    bool ended = false;
  };

  bool fits(int width, int height, Point corner) const {
    return corner.x + box_.width <= width && corner.y + box_.height <= height;
  }

  // Calls visit(x, y, length, state) for each run of cells that are not dead.
  template <class Visit>
  void walk(Visit visit) const {
    std::string_view rest = header_.body;
    const bool dotted = rest.find('.') != std::string_view::npos;
    RleCursor at;
    int number = header_.body_line;
    try {
      for (; !rest.empty() && !at.ended; ++number) {
        const std::string_view raw = text::take_until(rest, "\n");
        const std::string_view line = text::trim(raw);
        if (header_.format == PatternHeader::Format::rle) {
          if (!text::starts_with(line, "#")) read_rle(line, at, visit);
        } else if (text::starts_with(line, "#P")) {
          const auto corner =
              text::trim(line.substr(2)).empty() ? Point{} : require_point(line.substr(2));
          at.x = corner.x, at.y = corner.y;
        } else if (text::starts_with(line, "#") || text::starts_with(line, "!")) {
          continue;
        } else if (header_.format == PatternHeader::Format::picture) {
          read_picture_row(dotted ? line : raw, dotted, at, visit);
        } else if (!line.empty()) {
          const Point cell = require_point(line);
          visit(cell.x, cell.y, 1, 1);
        }
      }
    } catch (const Error& error) {
      refuse("line ", number, ": ", error.what());
    }
    if (!at.ended && (at.count != 0 || at.prefix != 0))
      refuse("the file is cut short in the middle of a run");
  }

  static Point require_point(std::string_view line) {
    const auto point = read_point(line);
    if (!point) refuse(text::quote(line), " is not two whole numbers");
    return *point;
  }

  [[noreturn]] static void not_a_cell(std::string_view line, std::size_t at) {
    refuse("not a pattern of cells at ", text::quote(line.substr(at)));
  }

  // Blanks are dead cells only in a picture that has no dots.
  template <class Visit>
  static void read_picture_row(std::string_view line, bool dotted, RleCursor& at, Visit& visit) {
    for (std::size_t i = 0; i < line.size(); ++i) {
      if (std::string_view("O*oXx").find(line[i]) != std::string_view::npos) {
        visit(at.x + static_cast<int>(i), at.y, 1, 1);
      } else if (dotted ? line[i] != '.' : !text::is_blank(line[i])) {
        not_a_cell(line, i);
      }
    }
    ++at.y;
  }

  // Returns -1 if the letter does not name a state.
  int state_of(char letter, int prefix) const {
    if (prefix == 0 && (letter == 'b' || letter == '.')) return 0;
    if (prefix == 0 && (letter == 'o' || letter == '*' || letter == 'z')) return 1;
    if (header_.rule.states == 2 && std::string_view("OXxy").find(letter) != std::string_view::npos)
      return 1;
    return letter >= 'A' && letter <= 'X' ? 24 * prefix + letter - 'A' + 1 : -1;
  }

  template <class Visit>
  void read_rle(std::string_view line, RleCursor& at, Visit& visit) const {
    for (std::size_t i = 0; i < line.size() && !at.ended; ++i) {
      const char letter = line[i];
      const int run = std::max(at.count, 1);
      if (text::is_digit(letter)) {
        at.count = at.count * 10 + (letter - '0');
      } else if (header_.rule.states > 2 && letter >= 'p' && letter <= 'y' && at.prefix == 0) {
        at.prefix = letter - 'o';
      } else if (letter == '!') {
        at.ended = true;
      } else if (letter == '$') {
        at = {0, at.y + run};
      } else if (!text::is_blank(letter)) {
        const int state = state_of(letter, at.prefix);
        if (state < 0) not_a_cell(line, i);
        if (state >= header_.rule.states)
          refuse("'", letter, "' is state ", state, ", which ", header_.rule.name(),
                 " does not have");
        if (state > 0) visit(at.x, at.y, run, state);
        at = {at.x + run, at.y};
      }
      if (std::max({at.count, at.x, at.y}) > Grid::max_side)
        refuse("a run is too long (a grid has at most ", Grid::max_side, " a side)");
    }
  }

  PatternHeader header_;
  Area box_;
};

}  // namespace orrery::cellular
