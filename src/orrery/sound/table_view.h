// A table as a sound reads it: one of the program's own, a recording, or an array of the host.
#pragma once

#include <cstddef>
#include <cstring>
#include <type_traits>

#include "orrery/simd.h"

namespace orrery::sound::detail {

struct TableView {
  const void* first = nullptr;
  int size = 0;
  std::size_t stride = 0;   // in bytes
  bool has_doubles = true;  // or else floats

  template <class Number>
  static TableView of(const Number* first, int size, std::size_t stride = sizeof(Number)) {
    return {first, size, stride, std::is_same_v<Number, double>};
  }

  template <class Number>
  ORRERY_KERNEL double at(int index) const {
    return simd::load<Number>(static_cast<const char*>(first) + stride * index);
  }
  double operator[](int index) const { return has_doubles ? at<double>(index) : at<float>(index); }
};

}  // namespace orrery::sound::detail
