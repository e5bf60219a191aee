// The estimated cost of each part of a generation of Life, in the units of work_limit.
#pragma once

namespace orrery::cellular::detail::life_work {

constexpr double generation = 200;
constexpr double tile_visit = 100;
constexpr double conway_row = 4;
constexpr double any_row = 12;

// The extra costs with fading cells or epsilon, which are applied cell by cell.
constexpr double cellwise_tile = 2000;
constexpr double cell = 10;
constexpr double worst_cellwise_factor = 500;

// A random pattern often gets cheaper as it settles. So a request is refused at the outset only if
// its estimated cost exceeds work_limit by this factor.
constexpr double settling_factor = 4;

}  // namespace orrery::cellular::detail::life_work
