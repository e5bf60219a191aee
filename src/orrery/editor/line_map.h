// Maps the lines of the program that is playing to their places in a text that has
// been edited since.
#pragma once

#include <algorithm>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "orrery/text/words.h"

namespace orrery::editor {

inline std::vector<std::string_view> lines_of(std::string_view all) {
  std::vector<std::string_view> lines;
  for (std::size_t end = 0; (end = all.find('\n')) != std::string_view::npos;
       all.remove_prefix(end + 1))
    lines.push_back(all.substr(0, end));
  lines.push_back(all);
  return lines;
}

// Lines count from 1.
class LineMap {
 public:
  LineMap() = default;
  LineMap(std::string_view played, std::string_view edited) {
    const auto old = lines_of(played), now = lines_of(edited);
    std::size_t first = 0, old_end = old.size(), new_end = now.size();
    places_.resize(old.size());
    is_new_.resize(now.size());
    for (; first < std::min(old_end, new_end) && old[first] == now[first]; ++first)
      places_[first] = static_cast<int>(first) + 1;
    for (; first < std::min(old_end, new_end) && old[old_end - 1] == now[new_end - 1]; --new_end)
      places_[--old_end] = static_cast<int>(new_end);

    std::unordered_map<std::string_view, std::vector<std::size_t>> unclaimed;  // last line first
    for (std::size_t line = new_end; line-- > first;) {
      unclaimed[now[line]].push_back(line);
      is_new_[line] = !text::trim(now[line]).empty();
    }
    for (std::size_t line = first; line < old_end; ++line) {
      std::vector<std::size_t>& equal = unclaimed[old[line]];
      if (equal.empty()) continue;
      places_[line] = static_cast<int>(equal.back()) + 1;
      is_new_[equal.back()] = false;
      equal.pop_back();
    }
    // An edited line has no exact match, so it is mapped to the new line that took its place.
    for (std::size_t line = first; line < old_end; ++line) {
      const std::size_t after_previous = line == 0 ? 0 : places_[line - 1];
      if (places_[line] == 0 && (line == 0 || after_previous > 0) && after_previous < new_end &&
          is_new_[after_previous])
        places_[line] = static_cast<int>(after_previous) + 1;
    }
  }

  // Returns the line's number in the edited text, or 0 if the line is gone.
  int place_of(int played_line) const {
    return played_line >= 1 && played_line <= static_cast<int>(places_.size())
               ? places_[played_line - 1]
               : 0;
  }
  bool is_new(int edited_line) const { return is_new_[edited_line - 1]; }

 private:
  std::vector<int> places_;
  std::vector<bool> is_new_;
};

}  // namespace orrery::editor
