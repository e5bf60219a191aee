// The best-known patterns of Conway's Life, as RLE.
#pragma once

#include <array>
#include <utility>

namespace orrery::cellular {

inline constexpr std::array<std::pair<const char*, const char*>, 12> classics{{
    {"block", "2o$2o!"},
    {"blinker", "3o!"},
    {"toad", "b3o$3o!"},
    {"beacon", "2o$2o$2b2o$2b2o!"},
    {"pulsar",
     "2b3o3b3o2$o4bobo4bo$o4bobo4bo$o4bobo4bo$2b3o3b3o2$"
     "2b3o3b3o$o4bobo4bo$o4bobo4bo$o4bobo4bo2$2b3o3b3o!"},
    {"glider", "bo$2bo$3o!"},
    {"lwss", "bo2bo$o$o3bo$4o!"},
    {"r-pentomino", "b2o$2o$bo!"},
    {"diehard", "6bo$2o$bo3b3o!"},
    {"acorn", "bo$3bo$2o2b3o!"},
    {"gosper-gun",
     "24bo$22bobo$12b2o6b2o12b2o$11bo3bo4b2o12b2o$2o8bo5bo3b2o$2o8bo3bob2o4bobo$"
     "10bo5bo7bo$11bo3bo$12b2o!"},
    {"simkin-gun",
     "2o5b2o$2o5b2o2$4b2o$4b2o5$22b2ob2o$21bo5bo$21bo6bo2b2o$21b3o3bo3b2o$26bo4$"
     "20b2o$20bo$21b3o$23bo!"},
}};

}  // namespace orrery::cellular
