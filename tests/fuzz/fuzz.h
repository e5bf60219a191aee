// The entry point for libFuzzer, which each target includes once. See scripts/fuzz.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "orrery/text/decode.h"

// May refuse the file, and must do nothing worse.
void try_file(std::string_view bytes);

inline void require(bool holds) {
  if (!holds) std::abort();
}

template <class Work>
void require_no_refusal(Work work) {
  try {
    work();
  } catch (const orrery::Error&) {
    std::abort();
  }
}

// NOLINTNEXTLINE(misc-definitions-in-headers,readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    try_file({reinterpret_cast<const char*>(data), size});
  } catch (const orrery::Error& refusal) {
    require(*refusal.what() != 0);
  }
  return 0;
}
