// The stereo buses on which notes are summed: the mix, and one for each effect.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "orrery/language/syntax/sound_syntax.h"
#include "orrery/sound/kernels/runner.h"

namespace orrery::sound::detail {

// Buses 1 and 2 are for the two standard effects. A program's own effects get twice as many buses
// as they need, because an edit may replace them all while the old ones still sound.
constexpr int mix_bus = 0, first_own_bus = 3;
constexpr int bus_count = first_own_bus + 2 * fsmd::detail::max_effects;

struct Gains {
  double left = 0, right = 0;
};

// Pans at equal power. A stereo sound in the middle passes unchanged.
inline Gains pan_gains(double pan, bool is_stereo) {
  const double right = (std::clamp(pan, -1.0, 1.0) + 1) / 8;  // in cycles
  const Pair gains =
      formulas::exact_sine(Pair{0.25 - right, right}) * (is_stereo ? std::sqrt(2.0) : 1);
  return {gains[0], gains[1]};
}

// Calls visit(bus) for each bit that is on in `set`.
template <class Visit>
ORRERY_KERNEL inline void for_each_bus(std::uint64_t set, const Visit& visit) {
  for (; set != 0; set &= set - 1) visit(__builtin_ctzll(set));
}

// How much of a note goes to each bus.
class Routing {
 public:
  void set(int bus, Gains gains) {
    const std::uint64_t bit = std::uint64_t{1} << bus;
    gains_[bus] = gains;
    used_ = gains.left != 0 || gains.right != 0 ? used_ | bit : used_ & ~bit;
  }

  std::uint64_t used() const { return used_; }
  Gains operator[](int bus) const { return gains_[bus]; }

  void move_towards(const Routing& other, double share) {
    for (int bus = 0; bus < bus_count; ++bus) {
      const Gains from = gains_[bus], to = other.gains_[bus];
      set(bus,
          {from.left * (1 - share) + to.left * share, from.right * (1 - share) + to.right * share});
    }
  }

 private:
  std::array<Gains, bus_count> gains_{};
  std::uint64_t used_ = 0;
};

// The samples that one note or effect has just rendered.
struct Output {
  Frames left, right;
  int frames = 0;
  bool is_stereo = false;

  // Copies one lane's output from the runner. Returns its mean square, which is NaN if
  // any sample is.
  ORRERY_KERNEL double take(const Runner& runner, const Pass& pass, int lane) {
    frames = pass.frames();
    is_stereo = pass.code.outputs.size() == 2;
    simd::Doubles sums{};
    for (int side = 0; side <= is_stereo; ++side) {
      Frames& samples = side == 0 ? left : right;
      runner.take(pass, side, lane, samples);
      for (int t = 0; t < frames; t += group_size) {
        const auto first = simd::load<simd::Doubles>(&samples[t]),
                   second = simd::load<simd::Doubles>(&samples[t + 4]);
        sums += first * first + second * second;
      }
    }
    return ((sums[0] + sums[1]) + (sums[2] + sums[3])) / frames;
  }

  template <class Gain>
  ORRERY_KERNEL void scale(const Gain& gain_at) {
    for (int t = 0; t < frames; ++t) {
      left[t] *= gain_at(t);
      if (is_stereo) right[t] *= gain_at(t);
    }
  }
};

// These are mean squares: 60 dB above full scale, and 90 dB below it.
constexpr double loudest_power = 1e6, quietest_power = 1e-9;

struct Bus {
  Frames left{}, right{};
  bool is_used = false;

  void clear() {
    if (std::exchange(is_used, false)) left = right = {};
  }

  ORRERY_KERNEL void add(const Output& output, Gains gains, int skipped = 0) {
    is_used = true;
    const auto add_side = [&](Frames& sums, const Frames& samples, double gain) ORRERY_KERNEL {
      for (int t = 0, frames = output.frames; t < frames; t += 4) {
        double* place = &sums[skipped + t];
        simd::store(place, simd::load<simd::Doubles>(place) +
                               gain * simd::load<simd::Doubles>(&samples[t]));
      }
    };
    add_side(left, output.left, gains.left);
    add_side(right, output.is_stereo ? output.right : output.left, gains.right);
  }
};

using Buses = std::array<Bus, bus_count>;

}  // namespace orrery::sound::detail
