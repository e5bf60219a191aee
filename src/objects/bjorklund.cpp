// [bjorklund]: Euclidean rhythms, as Toussaint lists them.
#include <algorithm>
#include <cstdlib>

#include "objects/shared/even_rhythm.h"
#include "orrery/rhythm/patterns.h"

namespace orrery::pd {
namespace {

using Bjorklund = EvenRhythm<rhythm::Bjorklund>;

void send_groups(const Outlet& info, const char* tag, rhythm::Grouping::Groups groups) {
  if (groups.count == 0) return;
  groups.steps.insert(groups.steps.begin(), groups.count);
  info.tagged_list(tag, atoms(groups.steps));
}

void send_stages(Bjorklund& self) {
  constexpr int max_steps = 1024;
  const int steps = self.sequencer.settings().steps;
  if (steps > max_steps) refuse("the rhythm has ", steps, " steps (at most ", max_steps, ")");
  int number = 0;
  for (const auto& stage :
       rhythm::bjorklund_stages(steps, std::min(std::abs(self.beat().hits), steps))) {
    self.info.tagged("stage", number++);
    send_groups(self.info, "leading", stage.leading);
    send_groups(self.info, "leftover", stage.leftover);
  }
}

Declaration declare() {
  auto object = declare_even_rhythm<rhythm::Bjorklund>(
      "bjorklund", "Euclidean rhythms, as Toussaint lists them");
  object.message("stages",
                 "send the stages by which Bjorklund's method groups hits and rests into the "
                 "rhythm, before rotation. Each stage sends 'stage I', then 'leading' for the "
                 "groups at the front and 'leftover' for those still to be dealt out. Each of "
                 "these two gives how many such groups there are, and then the steps of one group",
                 send_stages);
  return object;
}

}  // namespace

ORRERY_EXPORT void bjorklund_setup() { install(declare); }

}  // namespace orrery::pd
