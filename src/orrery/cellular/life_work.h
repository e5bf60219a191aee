// What each part of a generation of Life counts for, in the units of work_limit.
#pragma once

namespace orrery::cellular::detail::life_work {

constexpr double generation = 200;
constexpr double tile_visit = 100;
constexpr double conway_row = 4;
constexpr double any_row = 12;

// With fading cells or epsilon, which go cell by cell.
constexpr double cellwise_tile = 2000;
constexpr double cell = 10;
constexpr double worst_cellwise_factor = 500;

// A soup may settle, so a step is refused at the outset only if it looks this much too long.
constexpr double settling_factor = 4;

}  // namespace orrery::cellular::detail::life_work
