// Birth and survival rules for a grid, in each of the ways that people write them.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>

#include "orrery/error.h"
#include "orrery/text/words.h"

namespace orrery::cellular {

struct LifeRule {
  enum class Neighbourhood { moore, von_neumann, hexagonal };

  // Bit n is set if n live neighbours give birth, or let a cell survive.
  unsigned birth = 1 << 3;
  unsigned survival = 1 << 2 | 1 << 3;
  int states = 2;  // above 2, a cell that fails to survive fades through the others (Generations)
  Neighbourhood neighbourhood = Neighbourhood::moore;

  bool counts_as_conway() const {
    return birth == LifeRule{}.birth && survival == LifeRule{}.survival &&
           neighbourhood == Neighbourhood::moore;
  }

  // The rule in Golly's notation, such as B3/S23.
  std::string name() const {
    const auto counts = [](unsigned set) {
      std::string digits;
      for (int n = 0; n <= 8; ++n) digits.append(set >> n & 1, static_cast<char>('0' + n));
      return digits;
    };
    const char* suffix = neighbourhood == Neighbourhood::moore       ? ""
                         : neighbourhood == Neighbourhood::hexagonal ? "H"
                                                                     : "V";
    if (states > 2) return sentence(counts(survival), '/', counts(birth), '/', states, suffix);
    return sentence('B', counts(birth), "/S", counts(survival), suffix);
  }

  static LifeRule parse(std::string_view written);
};

namespace detail {

// Birth, survival and the number of states, each as its digits.
struct RuleFields {
  std::optional<std::string_view> birth, survival, states;

  // A field is known by its letter, or else by its place in survival/birth/states.
  bool read(std::string_view rest) {
    const bool lettered = rest.find_first_of("bs") != std::string_view::npos;
    for (int place = 0; !rest.empty(); ++place) {
      const char letter = text::is_letter(rest[0]) ? rest[0]
                          : place == 2             ? 'c'
                          : lettered || place > 2  ? '?'
                                                   : "sb"[place];
      if (text::is_letter(rest[0])) rest.remove_prefix(1);
      auto* field = letter == 'b'                    ? &birth
                    : letter == 's'                  ? &survival
                    : letter == 'c' || letter == 'g' ? &states
                                                     : nullptr;
      if (field == nullptr || *field) return false;
      *field = rest.substr(0, rest.find_first_not_of("0123456789"));
      rest.remove_prefix((*field)->size());
      if (text::starts_with(rest, "/") || text::starts_with(rest, "_")) rest.remove_prefix(1);
    }
    return birth || survival;
  }
};

// Hensel's notation puts letters straight after a count, as in B2c3c/S.
inline bool is_non_totalistic(std::string_view rule) {
  for (std::size_t at = 1; at < rule.size() && rule[0] == 'b'; ++at) {
    const bool letter = std::string_view("-aceijknqrtwyz").find(rule[at]) != std::string_view::npos;
    const bool states = rule[at] == 'c' && rule.find('s') < at && at + 1 < rule.size() &&
                        text::is_digit(rule[at + 1]);
    if (letter && !states && text::is_digit(rule[at - 1])) return true;
  }
  return false;
}

}  // namespace detail

inline LifeRule LifeRule::parse(std::string_view written) {
  std::string plain = text::lower(written);
  plain.erase(std::remove_if(plain.begin(), plain.end(), text::is_blank), plain.end());
  LifeRule rule;
  if (plain == "life" || plain == "conway") return rule;
  if (detail::is_non_totalistic(plain))
    refuse("the non-totalistic rule ", text::quote(written), " is not supported");

  int neighbours = 8;
  if (text::ends_with(plain, "v") || text::ends_with(plain, "h")) {
    neighbours = plain.back() == 'v' ? 4 : 6;
    rule.neighbourhood = neighbours == 4 ? Neighbourhood::von_neumann : Neighbourhood::hexagonal;
    plain.pop_back();
  }
  detail::RuleFields fields;
  if (plain.find_first_of("/bs") == std::string::npos || !fields.read(plain)) {
    refuse("the rule ", text::quote(written),
           " is not supported (write it like B3/S23, B2/S/C3 or B13/S01V)");
  }
  const auto counts = [&](std::optional<std::string_view> digits) {
    unsigned set = 0;
    for (const char digit : digits.value_or("")) {
      if (digit - '0' > neighbours)
        refuse("the rule ", text::quote(written), " counts more than ", neighbours, " neighbours");
      set |= 1U << (digit - '0');
    }
    return set;
  };
  rule.birth = counts(fields.birth);
  rule.survival = counts(fields.survival);
  const double states = text::to_number(fields.states.value_or("2")).value_or(0);
  if (states < 2 || states > 256)
    refuse("the rule ", text::quote(written), " must have 2 to 256 states");
  rule.states = static_cast<int>(states);
  return rule;
}

}  // namespace orrery::cellular
