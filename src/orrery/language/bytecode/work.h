// What operations cost. Work is counted and not timed, so that a limit is the same on every
// computer. The unit is a plain instruction, about a nanosecond on a laptop.
#pragma once

#include <cmath>
#include <cstdint>

#include "orrery/language/program/operations.h"

namespace orrery::fsmd::detail {

// The most work that one voice may do in one audio block.
constexpr std::int64_t work_a_block = 600'000;
constexpr int emit_work = 40;
constexpr int call_work = 5;
constexpr int pattern_work = 40;  // for each node that is visited

// What an operation costs beyond the one unit of every instruction.
[[gnu::always_inline]] inline int extra_work(Op op, double a, double b) {
  switch (op) {
    case Op::remainder: return std::abs(a) < 0x1p53 * std::abs(b) ? 3 : 100;
    case Op::sin:
    case Op::cos:
    case Op::tan: return std::abs(a) < 1e8 ? 12 : 80;
    case Op::exp:
    case Op::log:
    case Op::log2:
    case Op::pow:
    case Op::atan:
    case Op::atan2:
    case Op::tanh:
    case Op::mtof:
    case Op::ftom: return 12;
    default: return 0;
  }
}

}  // namespace orrery::fsmd::detail
