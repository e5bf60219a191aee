// The fast part of Megaphone: its oscillators, eight pairs to a vector, by Euler's method.
//
//   θ' = speed - κ sin(θ - φ of the partner), and the same for φ      out = α (sin θ + sin φ)
#pragma once

#include <array>
#include <cstdint>

#include "orrery/dynamics/megaphone_ranking.h"
#include "orrery/dynamics/sine.h"

namespace orrery::dynamics {

// Each pair has one lane, that is, one element of each array. Lanes beyond the last pair have no
// amplitude, and so add nothing.
struct OscillatorBank {
  using Lanes = std::array<float, max_pairs>;

  // One of the two oscillators of every pair. A phase of 2^32 is one turn. Speeds are in the same
  // units a sample.
  struct Side {
    std::array<std::uint32_t, max_pairs> phase{};
    std::array<std::uint32_t, 2 * max_pairs + 8>
        partners{};  // the phases twice over, so that a partner is an offset
    std::array<std::uint32_t, max_pairs> divided{};
    Lanes speed{};
    Lanes per_divisor{};
  };

  std::array<Side, 2> sides;
  Lanes amplitude{}, amplitude_step{}, left_gain{}, right_gain{};
  Lanes sum_size{};    // the sum of |u + v| since the last clearing
  Lanes sum_energy{};  // the sum of u^2 + v^2, likewise
  float coupling = 0;
  simd::Path path = simd::best_path();

  template <class Sample>
  void render(int pairs, int partner, Sample* left, Sample* right, int count) {
    simd::run(path, [&]() ORRERY_KERNEL {
      for (int at = 0; at < count; ++at) {
        for (Side& side : sides) {
          for (int i = 0; i < pairs; i += 8)
            simd::store(&side.partners[i], simd::load<simd::HalfWords>(&side.phase[i]));
          for (int i = 0; i < pairs; i += 8)
            simd::store(&side.partners[pairs + i], simd::load<simd::HalfWords>(&side.phase[i]));
        }
        Floats to_left{}, to_right{};
        for (int i = 0; i < pairs; i += 8) {
          const Floats sound = advance(i, partner);
          to_left += sound * simd::load<Floats>(&left_gain[i]);
          to_right += sound * simd::load<Floats>(&right_gain[i]);
        }
        left[at] = total(to_left);
        right[at] = total(to_right);
      }
    });
  }

 private:
  using Floats = simd::Floats;

  ORRERY_KERNEL static float total(const Floats& v) {
    return ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]));
  }

  ORRERY_KERNEL static simd::HalfWords whole(const Floats& speed) {
    return simd::same_bits<simd::HalfWords>(__builtin_convertvector(speed, simd::Ints));
  }

  // Advances the eight pairs from pair i by one sample, and returns their outputs.
  ORRERY_KERNEL Floats advance(int i, int partner) {
    using simd::HalfWords;
    using simd::load;
    Floats sound{};
    Floats slow[2];
    const auto level = load<Floats>(&amplitude[i]);
    for (int which = 0; which < 2; ++which) {
      Side& side = sides[which];
      const auto phase = load<HalfWords>(&side.phase[i]);
      const auto divided = load<HalfWords>(&side.divided[i]);
      const Floats speed =
          load<Floats>(&side.speed[i]) -
          coupling * sine(phase - load<HalfWords>(&sides[1 - which].partners[i + partner]));
      sound += sine(phase);
      slow[which] = level * sine(divided);
      simd::store(&side.phase[i], phase + whole(speed));
      simd::store(&side.divided[i], divided + whole(speed * load<Floats>(&side.per_divisor[i])));
    }
    const auto size =
        simd::same_bits<Floats>(simd::same_bits<HalfWords>(slow[0] + slow[1]) & 0x7fffffffU);
    simd::store(&sum_size[i], load<Floats>(&sum_size[i]) + size);
    simd::store(&sum_energy[i],
                load<Floats>(&sum_energy[i]) + (slow[0] * slow[0] + slow[1] * slow[1]));
    simd::store(&amplitude[i], level + load<Floats>(&amplitude_step[i]));
    return sound * level;
  }
};

}  // namespace orrery::dynamics
