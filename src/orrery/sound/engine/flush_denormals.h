// While this object exists, the processor flushes denormals (numbers too small for full
// precision) to zero.
// Arithmetic on them can be a hundred times slower, and every decaying sound passes through them.
#pragma once

#include <cstdint>

namespace orrery::sound::detail {

class FlushDenormals {
 public:
  FlushDenormals() { write(saved_ | flush_bits); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;
  ~FlushDenormals() { write(saved_); }

 private:
  using Mode = std::uintptr_t;

  // clang-format off
#if defined(__SSE2__)
  static constexpr Mode flush_bits = 0x8040;
  static Mode read() { return __builtin_ia32_stmxcsr(); }
  static void write(Mode mode) { __builtin_ia32_ldmxcsr(static_cast<unsigned>(mode)); }
#elif defined(__aarch64__)
  static constexpr Mode flush_bits = 1 << 24;
  static Mode read() { Mode mode; __asm__ volatile("mrs %0, fpcr" : "=r"(mode)); return mode; }
  static void write(Mode mode) { __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory"); }
#elif defined(__arm__) && defined(__ARM_FP)
  static constexpr Mode flush_bits = 1 << 24;
  static Mode read() { Mode mode; __asm__ volatile("vmrs %0, fpscr" : "=r"(mode)); return mode; }
  static void write(Mode mode) { __asm__ volatile("vmsr fpscr, %0" : : "r"(mode) : "memory"); }
#else
  static constexpr Mode flush_bits = 0;
  static Mode read() { return 0; }
  static void write(Mode /*mode*/) {}
#endif
  // clang-format on

  Mode saved_ = read();
};

}  // namespace orrery::sound::detail
