// [chance]: the library's seeded generator, for patches.
#include <cstdint>

#include "orrery/numbers.h"
#include "orrery/random.h"
#include "pd/declaration.h"

namespace orrery::pd {
namespace {

struct Chance : Object {
  Random random;
  int range;
  Outlet drawn;

  explicit Chance(int first_range) : range(first_range) {}
};

Declaration declare() {
  using Self = Chance;
  const auto range = integer("range", 1, largest_exact_count);

  Declare<Self> object("chance", "random whole numbers that repeat from a seed");
  object.takes(Argument{with_default(range, 8), "how many different numbers can be drawn"});
  object.message_inlet();
  object.inlet("range", "the range");
  object.outlet(&Self::drawn, "float", "a random whole number from 0 to RANGE - 1");

  object.message("bang", "send a random number",
                 [](Self& self) { self.drawn.number(self.random.below(self.range)); });
  object.message(
      "range", "set the range", [](Self& self, int count) { self.range = count; }, range);
  object.message(
      "seed",
      "choose another series of random numbers. The same seed always gives the same series. The "
      "seed is 0 at first",
      [](Self& self, std::int64_t seed) { self.random = Random(seed); }, any_integer("seed"));
  object.message("reset", "start the same series of random numbers again",
                 [](Self& self) { self.random.rewind(); });
  return object;
}

}  // namespace

ORRERY_EXPORT void chance_setup() { install(declare); }

}  // namespace orrery::pd
