// Mixes whole groups of notes without separating their lanes. Each bus keeps eight lanes here.
// pour_into() sums the lanes once, after every group has been added.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "orrery/sound/engine/note.h"

namespace orrery::sound::detail {

class GroupBuses {
 public:
  using Lanes = std::array<double, group_size>;

  // Gives the mean square of each lane of the pass that has just been run.
  template <class V>
  ORRERY_KERNEL static Lanes powers(const Runner& runner, const Pass& pass) {
    constexpr int vectors = group_size / width_of<V>;
    V sums[2][vectors]{};  // even and odd frames are summed apart, so the additions can overlap
    const int frames = pass.frames();
    for (int side = 0; side < static_cast<int>(pass.code.outputs.size()); ++side) {
      const Wire wire = runner.output(pass, side);
      const auto add = [&](int t, V* to) ORRERY_KERNEL {
        for (int k = 0; k < vectors; ++k) {
          const V sample = simd::load<V>(wire.frame<group_size>(t) + k * width_of<V>);
          to[k] += sample * sample;
        }
      };
      for (int t = 0; t + 1 < frames; t += 2) add(t, sums[0]), add(t + 1, sums[1]);
      if (frames % 2 != 0) add(frames - 1, sums[0]);
    }
    Lanes means{};
    for (int k = 0; k < vectors; ++k) simd::store(&means[k * width_of<V>], sums[0][k] + sums[1][k]);
    for (double& mean : means) mean *= 1.0 / frames;
    return means;
  }

  // Adds a group's output to the buses. No note of the pass may start late, be fading
  // or be gliding.
  template <class V>
  ORRERY_KERNEL void add(const Runner& runner, const Pass& pass) {
    const auto routing = [&](int lane) -> const Routing& {
      return static_cast<const Note*>(pass.players[lane])->routing;
    };
    std::uint64_t wanted = 0;
    for (int lane = 0; lane < pass.count; ++lane) wanted |= routing(lane).used();
    for_each_bus(wanted, [&](int bus) ORRERY_KERNEL {
      Lanes gains[2]{};
      for (int lane = 0; lane < pass.count; ++lane)
        gains[0][lane] = routing(lane)[bus].left, gains[1][lane] = routing(lane)[bus].right;
      for (int side = 0; side < 2; ++side) {
        const Wire wire = runner.output(pass, pass.code.outputs.size() == 2 ? side : 0);
        const bool is_first = (used_ >> bus & 1) == 0;
        double* sums = samples(bus, side);
        for (int k = 0; k < group_size; k += width_of<V>) {
          const V gain = simd::load<V>(&gains[side][k]);
          for (int t = 0, frames = pass.frames(); t < frames; ++t) {
            double* place = sums + t * group_size + k;
            const V sent = gain * simd::load<V>(wire.frame<group_size>(t) + k);
            simd::store(place, is_first ? sent : simd::load<V>(place) + sent);
          }
        }
      }
    });
    used_ |= wanted;
  }

  void pour_into(Buses& buses, int frames) {
    for_each_bus(std::exchange(used_, 0), [&](int bus) {
      buses[bus].is_used = true;
      for (int side = 0; side < 2; ++side) {
        Frames& sums = side == 0 ? buses[bus].left : buses[bus].right;
        const double* frame = samples(bus, side);
        for (int t = 0; t < frames; ++t, frame += group_size) {
          const auto pair = [&](int k) { return simd::load<Pair>(frame + k); };
          const Pair halves = (pair(0) + pair(2)) + (pair(4) + pair(6));
          sums[t] += halves[0] + halves[1];
        }
      }
    });
  }

 private:
  static constexpr std::size_t side_size = (max_frames + 1) * group_size;

  double* samples(int bus, int side) const { return memory_.data() + side_size * (2 * bus + side); }

  Uncleared memory_{side_size * 2 * bus_count};
  std::uint64_t used_ = 0;
};

}  // namespace orrery::sound::detail
