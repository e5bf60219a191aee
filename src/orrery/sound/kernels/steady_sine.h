// Makes a sine of a fixed frequency with a two-pole resonator, which is several times quicker than
// a polynomial in each frame. If the phase moves by w in each frame, then for any k
//
//   y[t] = 2 cos(k w) y[t - k] - y[t - 2 k]
//
// The first eight frames use k = 1. The rest use k = 4, so that four frames can be made at once.
// The resonator starts afresh from the phase in each pass, so its rounding errors cannot add up.
#pragma once

#include "orrery/sound/kernels/sweep.h"

namespace orrery::sound::detail {

// `phases` has each lane's phase in cycles, and is moved on by `frames`.
template <class V, int lanes>
ORRERY_KERNEL inline void steady_sine(double* phases, const Wire& steps, const Wire& offsets,
                                      double* out, int frames) {
  using Frame = Sweep<V, lanes, false>;
  constexpr int seeds = 8, vectors = group_size / width_of<V>;
  constexpr double peak = 1 - 1e-10;  // so that rounding never takes the wave past 1
  V factors[vectors];                 // 2 cos(4 w)
  for (int k = 0; k < Frame::vectors; ++k) {
    const auto phase = Frame::load(phases, k), step = Frame::load(steps.samples, k);
    const auto start = phase + Frame::load(offsets.samples, k);
    auto factor = 2 * formulas::exact_sine(step + 0.25);
    auto now = peak * formulas::exact_sine(start), next = peak * formulas::exact_sine(start + step);
    for (int t = 0; t < seeds; ++t) {
      Frame::store(out + t * lanes, k, now);
      const auto after = factor * next - now;
      now = next, next = after;
    }
    factor = factor * factor - 2;
    factor = factor * factor - 2;
    if constexpr (lanes == 1) {
      for (V& each : factors) each = formulas::all<V>(factor[0]);
    } else {
      factors[k] = factor;
    }
    Frame::store(phases, k, phase + step * static_cast<double>(frames));
  }
  for (double* at = out + seeds * lanes; at < out + frames * lanes; at += group_size) {
#pragma GCC unroll 4
    for (int k = 0; k < vectors; ++k) {
      double* place = at + k * width_of<V>;
      simd::store(place,
                  factors[k] * simd::load<V>(place - 4 * lanes) - simd::load<V>(place - 8 * lanes));
    }
  }
}

}  // namespace orrery::sound::detail
