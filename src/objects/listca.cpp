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
      Argument{
          optional(rules),
          "x[i+1] - x[i] (the default), x[i] + x[i+1], the mean of three, or of x[i] and x[i+1]. "
          "delta and average look ahead here and behind in splinecycle~: both are the paper's"},
      Argument{with_default(modulus, 0), "results wrap at this; 0 for none"});
  object.message_inlet();
  object.outlet(&Self::result, "list",
                "the result; nothing once the list is too short for the rule");
  object.outlet(&Self::info, "info", "generation G: how often the rule has been applied");

  object.message("list", "apply the rule", &Self::start, many(number("value"), 1, 1 << 18));
  object.message("bang", "apply it again, to the last result", &Self::apply);
  object.message("reset", "the next bang applies it to the list last given", &Self::reset);
  object.message(
      "rule", "set the rule", [](Self& self, Stencil stencil) { self.rule.stencil = stencil; },
      rules);
  object.message(
      "modulus", "set the modulus", [](Self& self, double value) { self.rule.modulus = value; },
      modulus);
  object.message(
      "edges", "the list gets shorter (at first), or its ends are neighbours",
      [](Self& self, bool wraps) { self.rule.wraps = wraps; },
      choice<bool>("edges", {{"shrink", false}, {"wrap", true}}));
  declare_mutation_messages(object);
  object.message(
      "seed", "start another stream; 0 at first",
      [](Self& self, std::int64_t seed) { self.random = Random(seed); }, any_integer("seed"));
  return object;
}

}  // namespace

ORRERY_EXPORT void listca_setup() { install(declare); }

}  // namespace orrery::pd
