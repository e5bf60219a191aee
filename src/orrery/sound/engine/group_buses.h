// Mixes whole groups of notes without separating their lanes. Each bus keeps four sums here, and
// lanes n and n + 4 go to sum n. pour_into() adds the four up once, after every group has been
// added.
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
      Walker<V, group_size> frame(runner.output(pass, side), 0);
      const auto add_next = [&](V* to) ORRERY_KERNEL {
        for (int k = 0; k < vectors; ++k) to[k] += frame[k] * frame[k];
        frame.advance();
      };
      for (int t = 0; t + 1 < frames; t += 2) add_next(sums[0]), add_next(sums[1]);
      if (frames % 2 != 0) add_next(sums[0]);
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
      if ((used_ >> bus & 1) == 0) std::fill_n(samples(bus), pass.frames() * frame_size, 0.0);
      const Wire left = runner.output(pass, 0);
      add_frames<V>(left, pass.code.outputs.size() == 2 ? runner.output(pass, 1) : left, gains,
                    samples(bus), pass.frames());
    });
    used_ |= wanted;
  }

  void pour_into(Buses& buses, int frames) {
    for_each_bus(std::exchange(used_, 0), [&](int bus) {
      buses[bus].is_used = true;
      const double* frame = samples(bus);
      for (int t = 0; t < frames; ++t, frame += frame_size) {
        const auto pair = [&](int k) { return simd::load<Pair>(frame + k); };
        const Pair left = pair(0) + pair(2), right = pair(4) + pair(6);
        buses[bus].left[t] += left[0] + left[1];
        buses[bus].right[t] += right[0] + right[1];
      }
    });
  }

 private:
  // A frame has the left side's sums, and then the right side's.
  static constexpr int sums_a_side = group_size / 2, frame_size = 2 * sums_a_side;
  static constexpr std::size_t bus_size = (max_frames + 1) * frame_size;

  template <class V>
  ORRERY_KERNEL static void add_frames(const Wire& left, const Wire& right, const Lanes* gains,
                                       double* sums, int frames) {
    constexpr int vectors = sums_a_side / width_of<V>;
    Walker<V, group_size> sides[] = {{left, 0}, {right, 0}};
    const Held<V, group_size> gain[] = {Held<V, group_size>({gains[0].data(), Wire::steady}),
                                        Held<V, group_size>({gains[1].data(), Wire::steady})};
    for (const double* last = sums + frames * frame_size; sums < last; sums += frame_size) {
#pragma GCC unroll 4
      for (int n = 0; n < 2 * vectors; ++n) {
        const int side = n / vectors, low = n % vectors, high = low + vectors;
        double* place = sums + n * width_of<V>;
        simd::store(place, simd::load<V>(place) + (gain[side][low] * sides[side][low] +
                                                   gain[side][high] * sides[side][high]));
      }
      for (auto& side : sides) side.advance();
    }
  }

  double* samples(int bus) const { return memory_.data() + bus_size * bus; }

  Uncleared memory_{bus_size * bus_count};
  std::uint64_t used_ = 0;
};

}  // namespace orrery::sound::detail
