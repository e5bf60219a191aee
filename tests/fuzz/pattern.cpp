// Any text is refused, or gives a pattern that reads back the same once it has been written.
#include "fuzz.h"
#include "orrery/cellular/pattern_writer.h"

void try_file(std::string_view bytes) {
  const std::string text = orrery::text::decode(bytes);
  using namespace orrery::cellular;
  const orrery::cellular::Pattern pattern(text);
  const Point size = pattern.header().grid_size.value_or(Point{100, 70});
  if (size.x * size.y > 100000) return;
  const std::string written =
      write_rle(pattern.on_grid(size.x, size.y), pattern.header().rule, true);
  require_no_refusal([&] {
    const orrery::cellular::Pattern again(written);
    require(write_rle(again.on_grid(size.x, size.y), again.header().rule, true) == written);
  });
}
