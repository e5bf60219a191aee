// Writes a grid as RLE or as plaintext.
#pragma once

#include <string>

#include "orrery/cellular/pattern_reader.h"

namespace orrery::cellular {

// The text also records the grid's size, its edges and the pattern's position, in Golly's notation.
inline std::string write_rle(const Grid& grid, const LifeRule& rule, bool wraps) {
  const Area box = grid.bounds();
  std::string out =
      sentence("#CXRLE Pos=", box.x - grid.width() / 2, ',', box.y - grid.height() / 2,
               "\nx = ", box.width, ", y = ", box.height, ", rule = ", rule.name(),
               wraps ? ":T" : ":P", grid.width(), ',', grid.height(), '\n');
  std::size_t line_start = out.size();
  const auto put = [&](int count, const std::string& tag) {
    if (count == 0) return;
    if (out.size() - line_start > 62) line_start = (out += '\n').size();  // RLE allows 70 columns
    if (count > 1) out += std::to_string(count);
    out += tag;
  };
  const auto letters = [&](int state) {
    if (rule.states == 2) return std::string(state == 0 ? "b" : "o");
    if (state == 0) return std::string(".");
    return std::string(state > 24, static_cast<char>('o' + (state - 1) / 24)) +
           static_cast<char>('A' + (state - 1) % 24);
  };
  Point next{box.x, box.y};  // the cell after the run that is being collected
  int run = 0;
  int run_state = 0;
  grid.for_each_cell([&](int x, int y, int state) {
    if (x != next.x || y != next.y || state != run_state) {
      put(run, letters(run_state));
      put(y - next.y, "$");
      put(x - (y == next.y ? next.x : box.x), letters(0));
      run = 0;
    }
    ++run;
    run_state = state;
    next = {x + 1, y};
  });
  put(run, letters(run_state));
  return out + "!\n";
}

inline std::string write_plaintext(const Grid& grid, const LifeRule& rule) {
  if (rule.states > 2)
    refuse("a .cells file has only two states: write this rule's pattern as .rle");
  const Area box = grid.bounds();
  std::string out = "!Rule: " + rule.name() + '\n';
  for (int y = box.y; y < box.y + box.height; ++y) {
    for (int x = box.x; x < box.x + box.width; ++x) out += grid.at(x, y) != 0 ? 'O' : '.';
    out += '\n';
  }
  return out;
}

}  // namespace orrery::cellular
