// What a pattern file says before its cells: its format, its rule, and the grid it asks for.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "orrery/cellular/grid.h"
#include "orrery/cellular/life_rule.h"

namespace orrery::cellular {

struct Point {
  int x = 0;
  int y = 0;
};

// Reads two whole numbers, separated by blanks or a comma.
inline std::optional<Point> read_point(std::string_view line) {
  const auto words = text::words(line, " \t,");
  if (words.size() != 2) return std::nullopt;
  const auto x = text::to_number(words[0]);
  const auto y = text::to_number(words[1]);
  if (!x || !y || *x != std::floor(*x) || *y != std::floor(*y)) return std::nullopt;
  if (std::abs(*x) > 1e9 || std::abs(*y) > 1e9)
    refuse(text::quote(line), " is too far out (at most 1e9)");
  return Point{static_cast<int>(*x), static_cast<int>(*y)};
}

struct PatternHeader {
  enum class Format { rle, picture, coordinates };  // pictures are plaintext and Life 1.05

  Format format = Format::rle;
  LifeRule rule;
  std::optional<Point> size;       // as the RLE header claims it
  std::optional<Point> position;   // the top left corner, relative to the middle of the grid
  std::optional<Point> grid_size;  // from the rule's :T (torus) or :P (plane) suffix
  bool wraps = false;
  std::string_view body;  // the text from the first line of cells, or the first #P, onwards
  int body_line = 1;

  explicit PatternHeader(std::string_view text) {
    if (text::trim(text).empty()) refuse("the file is empty");
    bool positioned = false;
    for (int number = 1; !text.empty(); ++number) {
      if (!positioned) body = text, body_line = number;
      const std::string_view line = text::trim(text::take_until(text, "\n"));
      const std::string lowered = text::lower(line.substr(0, 1000));
      if (text::starts_with(lowered, "[m2]")) refuse("macrocell files are not supported");
      if (text::starts_with(lowered, "#mcell")) refuse("MCell files are not supported");
      if (line.empty()) continue;
      if (line[0] == '#' || line[0] == '!') {
        positioned = positioned || text::words(lowered)[0] == "#p";
        read_remark(line, lowered);
      } else if (lowered[0] == 'x' && text::starts_with(text::trim(line.substr(1)), "=")) {
        read_rle_header(line);
        body = text, body_line = number + 1;
        return;
      } else {
        format = format_of(line, body);
        return;
      }
    }
    body = {};
  }

 private:
  static Format format_of(std::string_view first_line, std::string_view all) {
    if (read_point(first_line.substr(0, 100))) return Format::coordinates;
    while (!all.empty()) {
      const std::string_view line = text::trim(text::take_until(all, "\n"));
      if (line.empty() || line[0] == '#' || line[0] == '!') continue;
      if (line.find_first_of("$!b0123456789") != std::string_view::npos) return Format::rle;
    }
    return Format::picture;
  }

  void read_remark(std::string_view line, std::string_view lowered) {
    const std::string_view tag = text::words(lowered)[0];
    const std::string_view rest = text::trim(line.substr(tag.size()));
    // #R usually gives the rule, but old files use it for a position.
    if ((tag == "#r" && !rest.empty() && !read_point(rest)) || tag == "!rule:") read_rule(rest);
    if (const std::size_t at = lowered.find("pos=");
        tag == "#cxrle" && at != std::string_view::npos) {
      std::string_view after = lowered.substr(at + 4);
      position = read_point(text::take_until(after, text::blanks));
    }
  }

  void read_rle_header(std::string_view line) {
    const std::string lowered = text::lower(line);
    const std::size_t rule_at = lowered.find("rule");
    const auto fields = text::words(std::string_view(lowered).substr(0, rule_at), " \t,=");
    const bool named = fields.size() == 4 && fields[2] == "y";
    const double width = named ? text::to_number(fields[1]).value_or(-1) : -1;
    const double height = named ? text::to_number(fields[3]).value_or(-1) : -1;
    if (width < 0 || height < 0)
      refuse("cannot read the header ", text::quote(line), " (x = 3, y = 3, rule = B3/S23)");
    Grid::require_size(width, height);
    size = Point{static_cast<int>(width), static_cast<int>(height)};
    if (rule_at == std::string::npos) return;
    line.remove_prefix(rule_at);
    text::take_until(line, "=");
    if (!text::trim(line).empty()) read_rule(text::trim(line));
  }

  void read_rule(std::string_view written) {
    rule = LifeRule::parse(text::take_until(written, ":"));
    written = text::trim(written);
    if (written.empty()) return;
    const char kind = text::lower(written)[0];
    if (kind == 'k') refuse("Klein bottle grids are not supported");
    if (kind == 'c' || kind == 's')
      refuse(kind == 'c' ? "cross-surface" : "sphere", " grids are not supported");
    const std::string sides(written.substr(1));
    grid_size = read_point(sides.find(',') == std::string::npos ? sides + ',' + sides : sides);
    if ((kind != 't' && kind != 'p') || !grid_size || grid_size->x < 1 || grid_size->y < 1) {
      refuse("the grid ", text::quote(written),
             " is not supported (only T or P with a width and a height)");
    }
    Grid::require_size(grid_size->x, grid_size->y);
    wraps = kind == 't';
  }
};

}  // namespace orrery::cellular
