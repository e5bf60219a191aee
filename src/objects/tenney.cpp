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
  object.takes(Argument{with_default(integer("n", 2, most), 12), "how many indices there are"});
  object.message_inlet();
  object.outlet(&Self::index, "float", "an index, from 0");
  object.outlet(&Self::info, "info", "counts, when asked");

  object.message("bang", "draw an index, never the last one again",
                 [](Self& self) { self.index.number(self.chooser.draw()); });
  object.message(
      "weights", "the goal: each index's share, which in draws cannot pass a half; sets N",
      [](Self& self, std::vector<double> weights) { self.chooser.set_goal(std::move(weights)); },
      many(number("weight", 0), 2, most));
  object.message(
      "power", "how steeply a weight grows while its index waits; 1 at first",
      [](Self& self, double power) { self.chooser.power = power; }, number("exponent", 0, 100));
  object.message(
      "observe", "count an index that came from elsewhere",
      [](Self& self, int seen) { self.chooser.observe(seen); }, integer("index", 0, most - 1));
  object.message(
      "rarest",
      "send the index furthest below its goal, without counting it; of several, the nearest to "
      "this",
      [](Self& self, double near) { self.index.number(self.chooser.rarest(near)); },
      with_default(number("near"), 0));
  object.message("get", "send 'counts' and how often each index has come",
                 [](Self& self) { self.info.tagged_list("counts", atoms(self.chooser.counts())); });
  object.message(
      "seed", "start another stream; 0 at first",
      [](Self& self, std::int64_t seed) { self.chooser.random = Random(seed); },
      any_integer("seed"));
  object.message("reset", "forget the counts, and start the stream again",
                 [](Self& self) { self.chooser.reset(); });
  return object;
}

}  // namespace

ORRERY_EXPORT void tenney_setup() { install(declare); }

}  // namespace orrery::pd
