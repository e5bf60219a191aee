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
  object.takes(Argument{with_default(range, 8), "how many different numbers there are"});
  object.message_inlet();
  object.inlet("range", "the range");
  object.outlet(&Self::drawn, "float", "a number from 0 to range - 1");

  object.message("bang", "draw a number",
                 [](Self& self) { self.drawn.number(self.random.below(self.range)); });
  object.message(
      "range", "set the range", [](Self& self, int count) { self.range = count; }, range);
  object.message(
      "seed", "start another stream; 0 at first",
      [](Self& self, std::int64_t seed) { self.random = Random(seed); }, any_integer("seed"));
  object.message("reset", "start the stream again", [](Self& self) { self.random.rewind(); });
  return object;
}

}  // namespace

ORRERY_EXPORT void chance_setup() { install(declare); }

}  // namespace orrery::pd
