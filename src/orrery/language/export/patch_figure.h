// Pieces of a Pd patch that lay themselves out, so that nothing overlaps however they are joined.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "orrery/error.h"

namespace orrery::fsmd::patch {

constexpr int character = 7;  // the width of a character in pixels, at font size 12
constexpr int row = 32;
constexpr int gap = 21;

inline std::string escaped(std::string_view word, std::string_view special) {
  std::string out;
  for (const char c : word) {
    if (special.find(c) != std::string_view::npos) out += '\\';
    out += c;
  }
  return out;
}

// Escapes a user's word so that Pd reads it as one atom, whatever characters it has. It is escaped
// twice, because Pd unescapes once for the file and once for the box.
inline std::string one_atom(std::string_view word) {
  return escaped(escaped(word, "\\,;$"), "\\,;$ \t\n\r");
}

// Boxes and cords. A message enters at the first box and leaves by the last; both are at x = 0.
struct Figure {
  struct Box {
    std::string before;  // the file's text up to the position
    std::string after;
    int x = 0;
    int y = 0;
  };
  struct Cord {
    int source, outlet, sink, inlet;
  };
  std::vector<Box> boxes;
  std::vector<Cord> cords;
  int width = 0;
  int height = 0;

  int last() const { return static_cast<int>(boxes.size()) - 1; }

  // Adds `part` to this figure at (x, y). Returns the index that the part's first box now has.
  int place(Figure part, int x, int y) {
    const int first = last() + 1;
    for (Box& box : part.boxes)
      boxes.push_back({std::move(box.before), std::move(box.after), box.x + x, box.y + y});
    for (const Cord& c : part.cords)
      cords.push_back({c.source + first, c.outlet, c.sink + first, c.inlet});
    width = std::max(width, x + part.width);
    height = std::max(height, y + part.height);
    return first;
  }

  std::string text(std::string_view title) const {
    std::string out = sentence("#N canvas 60 50 ", std::clamp(width + 40, 400, 1200), ' ',
                               std::clamp(height + 40, 200, 660), ' ', title, ";\n");
    for (const Box& box : boxes) {
      out += box.before + std::to_string(box.x + 20) + ' ' + std::to_string(box.y + 20) + ' ' +
             box.after + ";\n";
    }
    for (const Cord& cord : cords) {
      out += "#X connect";
      for (const int number : {cord.source, cord.outlet, cord.sink, cord.inlet})
        out += ' ' + std::to_string(number);
      out += ";\n";
    }
    return out;
  }
};

// Makes a figure of one box. `text` must already be escaped as in a patch file. The box gets a
// fixed width if Pd would otherwise wrap its text, or if `characters` asks for a wider box.
inline Figure box(const std::string& text, const char* kind = "obj", int characters = 0) {
  const int needed = std::max(static_cast<int>(text.size()), 3);
  const bool fixed = characters > needed || needed > 60;
  characters = std::max(characters, needed);
  return {{{std::string("#X ") + kind + ' ',
            fixed ? text + ", f " + std::to_string(characters) : text}},
          {},
          characters * character + 10,
          row};
}

inline Figure comment(std::string_view words) {
  constexpr std::size_t longest = 100;
  std::string saved;
  for (const char c : escaped(words.substr(0, longest), "\\,;$")) {
    if (c == '\\') saved += ' ';  // a comma has to be an atom of its own
    saved += c;
  }
  return box(saved + (words.size() > longest ? "..." : ""), "text");
}

inline Figure subpatch(const std::string& name, const Figure& inner) {
  Figure made = box("pd " + name);
  // Pd ignores the window's size if its name is more than one word.
  made.boxes[0].before = inner.text(name.substr(0, name.find(' ')) + " 0") + "#X restore ";
  return made;
}

inline Figure chain(Figure top, Figure below) {
  const int source = top.last();
  top.cords.push_back({source, 0, top.place(std::move(below), 0, top.height), 0});
  return top;
}

inline Figure chain(Figure top, const std::string& below) {
  return chain(std::move(top), box(below));
}

inline Figure chain(std::initializer_list<std::string> texts) {
  Figure made;
  for (const std::string& text : texts)
    made = made.boxes.empty() ? box(text) : chain(std::move(made), text);
  return made;
}

// Lays out parts side by side, without connecting them. A new row starts when a part would reach
// beyond `widest` pixels.
inline Figure gather(std::vector<Figure> parts, int widest = 1000) {
  Figure made;
  int x = 0;
  int y = 0;
  for (Figure& part : parts) {
    if (x > 0 && x + part.width > widest) x = 0, y = made.height + row / 4;
    const int at = std::exchange(x, x + part.width + gap);
    made.place(std::move(part), at, y);
  }
  return made;
}

// Each outlet of the head's last box feeds one part, from left to right.
inline Figure fan(Figure head, std::vector<Figure> parts) {
  const int source = head.last();
  const int y = head.height + row / 2;
  int x = 0;
  int outlet = 0;
  for (Figure& part : parts) {
    const int at = std::exchange(x, x + part.width + gap);
    head.cords.push_back({source, outlet++, head.place(std::move(part), at, y), 0});
  }
  return head;
}

// Bangs the parts in the order given.
inline Figure in_order(std::vector<Figure> parts) {
  if (parts.size() == 1) return std::move(parts[0]);
  std::string trigger = "t";
  for (std::size_t i = 0; i < parts.size(); ++i) trigger += " b";
  std::reverse(parts.begin(), parts.end());
  return fan(box(trigger), std::move(parts));
}

// Feeds the results of `left` and `right` into the two inlets of an `operation` box. The right
// operand is banged first, because the left inlet triggers the output.
inline Figure combine(Figure left, Figure right, const std::string& operation) {
  const int x = left.width + gap;
  const int bottom = row + std::max(left.height, right.height);
  const int right_top = bottom - right.height;
  // If the right operand starts lower than the left, the trigger box is widened to reach above it.
  // The cord to the right operand then does not cross the left one.
  Figure made = box("t b b", "obj", right_top > row ? x / character + 1 : 0);
  made.cords.push_back({0, 0, made.place(std::move(left), 0, row), 0});
  const int left_end = made.last();
  made.cords.push_back({0, 1, made.place(std::move(right), x, right_top), 0});
  const int right_end = made.last();
  const int sink = made.place(box(operation), 0, bottom);
  made.cords.push_back({left_end, 0, sink, 0});
  made.cords.push_back({right_end, 0, sink, 1});
  return made;
}

}  // namespace orrery::fsmd::patch
