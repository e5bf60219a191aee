// Where a clock's step falls in a row of cells, and whether a new generation is due there.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "orrery/numbers.h"

namespace orrery::cellular {

class Scan {
 public:
  struct Place {
    int column;
    bool comes_round;  // the scan has reached column 0, or has jumped forwards past it
  };

  Place go_to(std::int64_t step, int width) {
    const int column = wrap(step, width);
    const std::int64_t last = std::exchange(last_, step).value_or(step);
    return {column, step - column > last || (column == 0 && step != last)};
  }

 private:
  std::optional<std::int64_t> last_;
};

}  // namespace orrery::cellular
