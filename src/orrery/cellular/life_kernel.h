// One generation of some rows of a tile, 256 cells at a time, by bit slicing: the neighbours are
// counted by full adders made of bit operations, so each bit of a vector is its own cell.
#pragma once

#include <array>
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

// A row of a tile, and copies of that row shifted by one cell each way.
struct Line {
  Words west, centre, east;

  ORRERY_KERNEL explicit Line(const std::uint64_t* words) : centre(simd::load<Words>(words)) {
    west = centre << 1 | simd::load<Words>(words - 1) >> 63;
    east = centre >> 1 | simd::load<Words>(words + 1) << 63;
  }
};

// Conway's rule. A cell has 2 or 3 neighbours where exactly one of the four `twos` bits is set.
ORRERY_KERNEL inline Words conway_by_sides(const Sum& top, const Sum& sides, const Sum& bottom,
                                           const Words& alive) {
  const Sum low = add(top.ones, bottom.ones, sides.ones);
  const Words odd = (top.twos ^ bottom.twos) ^ (sides.twos ^ low.twos);
  return odd & ((top.twos | bottom.twos) ^ (sides.twos | low.twos)) & (low.ones | alive);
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

using Rows = std::uint64_t;  // a set of a tile's rows, one bit for each

inline Rows all_rows(const Area& tile) { return ~Rows{0} >> (tile_height - tile.height); }

// The difference between a tile's new cells and the cells that they overwrote: which rows changed,
// and whether the tile's first or last column may have changed.
struct Difference {
  Rows rows;
  bool reaches_left, reaches_right;
  std::uint64_t hash;  // the tile's hash after the overwriting
};

namespace detail {

inline constexpr auto row_keys = [] {
  std::array<std::array<std::uint64_t, tile_words>, tile_height> keys{};
  std::uint64_t count = 0;
  for (auto& row : keys) {
    for (std::uint64_t& key : row) key = scramble(++count) | 0x100000001;
  }
  return keys;
}();

// Multilinear hashing. A tile's hash is the sum of its rows' hashes, so it can be updated when only
// a few rows change. Multiplication spreads bits only upwards, so the xorshifts first copy each
// cell into the low half of a 32-bit factor.
ORRERY_KERNEL inline Words row_hash(const Words& cells, int row) {
  using simd::HalfWords, simd::same_bits;
  const Words lowered = cells ^ cells >> 16;
  return same_bits<Words>(same_bits<HalfWords>(lowered ^ lowered << 32) *
                          simd::load<HalfWords>(row_keys[row].data()));
}

ORRERY_KERNEL inline Words cell_mask(const Plane& plane, const Area& tile) {
  const int word = tile.x / 64;
  return Words{plane.mask(word), plane.mask(word + 1), plane.mask(word + 2), plane.mask(word + 3)};
}

ORRERY_KERNEL inline std::uint64_t total(const Words& lanes) {
  return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]);
}

// A stepper moves up a tile, and each call of next() returns one row's next generation. This
// stepper computes each row's sum once, and uses that sum for three rows of results.
class ConwayStepper {
 public:
  ORRERY_KERNEL void start(const std::uint64_t* row, int stride) {
    take(Line(row + stride));
    take(Line(row));
  }

  ORRERY_KERNEL Words next(const std::uint64_t* row, int stride) {
    const Sum below = below_, sides = sides_;
    take(Line(row - stride));
    return conway_by_sides(newest_, sides, below, simd::load<Words>(row));
  }

 private:
  ORRERY_KERNEL void take(const Line& line) {
    below_ = newest_;
    sides_ = {line.west ^ line.east, line.west & line.east};
    newest_ = {sides_.ones ^ line.centre, sides_.twos | (sides_.ones & line.centre)};
  }

  Sum below_{}, newest_{}, sides_{};
};

struct AnyStepper {
  AnyRule rule;

  ORRERY_KERNEL void start(const std::uint64_t* /*row*/, int /*stride*/) {}
  ORRERY_KERNEL Words next(const std::uint64_t* row, int stride) const {
    return rule(Line(row - stride), Line(row), Line(row + stride));
  }
};

