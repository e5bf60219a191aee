// The loops that take an operation through its frames. `V` is the processor's vector type,
// and `lanes` is 1 for a single note or 8 for a group. With `by_frame`, only one frame is
// made at a time.
//
// A stateless operation treats notes and frames alike, so even a single note fills whole vectors.
// If all its operands are steady, the operation computes only one frame.
#pragma once

#include <algorithm>
#include <cstddef>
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

// Reads a wire `step` elements at a time. walker[k] is vector k of those elements. With a step of
// 1, the single element is the first of its vector.
template <class V, int step>
class Walker {
 public:
  ORRERY_KERNEL Walker(const Wire& wire, int start)
      : place_(wire.samples + (start & wire.mask)), stride_(step & wire.mask) {}

  ORRERY_KERNEL V operator[](int k) const {
    return step == 1 ? V{*place_} : simd::load<V>(place_ + k * width_of<V>);
  }
  ORRERY_KERNEL void advance() { place_ += stride_; }

 private:
  const double* place_;
  std::ptrdiff_t stride_;
};

// Stands in for the Walker of a steady wire, and keeps the values in the processor's registers.
template <class V, int step>
class Held {
 public:
  ORRERY_KERNEL explicit Held(const Wire& wire) {
#pragma GCC unroll 4
    for (int k = 0; k < count; ++k) values_[k] = Walker<V, step>(wire, 0)[k];
  }

  ORRERY_KERNEL V operator[](int k) const { return values_[k]; }
  ORRERY_KERNEL void advance() {}

 private:
  static constexpr int count = std::max(step / width_of<V>, 1);
  V values_[count];
};

template <class V, int lanes, bool by_frame>
struct Sweep {
  // One frame of a single note fills only the first element of a vector.
  using Lanes = std::conditional_t<lanes == 1, Pair, V>;
  using Elements = std::conditional_t<by_frame, Lanes, V>;
  static constexpr int vectors = lanes == 1 ? 1 : lanes / width_of<V>;  // in a frame
  // A wire has room for one frame before its first, and for a vector that runs past its last.
  static constexpr int wire_size = group_size + max_frames * lanes + group_size;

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

  ORRERY_KERNEL double* buffer_of(int wire) const {
    return bench.samples + wire * wire_size + group_size;
  }

  // Returns the buffer for an operation's result, and points its wire there. With `by_frame`,
  // Run::frame_by_frame() has set up the wires already.
  ORRERY_KERNEL double* output(const Operation& operation, int mask = Wire::moving) const {
    double* samples = buffer_of(operation.out);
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
  // Calls loop(operands...) with a Walker or a Held for each operand. Most often only the first
  // operand moves, as the input of a filter does. The others are then loaded only once, and the
  // compiler can take whatever depends on them alone out of the loop.
  template <class Vector, int step, class Loop, class... Wires>
  ORRERY_KERNEL void with_operands(const Loop& loop, const Wire& first,
                                   const Wires&... others) const {
    const auto walker = [&](const Wire& wire)
                            ORRERY_KERNEL { return Walker<Vector, step>(wire, from * lanes); };
    if constexpr (!by_frame && sizeof...(others) > 0) {
      if ((others.mask | ...) == Wire::steady)
        return loop(walker(first), Held<Vector, step>(others)...);
    }
    loop(walker(first), walker(others)...);
  }

  template <class Formula, std::size_t... i>
  ORRERY_KERNEL void map(const Operation& operation, const Formula& formula,
                         std::index_sequence<i...>) const {
    const Wire in[] = {operand(operation, i)...};
    const int mask = (in[i].mask | ...);
    double* out = output(operation, mask) + (from * lanes & mask);
    const double* last = out + (mask == Wire::steady ? 1 : (to - from) * lanes);
    const auto loop = [&](auto&&... operands) ORRERY_KERNEL {
      do {
#pragma GCC unroll 4
        for (int k = 0; k < group_size / width_of<V>; ++k)
          simd::store(out + k * width_of<V>, formula(operands[k]...));
        (operands.advance(), ...);
      } while ((out += group_size) < last);
    };
    with_operands<V, group_size>(loop, in[i]...);
  }

  template <int slots, class Step, std::size_t... i>
  ORRERY_KERNEL void recur(const Operation& operation, const Step& step,
                           std::index_sequence<i...>) const {
    [[maybe_unused]] const std::array<Wire, sizeof...(i)> in{operand(operation, i)...};
    double* out = output(operation) + from * lanes;
    const double* last = out + (end() - from) * lanes;
    double* kept = slot(operation);
    const auto loop = [&](auto&&... operands) ORRERY_KERNEL {
      Lanes state[vectors][slots + 1];
#pragma GCC unroll 8
      for (int n = 0; n < vectors * slots; ++n)
        state[n % vectors][n / vectors] = load(kept + n / vectors * lanes, n % vectors);
      do {
#pragma GCC unroll 4
        for (int k = 0; k < vectors; ++k) store(out, k, step(state[k], operands[k]...));
        (operands.advance(), ...);
      } while (!by_frame && (out += lanes) < last);
#pragma GCC unroll 8
      for (int n = 0; n < vectors * slots; ++n)
        store(kept + n / vectors * lanes, n % vectors, state[n % vectors][n / vectors]);
    };
    if constexpr (sizeof...(i) == 0) {
      loop();
    } else {
      with_operands<Lanes, lanes>(loop, in[i]...);
    }
  }
};

}  // namespace orrery::sound::detail
