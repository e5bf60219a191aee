// What the four objects after Edward Kelly's share. See docs/ekext.md.
#pragma once

#include <string>
#include <vector>

#include "orrery/polyphony/sieve.h"
#include "pd/box.h"

namespace orrery::pd {

// The map's values stay Pd floats, so that they come out exactly as they went in.
inline Ranged<t_float> map_value() { return {number("value").about}; }
inline auto map_values() { return many(map_value(), 0, polyphony::max_entries); }
inline auto map_index() { return integer("index", 0, polyphony::max_entries - 1); }

inline std::string listed(const std::vector<t_float>& values) {
  constexpr std::size_t most = 64;
  std::string line;
  for (std::size_t i = 0; i < std::min(values.size(), most); ++i)
    line += ' ' + text::spell(values[i]);
  return values.size() > most ? line + " ..." : line;
}

// The object has look_up(index).
template <class Self>
void declare_lookup(Declare<Self>& it, const char* help) {
  it.message("float", help, &Self::look_up, number("index"));
  it.direct_float = direct_float<Self, &Self::look_up>();
}

template <class Self>
void declare_list_lookup(Declare<Self>& it) {
  it.message(
      "list", "look up the first",
      [](Self& self, const std::vector<t_float>& list) { self.look_up(list[0]); },
      many(map_value(), 1, polyphony::max_entries));
}

// The object has print().
template <class Self>
void declare_printing(Declare<Self>& it) {
  it.message("print", "print the contents to the console", &Self::print);
  it.message("debug", "the same", &Self::print);
}

}  // namespace orrery::pd
