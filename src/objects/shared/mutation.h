// The messages `epsilon` and `perturb`, which add randomness to a rule. [listca] and the spline
// objects share them.
#pragma once

#include "orrery/cellular/local_rule.h"
#include "pd/declaration.h"

namespace orrery::pd {

// The object must have mutation() and set_mutation().
template <class Self>
void declare_mutation_messages(Declare<Self>& object) {
  object.message(
      "epsilon", "set the chance that a value ignores the rule and stays as it is",
      [](Self& self, double chance) {
        self.set_mutation({chance, self.mutation().perturbation, self.mutation().constant});
      },
      number("chance", 0, 1));
  object.message(
      "perturb",
      "add a random amount, between minus and plus AMOUNT, to each value that the rule updates. "
      "With the word constant, exactly AMOUNT is added",
      [](Self& self, double amount, std::optional<bool> constant) {
        self.set_mutation({self.mutation().epsilon, amount, constant.has_value()});
      },
      number("amount", -1e6, 1e6), optional(choice<bool>("how", {{"constant", true}})));
}

}  // namespace orrery::pd
