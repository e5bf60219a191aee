// Catch2, version 2 or 3.
#pragma once

#include <string>

#include "orrery/error.h"

#if __has_include(<catch2/catch_test_macros.hpp>)
#include <catch2/catch_test_macros.hpp>
#else
#include <catch2/catch.hpp>
#endif

// The text with which the work is refused; empty if it is not.
template <class Work>
std::string refusal(Work&& work) {
  try {
    work();
  } catch (const orrery::Error& error) {
    return error.what();
  }
  return {};
}

inline bool has(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}