// Steps each run of consecutive rows in `rows`. With `is_whole`, the hash is computed afresh and
// not updated, and the changes are assumed to reach both sides of the tile.
template <bool is_whole, bool is_full_width, class Stepper>
ORRERY_KERNEL inline Difference step_runs(Stepper&& stepper, const Plane& from, Plane& to,
                                          const Area& tile, Rows rows, std::uint64_t old_hash) {
  const int stride = from.stride();
  const Words cells = is_full_width ? ~Words{} : cell_mask(from, tile);
  Words changed_rows{}, changed_columns = is_whole ? ~Words{} : Words{}, hash{};
  while (rows != 0) {
    const Rows run = rows & ~(rows + (rows & -rows));  // the lowest run of consecutive rows
    const int top = __builtin_ctzll(run), bottom = 63 - __builtin_clzll(run);
    rows ^= run;
    const std::uint64_t* source = from.row(tile.y + bottom) + tile.x / 64;
    std::uint64_t* target = to.row(tile.y + bottom) + tile.x / 64;
    // Builds a mask of the unchanged rows by Horner's rule, from the highest bit down. A true
    // vector comparison gives -1, so the mask comes out negated. Adding it to `run` therefore
    // leaves only the changed rows.
    Words negated_same{};
    stepper.start(source, stride);
    for (int row = bottom; row >= top; --row, source -= stride, target -= stride) {
      const Words old = simd::load<Words>(target) & cells;
      const Words result = stepper.next(source, stride) & cells;
      simd::store(target, result);
      negated_same += negated_same + simd::same_bits<Words>(result == old);
      changed_columns |= result ^ old;
      hash += is_whole ? row_hash(result, row) : row_hash(result, row) - row_hash(old, row);
    }
    changed_rows |= run + (negated_same << top);
  }
  const int last = tile.width - 1;
  return {changed_rows[0] | changed_rows[1] | changed_rows[2] | changed_rows[3],
          (changed_columns[0] & 1) != 0, (changed_columns[last / 64] >> last % 64 & 1) != 0,
          total(hash) + (is_whole ? 0 : old_hash)};
}

}  // namespace detail

// Writes the next generation of these rows of `from` into `to`. `old_hash` is the tile's hash in
// `to` before the call.
inline Difference step_rows(const LifeRule& rule, const Plane& from, Plane& to, const Area& tile,
                            Rows rows, std::uint64_t old_hash, simd::Path path) {
  const auto with = [&](auto make_stepper) {
    return simd::run(path, [&]() ORRERY_KERNEL {
      using detail::step_runs;
      if (rows != all_rows(tile))
        return step_runs<false, false>(make_stepper(), from, to, tile, rows, old_hash);
      if (tile.width < tile_width)
        return step_runs<true, false>(make_stepper(), from, to, tile, rows, old_hash);
      return step_runs<true, true>(make_stepper(), from, to, tile, rows, old_hash);
    });
  };
  if (rule.counts_as_conway()) return with([]() ORRERY_KERNEL { return detail::ConwayStepper(); });
  return with([&]() ORRERY_KERNEL { return detail::AnyStepper{AnyRule(rule)}; });
}

// Computes a tile's hash from scratch.
inline std::uint64_t fingerprint(const Plane& plane, const Area& tile, simd::Path path) {
  return simd::run(path, [&]() ORRERY_KERNEL {
    const Words cells = detail::cell_mask(plane, tile);
    Words hash{};
    for (int row = 0; row < tile.height; ++row)
      hash +=
          detail::row_hash(simd::load<Words>(plane.row(tile.y + row) + tile.x / 64) & cells, row);
    return detail::total(hash);
  });
}

// The rest of this file is unused here, and is kept for programs written against version 0.1.

ORRERY_KERNEL inline Sum row_sum(const std::uint64_t* words) {
  const Line line(words);
  return add(line.west, line.east, line.centre);
}

// The middle row's sum counts the cell itself.
ORRERY_KERNEL inline Words conway(const Sum& top, const Sum& middle, const Sum& bottom,
                                  const Words& alive) {
  return conway_by_sides(top, {middle.ones ^ alive, middle.twos ^ (alive & ~middle.ones)}, bottom,
                         alive);
}

struct Outcome {
  bool changed;
  std::uint64_t fingerprint;
};

template <class Next>
Outcome sweep(const Plane& from, Plane& to, const Area& tile, Next next) {
  const std::uint64_t before = fingerprint(from, tile, simd::Path::portable);
  for (int y = tile.y; y < tile.y + tile.height; ++y)
    simd::store(to.row(y) + tile.x / 64,
                next(from.row(y) + tile.x / 64) & detail::cell_mask(from, tile));
  const std::uint64_t after = fingerprint(to, tile, simd::Path::portable);
  return {after != before, after};
}

inline Outcome step_tile(const LifeRule& rule, const Plane& from, Plane& to, const Area& tile,
                         simd::Path path) {
  const std::uint64_t hash = step_rows(rule, from, to, tile, all_rows(tile), 0, path).hash;
  return {hash != fingerprint(from, tile, path), hash};
}

}  // namespace orrery::cellular::kernel
