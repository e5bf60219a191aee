// How long operations take, counted and not timed, so that a limit is the same on every machine.
// The unit is about a nanosecond on a laptop.
#pragma once

#include <cmath>

#include "orrery/fsmd/operations.h"

namespace orrery::fsmd::detail {

constexpr int plain_work = 3;

// Beyond that of a plain operation.
inline int extra_work(Op op, double a, double b) {
  switch (op) {
    case Op::remainder: return std::abs(a) < 0x1p53 * std::abs(b) ? 10 : 250;
    case Op::sin:
    case Op::cos:
    case Op::tan: return std::abs(a) < 1e8 ? 30 : 150;
    case Op::exp:
    case Op::log:
    case Op::log2:
    case Op::pow:
    case Op::atan:
    case Op::tanh:
    case Op::mtof:
    case Op::ftom: return 30;
    default: return 5;
  }
}

}  // namespace orrery::fsmd::detail
