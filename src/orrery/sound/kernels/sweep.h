// The loops that take an operation through its frames. `V` is the processor's vector type,
// and `lanes` is 1 for a single note or 8 for a group. With `by_frame`, only one frame is
// made at a time.
//
// A stateless operation treats notes and frames alike, so even a single note fills whole vectors.
// If all its operands are steady, the operation computes only one frame.
#pragma once

#include <utility>

#include "orrery/sound/kernels/formulas.h"
#include "orrery/sound/kernels/pass.h"

namespace orrery::sound::detail {

// The working memory of a pass.
struct Bench {
  Wire* wires;
  double* samples;
  double* slots;  // slot s of lane n is at s * lanes + n
};

template <class V, int lanes, bool by_frame>
struct Sweep {
  // One frame of a single note fills only the first element of a vector.
  using Lanes = std::conditional_t<lanes == 1, Pair, V>;
  using Elements = std::conditional_t<by_frame, Lanes, V>;
  static constexpr int vectors = lanes == 1 ? 1 : lanes / width_of<V>;  // in a frame
  static constexpr int wire_size = max_frames * lanes + group_size;

  Bench bench;
  int from, to;  // frames

  ORRERY_KERNEL static Lanes load(const double* frame, int vector) {
    return lanes == 1 ? Lanes{*frame} : simd::load<Lanes>(frame + vector * width_of<Lanes>);
  }
  ORRERY_KERNEL static void store(double* frame, int vector, const Lanes& values) {
    lanes == 1 ? void(*frame = values[0]) : simd::store(frame + vector * width_of<Lanes>, values);
  }

  ORRERY_KERNEL int end() const { return by_frame ? from + 1 : to; }
  ORRERY_KERNEL Wire operand(const Operation& operation, int which) const {
    return bench.wires[operation.in[which]];
  }
  ORRERY_KERNEL double* slot(const Operation& operation) const {
    return bench.slots + operation.slot * lanes;
  }

  // Returns the buffer for an operation's result, and points its wire there. With `by_frame`,
  // Run::frame_by_frame() has set up the wires already.
  ORRERY_KERNEL double* output(const Operation& operation, int mask = Wire::moving) const {
    double* samples = bench.samples + operation.out * wire_size;
    if (!by_frame) bench.wires[operation.out] = {samples, mask};
    return samples;
  }

  // Makes the output steady, at the value that each lane has in this frame.
  ORRERY_KERNEL void hold(const Operation& operation, const double* frame) const {
    double* out = output(operation, Wire::steady);
    for (int i = 0; i < (by_frame ? lanes : group_size); ++i)
      out[(by_frame ? from * lanes : 0) + i] = frame[i % lanes];
  }

  // Runs a stateless operation: each output is formula(operands...).
  template <int count, class Formula>
  ORRERY_KERNEL void map(const Operation& operation, const Formula& formula) const {
    if constexpr (by_frame) {
      recur<count, 0>(operation, [&](Lanes*, const auto&... values)
                                     ORRERY_KERNEL { return formula(values...); });
    } else {
      map(operation, formula, std::make_index_sequence<count>());
    }
  }

  // Runs an operation that has state: each output is step(slots, operands...), which may
  // change the slots.
  template <int count, int slots, class Step>
  ORRERY_KERNEL void recur(const Operation& operation, const Step& step) const {
    recur<slots>(operation, step, std::make_index_sequence<count>());
  }

 private:
  template <class Formula, std::size_t... i>
  ORRERY_KERNEL void map(const Operation& operation, const Formula& formula,
                         std::index_sequence<i...>) const {
    const Wire in[] = {operand(operation, i)...};
    const int mask = (in[i].mask | ...);
    double* out = output(operation, mask);
    const int last = mask == Wire::steady ? 1 : to * lanes;
    for (int at = from * lanes & mask; at < last; at += group_size) {
      const double* first[] = {in[i].samples + (at & in[i].mask)...};
#pragma GCC unroll 4
      for (int k = 0; k < group_size; k += width_of<V>)
        simd::store(out + at + k, formula(simd::load<V>(first[i] + k)...));
    }
  }

  template <int slots, class Step, std::size_t... i>
  ORRERY_KERNEL void recur(const Operation& operation, const Step& step,
                           std::index_sequence<i...>) const {
    [[maybe_unused]] const std::array<Wire, sizeof...(i)> in{operand(operation, i)...};
    double* out = output(operation);
    double* kept = slot(operation);
    Lanes state[vectors][slots + 1];
#pragma GCC unroll 8
    for (int n = 0; n < vectors * slots; ++n)
      state[n % vectors][n / vectors] = load(kept + n / vectors * lanes, n % vectors);
    for (int t = from, last = end(); t < last; ++t) {
#pragma GCC unroll 4
      for (int k = 0; k < vectors; ++k)
        store(out + t * lanes, k, step(state[k], load(in[i].template frame<lanes>(t), k)...));
    }
#pragma GCC unroll 8
    for (int n = 0; n < vectors * slots; ++n)
      store(kept + n / vectors * lanes, n % vectors, state[n % vectors][n / vectors]);
  }
};

}  // namespace orrery::sound::detail
