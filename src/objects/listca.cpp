// [listca]: a local rule applied to a list.
#include <optional>
#include <vector>

#include "objects/shared/mutation.h"

namespace orrery::pd {
namespace {

using cellular::Stencil;

struct ListCa : Object {
  cellular::ListRule rule;
  Random random;
  std::vector<double> given, last;
  int generation = 0;
  Outlet result, info;

  ListCa(std::optional<Stencil> stencil, double modulus) {
    rule.stencil = stencil.value_or(cellular::delta_ahead);
    rule.modulus = modulus;
  }

  cellular::Mutation mutation() const { return rule.mutation; }
  void set_mutation(const cellular::Mutation& mutation) { rule.mutation = mutation; }

  void start(const std::vector<double>& list) {
    given = last = list;
    generation = 0;
    apply();
  }

  void apply() {
    last = rule(last, random);
    if (last.empty()) return;
    std::vector<t_atom> items;
    items.reserve(last.size());
    for (const double value : last) items.push_back(atom(narrow(value)));
    info.tagged("generation", ++generation);
    result.list(std::move(items));
  }

  void reset() {
    last = given;
    generation = 0;
    random.rewind();
  }
};

Declaration declare() {
  using Self = ListCa;
  const auto rules = choice<Stencil>("rule", {{"delta", cellular::delta_ahead},
                                              {"tau", cellular::tau},
                                              {"gamma", cellular::gamma},
                                              {"average", cellular::average_ahead}});
  const auto modulus = number("modulus", 0);

  Declare<Self> object("listca", "apply a local rule to a list");
  object.takes(
      Argument{optional(rules),
               "the rule that makes each new value. delta, the default, is the next value minus "
               "this one. tau is this value plus the next, and average is their mean. gamma is the "
               "mean of a value and both its neighbours. In splinecycle~, delta and average use "
               "the value before instead. Klassen and Lanthier's paper has both forms"},
      Argument{with_default(modulus, 0),
               "each result wraps round at this number, so with 12 a result of 14 becomes 2. With "
               "0, nothing wraps"});
  object.message_inlet();
  object.outlet(&Self::result, "list",
                "the new list. Nothing is sent once the list is too short for the rule");
  object.outlet(&Self::info, "info",
                "'generation G', where G is how many times the rule has been applied");

  object.message("list", "apply the rule to this list, and send the result", &Self::start,
                 many(number("value"), 1, 1 << 18));
  object.message("bang", "apply the rule again, to the last result", &Self::apply);
  object.message(
      "reset",
      "go back to the list that you last sent, so that the next bang applies the rule to that",
      &Self::reset);
  object.message(
      "rule", "set the rule", [](Self& self, Stencil stencil) { self.rule.stencil = stencil; },
      rules);
  object.message(
      "modulus", "set the modulus", [](Self& self, double value) { self.rule.modulus = value; },
      modulus);
  object.message(
      "edges",
      "choose what happens at the ends of the list. With shrink, as at first, a value that lacks "
      "the neighbour it needs is dropped, so the list gets shorter. With wrap, the first and last "
      "values are neighbours",
      [](Self& self, bool wraps) { self.rule.wraps = wraps; },
      choice<bool>("edges", {{"shrink", false}, {"wrap", true}}));
  declare_mutation_messages(object);
  object.message(
      "seed",
      "choose another series of random numbers for epsilon and perturb. The same seed always gives "
      "the same series. The seed is 0 at first",
      [](Self& self, std::int64_t seed) { self.random = Random(seed); }, any_integer("seed"));
  return object;
}

}  // namespace

ORRERY_EXPORT void listca_setup() { install(declare); }

}  // namespace orrery::pd
