// The kinds of argument that a box or a message takes. Each has a Description, for the reference
// and the tests, and a read() that gives a checked, typed value or refuses.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "orrery/error.h"
#include "pd/atoms.h"

namespace orrery::pd {

struct Description {
  std::string name;
  std::string kind;  // integer, number, toggle, word, array, file, choice, text or flag
  double low = 0;
  double high = 0;
  std::vector<std::string> choices{};
  std::string fallback{};  // the default, as typed
  std::string flag{};      // the word that comes before it, such as -in
  std::size_t fewest = 1;
  std::size_t most = 1;

  std::string allowed() const;
  // Says what is wrong with the atom at the cursor, or that there is none.
  [[noreturn]] void reject(Cursor at) const;
};

template <class Value>
struct Ranged {
  Description about;

  Value read(Cursor& in) const {
    if (in.done() || in.next->a_type != A_FLOAT) about.reject(in);
    const double given = in.next->a_w.w_float;
    if constexpr (std::is_same_v<Value, bool> || std::is_floating_point_v<Value>) {
      // A limit such as 0.001 is typed as the nearest Pd float, which may lie just outside it.
      if (!(given >= static_cast<t_float>(about.low) &&
            given <= static_cast<t_float>(about.high))) {
        about.reject(in);
      }
    } else if (!(given > about.low - 1 && given < about.high + 1) ||
               static_cast<double>(static_cast<Value>(given)) < about.low) {
      about.reject(in);
    }
    ++in.next;
    return static_cast<Value>(given);
  }
};

// The limit of a parameter that has no limit of its own. It is larger than any useful value, but
// still safe to add and multiply.
constexpr double huge = 1e15;

inline Ranged<int> integer(const char* name, int low, int high) {
  return {{name, "integer", static_cast<double>(low), static_cast<double>(high)}};
}
inline Ranged<std::int64_t> any_integer(const char* name) {
  return {{name, "integer", -huge, huge}};
}
inline Ranged<double> number(const char* name, double low = -huge, double high = huge) {
  return {{name, "number", low, high}};
}
inline Ranged<bool> toggle() { return {{"on", "toggle", -huge, huge}}; }

struct Word {
  Description about;

  t_symbol* read(Cursor& in) const {
    if (in.done() || in.next->a_type != A_SYMBOL) about.reject(in);
    return in.next++->a_w.w_symbol;
  }
};

inline Word word(const char* name) { return {{name, "word"}}; }
inline Word array_name() { return {{"array", "array"}}; }
inline Word file_name() { return {{"file", "file"}}; }

template <class Value>
struct Choice {
  Description about;
  std::vector<Value> values;

  Value read(Cursor& in) const {
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!in.at_word(about.choices[i])) continue;
      ++in.next;
      return values[i];
    }
    about.reject(in);
  }

  t_symbol* word_for(const Value& value) const {
    return gensym(
        about.choices.at(std::find(values.begin(), values.end(), value) - values.begin()).c_str());
  }
};

template <class Value, class Pairs = std::initializer_list<std::pair<const char*, Value>>>
Choice<Value> choice(const char* name, const Pairs& all) {
  Choice<Value> made{{name, "choice"}, {}};
  for (const auto& [spelling, value] : all) {
    made.about.choices.emplace_back(spelling);
    made.values.push_back(value);
  }
  return made;
}

// All the remaining atoms, as one text.
struct Text {
  Description about;

  std::string read(Cursor& in) const {
    if (in.done()) about.reject(in);
    std::string joined;
    for (; !in.done(); ++in.next) joined += (joined.empty() ? "" : " ") + spell(*in.next);
    return joined;
  }
};

inline Text rest_as_text(const char* name) { return {{name, "text"}}; }

// All the remaining atoms, left as atoms.
struct TextAtoms {
  Description about;

  Cursor read(Cursor& in) const {
    if (in.done()) about.reject(in);
    return {std::exchange(in.next, in.end), in.end};
  }
};

inline TextAtoms rest_as_atoms(const char* name) { return {{name, "text"}}; }

template <class Inner>
using ValueOf = decltype(std::declval<Inner>().read(std::declval<Cursor&>()));

// A parameter that may be left out at the end of a message. `Value` is the inner parameter's value,
// or a std::optional of it.
template <class Inner, class Value>
struct Omissible {
  Description about;
  Inner inner;
  Value fallback;

  Value read(Cursor& in) const { return in.done() ? fallback : Value(inner.read(in)); }
};

template <class Inner>
Omissible<Inner, std::optional<ValueOf<Inner>>> optional(Inner inner) {
  Description about = inner.about;
  about.fewest = 0;
  return {about, inner, std::nullopt};
}

template <class Inner>
Omissible<Inner, ValueOf<Inner>> with_default(Inner inner, ValueOf<Inner> fallback) {
  Description about = optional(inner).about;
  about.fallback = sentence(fallback);
  return {about, inner, fallback};
}

// All the remaining atoms, each of one kind.
template <class Inner>
struct Many {
  Description about;
  Inner inner;

  std::vector<ValueOf<Inner>> read(Cursor& in) const {
    if (in.left() < about.fewest || in.left() > about.most) {
      refuse("takes ", about.fewest, " to ", about.most, " values, not ", in.left());
    }
    std::vector<ValueOf<Inner>> values(in.left());
    for (auto& value : values) value = inner.read(in);
    return values;
  }
};

template <class Inner>
Many<Inner> many(Inner inner, std::size_t fewest, std::size_t most) {
  Description about = inner.about;
  about.fewest = fewest;
  about.most = most;
  return {about, inner};
}

// A parameter that is either one of several words, or something that starts with a number.
template <class Words, class Numbers>
struct WordOr {
  Description about;
  Words words;
  Numbers numbers;

  std::variant<ValueOf<Words>, ValueOf<Numbers>> read(Cursor& in) const {
    if (!in.done() && in.next->a_type == A_SYMBOL) return words.read(in);
    return numbers.read(in);
  }
};

template <class Words, class Numbers>
WordOr<Words, Numbers> word_or(Words words, Numbers numbers) {
  Description about = numbers.about;
  about.choices = words.about.choices;
  return {about, words, numbers};
}

// A flag with no value, such as -fit. It is either there or not. Flags stand before the other
// arguments.
struct Switch {
  Description about;

  bool read(Cursor& in) const {
    const bool given = in.at_word(about.flag);
    if (given) ++in.next;
    return given;
  }
};

inline Switch flag(const char* spelling) { return {{spelling, "flag", 0, 0, {}, "", spelling, 0}}; }

// A flag that is followed by a value, such as -in 2.
template <class Inner>
struct Option {
  Description about;
  Inner inner;

  std::optional<ValueOf<Inner>> read(Cursor& in) const {
    if (!in.at_word(about.flag)) return std::nullopt;
    ++in.next;
    return inner.read(in);
  }
};

template <class Inner>
Option<Inner> flag(const char* spelling, Inner inner) {
  Description about = optional(inner).about;
  about.flag = spelling;
  return {about, inner};
}

}  // namespace orrery::pd
