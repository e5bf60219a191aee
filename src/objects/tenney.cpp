// [tenney]: random choice that avoids repeating itself.
#include "orrery/dynamics/tenney.h"

#include <cstdint>
#include <utility>
#include <vector>

#include "pd/declaration.h"

namespace orrery::pd {
namespace {

struct Tenney : Object {
  dynamics::Tenney chooser;
  Outlet index, info;

  explicit Tenney(int size) : chooser(size) {}
};

Declaration declare() {
  using Self = Tenney;
  constexpr int most = dynamics::Tenney::max_size;

  Declare<Self> object("tenney", "random choice with statistical feedback");
  object.takes(Argument{
      with_default(integer("n", 2, most), 12),
      "how many choices there are. Each choice is a number called an index, counted from 0"});
  object.message_inlet();
  object.outlet(&Self::index, "float", "the index that was chosen");
  object.outlet(&Self::info, "info", "'counts', in answer to get");

  object.message("bang",
                 "choose an index at random. The longer an index has waited, the likelier it is. "
                 "The same index is never chosen twice in a row",
                 [](Self& self) { self.index.number(self.chooser.draw()); });
  object.message(
      "weights",
      "set the goal, which is how often each index should come up compared with the others. Give "
      "one weight for each index. The number of weights becomes N. As no index repeats, bang can "
      "give one index at most half of the turns",
      [](Self& self, std::vector<double> weights) { self.chooser.set_goal(std::move(weights)); },
      many(number("weight", 0), 2, most));
  object.message(
      "power",
      "set how steeply an index's chance grows while it waits to be chosen. It is 1 at first",
      [](Self& self, double power) { self.chooser.power = power; }, number("exponent", 0, 100));
  object.message(
      "observe",
      "count this index as if it had just been chosen. Use this for an index that came from "
      "elsewhere, such as a player",
      [](Self& self, int seen) { self.chooser.observe(seen); }, integer("index", 0, most - 1));
  object.message(
      "rarest",
      "send the index that is furthest behind its goal, but do not count it as chosen. If several "
      "are equally far behind, the one nearest to NEAR is sent",
      [](Self& self, double near) { self.index.number(self.chooser.rarest(near)); },
      with_default(number("near"), 0));
  object.message("get", "send 'counts' and how many times each index has come up",
                 [](Self& self) { self.info.tagged_list("counts", atoms(self.chooser.counts())); });
  object.message(
      "seed",
      "choose another series of random numbers. The same seed always gives the same series. The "
      "seed is 0 at first",
      [](Self& self, std::int64_t seed) { self.chooser.random = Random(seed); },
      any_integer("seed"));
  object.message("reset", "forget the counts, and start the same series of random numbers again",
                 [](Self& self) { self.chooser.reset(); });
  return object;
}

}  // namespace

ORRERY_EXPORT void tenney_setup() { install(declare); }

}  // namespace orrery::pd
