// Makes Pd's atoms, and reads the atoms of a message one at a time.
#pragma once

#include <m_pd.h>

#include <cmath>
#include <cstddef>
#include <limits>
#include <string>
#include <type_traits>
#include <vector>

#include "orrery/error.h"
#include "orrery/text/words.h"

namespace orrery::pd {

inline t_atom atom(t_symbol* symbol) {
  t_atom made;
  SETSYMBOL(&made, symbol);
  return made;
}

template <class Number, class = std::enable_if_t<std::is_arithmetic_v<Number>>>
t_atom atom(Number number) {
  t_atom made;
  SETFLOAT(&made, static_cast<t_float>(number));
  return made;
}

// Converts a double to Pd's float. The result is never infinite. It is never a denormal either, as
// that would slow down the objects that receive it.
inline t_float narrow(double value) {
  constexpr double largest = std::numeric_limits<t_float>::max();
  const double size = std::abs(value);
  if (size < std::numeric_limits<t_float>::min()) return 0;
  return static_cast<t_float>(size > largest ? std::copysign(largest, value) : value);
}

template <class Numbers>
std::vector<t_atom> atoms(const Numbers& numbers) {
  std::vector<t_atom> made(numbers.size());
  t_atom* next = made.data();
  for (const auto number : numbers) {
    SETFLOAT(next, static_cast<t_float>(number));
    ++next;
  }
  return made;
}

// An atom as the user typed it.
inline std::string spell(const t_atom& typed) {
  switch (typed.a_type) {
    case A_FLOAT: return text::spell(typed.a_w.w_float);
    case A_SYMBOL:
    case A_DOLLSYM: return typed.a_w.w_symbol->s_name;
    case A_DOLLAR: return sentence('$', typed.a_w.w_index);
    case A_COMMA: return ",";
    case A_SEMI: return "\n";
    default: return "(pointer)";
  }
}

// The atoms of a message that are still to be read.
struct Cursor {
  const t_atom* next = nullptr;
  const t_atom* end = nullptr;

  bool done() const { return next == end; }
  std::size_t left() const { return end - next; }

  bool at_word(std::string_view word) const {
    return !done() && next->a_type == A_SYMBOL && next->a_w.w_symbol->s_name == word;
  }

  void expect_done() const {
    if (!done()) refuse(text::quote(spell(*next)), " is one argument too many");
  }
};

}  // namespace orrery::pd
