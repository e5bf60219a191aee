// One generation of one tile, 256 cells at a time: the neighbours are counted by adders made of
// bit operations, so each bit of a vector is its own cell.
#pragma once

#include <cstdint>

#include "orrery/cellular/grid.h"
#include "orrery/cellular/life_rule.h"
#include "orrery/random.h"
#include "orrery/simd.h"

namespace orrery::cellular::kernel {

using simd::Words;

struct Sum {
  Words ones;
  Words twos;
};

ORRERY_KERNEL inline Sum add(const Words& a, const Words& b, const Words& c) {
  const Words either = a ^ b;
  return {either ^ c, (a & b) | (either & c)};
}

ORRERY_KERNEL inline Words pick(const Words& by, const Words& if_clear, const Words& if_set) {
  return if_clear ^ (by & (if_clear ^ if_set));
}

// A row of the tile, and the same moved by one cell each way.
struct Line {
  Words west, centre, east;

  ORRERY_KERNEL explicit Line(const std::uint64_t* words) : centre(simd::load<Words>(words)) {
    west = centre << 1 | simd::load<Words>(words - 1) >> 63;
    east = centre >> 1 | simd::load<Words>(words + 1) << 63;
  }
};

// With the cell itself counted, it lives on a total of 3, or of 4 if it is alive.
ORRERY_KERNEL inline Words conway(const Sum& top, const Sum& middle, const Sum& bottom,
                                  const Words& alive) {
  const Sum low = add(top.ones, middle.ones, bottom.ones);
  const Sum high = add(top.twos, middle.twos, bottom.twos);
  const Words twos = low.twos ^ high.ones;
  const Words fours = high.twos ^ (low.twos & high.ones);
  return (low.ones ^ fours) & (twos ^ fours) & (low.ones | alive);
}

class AnyRule {
 public:
  ORRERY_KERNEL explicit AnyRule(const LifeRule& rule) {
    for (int count = 0; count <= 8; ++count) {
      born_[count] = all_if((rule.birth >> count & 1) != 0);
      differs_[count] = all_if(((rule.birth ^ rule.survival) >> count & 1) != 0);
    }
    // As in Golly, the hexagonal neighbourhood leaves out north-east and south-west.
    falling_diagonal_ = all_if(rule.neighbourhood != LifeRule::Neighbourhood::von_neumann);
    rising_diagonal_ = all_if(rule.neighbourhood == LifeRule::Neighbourhood::moore);
  }

  ORRERY_KERNEL Words operator()(const Line& above, const Line& here, const Line& below) const {
    const Sum top =
        add(above.west & falling_diagonal_, above.centre, above.east & rising_diagonal_);
    const Sum bottom =
        add(below.west & rising_diagonal_, below.centre, below.east & falling_diagonal_);
    const Sum low = add(top.ones, bottom.ones, here.west ^ here.east);
    const Sum high = add(top.twos, bottom.twos, here.west & here.east);
    const Words twos = low.twos ^ high.ones;
    const Words carry = low.twos & high.ones;

    Words by_count[9];
    for (int count = 0; count <= 8; ++count)
      by_count[count] = born_[count] ^ (here.centre & differs_[count]);
    for (int pair = 0; pair < 4; ++pair)
      by_count[pair] = pick(low.ones, by_count[2 * pair], by_count[2 * pair + 1]);
    const Words below_eight = pick(high.twos ^ carry, pick(twos, by_count[0], by_count[1]),
                                   pick(twos, by_count[2], by_count[3]));
    return pick(high.twos & carry, below_eight, by_count[8]);
  }

 private:
  ORRERY_KERNEL static Words all_if(bool on) { return on ? ~Words{} : Words{}; }

  Words born_[9];
  Words differs_[9];
  Words falling_diagonal_;
  Words rising_diagonal_;
};

struct Outcome {
  bool changed;
  std::uint64_t fingerprint;  // of the new cells
};

// Hands each row of the tile to `next(words of the row)`, and stores what that gives.
template <class Next>
ORRERY_KERNEL inline Outcome sweep(const Plane& from, Plane& to, const Area& tile, Next next) {
  const int word = tile.x / 64;
  const Words cells{from.mask(word), from.mask(word + 1), from.mask(word + 2), from.mask(word + 3)};
  const std::uint64_t* source = from.row(tile.y) + word;
  std::uint64_t* target = to.row(tile.y) + word;
  const int stride = from.stride();
  Words changes{};
  Words mixed = Words{} + 1;
  for (int rows = tile.height; rows > 0; --rows, source += stride, target += stride) {
    const Words result = next(source) & cells;
    changes |= result ^ simd::load<Words>(source);
    simd::store(target, result);
    mixed = simd::same_bits<Words>(simd::same_bits<simd::HalfWords>(mixed ^ result) * 0x9e3779b1U);
    mixed ^= mixed >> 19;
  }
  changes &= cells;
  std::uint64_t fingerprint = static_cast<std::uint64_t>(tile.y) << 32 | word;
  for (int lane = 0; lane < tile_words; ++lane) fingerprint = scramble(fingerprint + mixed[lane]);
  return {(changes[0] | changes[1] | changes[2] | changes[3]) != 0, fingerprint};
}

ORRERY_KERNEL inline Sum row_sum(const std::uint64_t* words) {
  const Line line(words);
  return add(line.west, line.east, line.centre);
}

inline Outcome step_tile(const LifeRule& rule, const Plane& from, Plane& to, const Area& tile,
                         simd::Path path) {
  const int stride = from.stride();
  const std::uint64_t* first = from.row(tile.y) + tile.x / 64;
  if (rule.counts_as_conway()) {
    return simd::run(path, [&]() ORRERY_KERNEL {
      // Each row's sum serves three results.
      Sum top = row_sum(first - stride);
      Sum middle = row_sum(first);
      return sweep(from, to, tile, [&, stride](const std::uint64_t* here) ORRERY_KERNEL {
        const Sum bottom = row_sum(here + stride);
        const Words result = conway(top, middle, bottom, simd::load<Words>(here));
        top = middle;
        middle = bottom;
        return result;
      });
    });
  }
  return simd::run(path, [&]() ORRERY_KERNEL {
    const AnyRule decide(rule);
    return sweep(from, to, tile, [&, stride](const std::uint64_t* here) ORRERY_KERNEL {
      return decide(Line(here - stride), Line(here), Line(here + stride));
    });
  });
}

// What step_tile() would give as the fingerprint of the cells that are there now.
inline std::uint64_t fingerprint(Plane& plane, const Area& tile, simd::Path path) {
  return simd::run(path, [&]() ORRERY_KERNEL {
    const auto same = [](const std::uint64_t* here)
                          ORRERY_KERNEL { return simd::load<Words>(here); };
    return sweep(plane, plane, tile, same).fingerprint;
  });
}

}  // namespace orrery::cellular::kernel
