// A kernel is an inner loop that is written once, with the compiler's vector types, and compiled
// for each instruction set. The version to run is chosen at run time. All versions give
// bit-identical results.
#pragma once

#include <cstdint>
#include <cstring>

// GCC for Windows does not align the stack for 32-byte values.
#if (defined(__x86_64__) || defined(__i386__)) && (defined(__clang__) || !defined(_WIN32))
#include <cpuid.h>
#define ORRERY_HAS_AVX2_PATH 1
#else
#define ORRERY_HAS_AVX2_PATH 0
#endif

// Everything that a kernel calls must be inlined, or it would not be compiled for the kernel's
// instruction set.
#define ORRERY_KERNEL __attribute__((always_inline))

// Vectors are passed only to inlined functions, so the warning about their ABI does not apply.
#pragma GCC diagnostic ignored "-Wpsabi"

namespace orrery::simd {

using Words = std::uint64_t __attribute__((vector_size(32)));
using HalfWords = std::uint32_t __attribute__((vector_size(32)));
using Ints = std::int32_t __attribute__((vector_size(32)));
using Floats = float __attribute__((vector_size(32)));
using Doubles = double __attribute__((vector_size(32)));
// Every processor supports these 16-byte vectors, so they need no choice at run time.
using Floats4 = float __attribute__((vector_size(16)));
using Ints4 = std::int32_t __attribute__((vector_size(16)));
using Counts4 = std::uint32_t __attribute__((vector_size(16)));

enum class Path { portable, avx2 };

namespace detail {

// Uses CPUID directly, because __builtin_cpu_supports needs a library that Zig does not have.
inline Path find_best_path() noexcept {
#if ORRERY_HAS_AVX2_PATH
  unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
  if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) || !(ecx & bit_OSXSAVE)) return Path::portable;
  __asm__ volatile("xgetbv" : "=a"(eax), "=d"(edx) : "c"(0));
  const bool system_saves_wide_registers = (eax & 6) == 6;
  if (system_saves_wide_registers && __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) &&
      (ebx & bit_AVX2))
    return Path::avx2;
#endif
  return Path::portable;
}

// Found once, when the binary loads, because CPUID takes microseconds in a virtual machine.
inline const Path best_path = find_best_path();

// Only the sound engine has kernels for AVX-512's 64-byte vectors.
inline bool find_avx512() noexcept {
#if ORRERY_HAS_AVX2_PATH
  if (find_best_path() != Path::avx2) return false;
  unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
  __asm__ volatile("xgetbv" : "=a"(eax), "=d"(edx) : "c"(0));
  const bool system_saves_its_registers = (eax & 0xe0) == 0xe0;
  return system_saves_its_registers && __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) &&
         (ebx & bit_AVX512F) && (ebx & bit_AVX512DQ);
#else
  return false;
#endif
}

}  // namespace detail

inline Path best_path() { return detail::best_path; }

template <class Vector, class Element>
ORRERY_KERNEL inline Vector load(const Element* from) {
  Vector loaded;
  std::memcpy(&loaded, from, sizeof loaded);
  return loaded;
}

template <class Vector, class Element>
ORRERY_KERNEL inline void store(Element* to, const Vector& values) {
  std::memcpy(to, &values, sizeof values);
}

template <class To, class From>
ORRERY_KERNEL inline To same_bits(const From& from) {
  static_assert(sizeof(To) == sizeof(From));
  return load<To>(&from);
}

namespace detail {

ORRERY_KERNEL inline Floats joined(const Floats4& low, const Floats4& high) {
#if defined(__clang__) || __GNUC__ >= 12
  return __builtin_shufflevector(low, high, 0, 1, 2, 3, 4, 5, 6, 7);
#else
  return Floats{low[0], low[1], low[2], low[3], high[0], high[1], high[2], high[3]};
#endif
}

// The result's low half is the elements w, x, y and z, where 0 to 7 index `a` and 8 to 15 index
// `b`. The high half uses the same indices plus 4.
template <int w, int x, int y, int z>
ORRERY_KERNEL inline Floats shuffled(const Floats& a, const Floats& b) {
#ifdef __clang__
  return __builtin_shufflevector(a, b, w, x, y, z, w + 4, x + 4, y + 4, z + 4);
#else
  return __builtin_shuffle(a, b, Ints{w, x, y, z, w + 4, x + 4, y + 4, z + 4});
#endif
}

}  // namespace detail

#if ORRERY_HAS_AVX2_PATH
template <class Kernel>
__attribute__((target("avx2,popcnt"))) auto run_avx2(const Kernel& kernel) {
  return kernel();
}
#endif

template <class Kernel>
auto run([[maybe_unused]] Path path, const Kernel& kernel) {
#if ORRERY_HAS_AVX2_PATH
  if (path == Path::avx2) return run_avx2(kernel);
#endif
  return kernel();
}

}  // namespace orrery::simd
