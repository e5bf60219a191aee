// What [sieve], [maskxor], [valve] and [polymap] share. They stand in for Edward Kelly's objects in
// ekext. See docs/ekext.md.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "orrery/polyphony/sieve.h"
#include "pd/declaration.h"

namespace orrery::pd {

// Patches written for ekext have boxes such as [valve 3] and messages such as `debug 1`.
struct EkextObject : Object {
  static constexpr bool ignores_surplus = true;
};

// A box's argument that is clipped to its range, and not refused. ekext's boxes load with any
// number, so ours have to as well.
template <class Value>
struct Saturating {
  Description about;

  Value read(Cursor& in) const {
    if (in.done() || in.next->a_type != A_FLOAT) about.reject(in);
    return static_cast<Value>(std::fmin(std::fmax(in.next++->a_w.w_float, about.low), about.high));
  }
};

template <class Value>
Saturating<Value> saturating(const Ranged<Value>& kind) {
  return {kind.about};
}

// A map is the list of values in which these objects look up an index. Its values stay Pd floats,
// so that they come out exactly as they went in.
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

// The object must have print().
template <class Self>
void declare_printing(Declare<Self>& object) {
  object.message("print", "print the object's contents in Pd's window", &Self::print);
  object.message("debug", "print the contents, as print does", &Self::print);
}

}  // namespace orrery::pd
