// The vectors of doubles that the kernels are compiled for. Every width gives
// bit-identical results.
#pragma once

#include <cstdint>
#include <type_traits>

#include "orrery/simd.h"

namespace orrery::sound::detail {

using Pair = double __attribute__((vector_size(16)));
using Four = simd::Doubles;
using Eight = double __attribute__((vector_size(64)));
using PairOfWords = std::uint64_t __attribute__((vector_size(16)));
using EightWords = std::uint64_t __attribute__((vector_size(64)));

template <class V>
constexpr int width_of = sizeof(V) / sizeof(double);
template <class V>
using WordsOf = std::conditional_t<width_of<V> == 2, PairOfWords,
                                   std::conditional_t<width_of<V> == 4, simd::Words, EightWords>>;

// How many doubles this processor's vectors hold.
inline const int widest = simd::detail::find_avx512()                          ? 8
                          : simd::detail::find_best_path() == simd::Path::avx2 ? 4
                                                                               : 2;

#if ORRERY_HAS_AVX2_PATH
template <class Kernel>
__attribute__((target("avx512f,avx512dq"))) void run_avx512(const Kernel& kernel) {
  kernel();
}
#endif

// Runs the kernel with the instructions that V needs.
template <class V, class Kernel>
void run_with(const Kernel& kernel) {
#if ORRERY_HAS_AVX2_PATH
  if constexpr (width_of<V> == 8) run_avx512(kernel);
  if constexpr (width_of<V> == 4) simd::run_avx2(kernel);
#endif
  if constexpr (width_of<V> == 2) kernel();
}

template <class V>
struct VectorTag {
  using Type = V;
};

// Calls work(VectorTag<V>) for the vector of that width, or of `most` if that is less.
template <int most = 8, class Work>
void for_width([[maybe_unused]] int width, const Work& work) {
#if ORRERY_HAS_AVX2_PATH
  if constexpr (most == 8) {
    if (width == 8) return work(VectorTag<Eight>());
  }
  if (width >= 4) return work(VectorTag<Four>());
#endif
  work(VectorTag<Pair>());
}

}  // namespace orrery::sound::detail
