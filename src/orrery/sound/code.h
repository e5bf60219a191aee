// The compiled code of one sound: a list of operations that run in order. Each operation makes one
// signal out of others, for up to 64 frames at a time.
//
// Up to eight notes of one instrument are computed together, as a group. Each note has a lane,
// which is its position in the SIMD vectors. A frame is one sample of every note in the group. A
// wire is the buffer that holds a signal. A slot is a number that an operation keeps from frame to
// frame, such as an oscillator's phase.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace orrery::sound::detail {

constexpr int max_frames = 64;
constexpr int group_size = 8;  // the most notes that are computed together
constexpr int max_operands = 6;
constexpr int max_wires = 1024;  // enough for the constants, and the signals that are live at once

// Each row has an opcode, its number of operands, its number of slots, and three costs. The costs
// are in processor cycles a frame: for a group, for one note, and inside a feedback loop. The
// operands are called a, b and c.
// clang-format off
#define ORRERY_SOUND_OPCODES(X)                                                                   \
  X(constant,          0, 0,   0,  0,  0) /* has a wire, and is never run */                      \
  X(source,            0, 0,   4,  1,  0) /* `index` is a Source, and `part` says which one */    \
  X(input,             0, 0,   4,  1,  0) /* `index` 0, 1: an effect's inputs; 2: in1 */          \
  X(add,               2, 0,   4,  1, 10)                                                         \
  X(subtract,          2, 0,   4,  1, 10)                                                         \
  X(multiply,          2, 0,   4,  1, 10)                                                         \
  X(multiply_add,      3, 0,   5,  1, 14) /* a b + c */                                           \
  X(multiply_subtract, 3, 0,   5,  1, 14) /* c - a b */                                           \
  X(mix,               3, 0,   6,  1, 18) /* c + b (a - c) */                                     \
  X(divide,            2, 0,  17,  2, 26) /* gives 0 for a divisor of 0 */                        \
  X(min,               2, 0,   4,  1, 10)                                                         \
  X(max,               2, 0,   4,  1, 10)                                                         \
  X(abs,               1, 0,   4,  1,  8)                                                         \
  X(floor,             1, 0,   8,  1, 24)                                                         \
  X(less,              2, 0,   4,  1, 12)                                                         \
  X(at_most,           2, 0,   4,  1, 12)                                                         \
  X(equal,             2, 0,   4,  1, 12)                                                         \
  X(unequal,           2, 0,   4,  1, 12)                                                         \
  X(select,            3, 0,   5,  1, 14) /* a ? b : c */                                         \
  X(exp2,              1, 0,  32,  4, 70)                                                         \
  X(tanh,              1, 0,  36,  5, 80)                                                         \
  X(exact_sine,        1, 0,  28,  4, 70) /* these four take a phase in cycles */                 \
  X(sine,              1, 0,  14,  2, 44)                                                         \
  X(saw,               3, 0,  18,  3, 54) /* b: half the frames in a cycle; c: adds to a */       \
  X(triangle,          3, 0,  32,  4, 60) /* b: as for saw; c: 1 / b */                           \
  X(prewarp,           1, 0,  20,  3, 48) /* tan(pi a) */                                         \
  X(ease,              1, 0,   6,  1, 24) /* (1 - a)^3, from 1 down to 0 */                       \
  X(adsr,              6, 0,  14,  2, 44)                                                         \
  X(function,          2, 0, 480, 60, 90) /* any other function: `index` is its Op */             \
  X(entry,             1, 0,  50,  7, 70) /* of the table `index` */                              \
  X(between_entries,   1, 0, 110, 14, 99)                                                         \
  X(recording,         1, 0, 130, 16, 40) /* reads channel `index` of the note's file */          \
  X(phase,             1, 1,   4,  3, 12) /* sums earlier frames, less whole cycles */            \
  X(tone,              2, 1,  18,  5,  0) /* sine(phase(a) + b), where a and b are settings */    \
  X(sum,               1, 1,   4,  3, 12)                                                         \
  X(decay,             1, 1,   5,  4, 12) /* from 1, multiplied by a in each frame */             \
  X(smooth,            2, 1,  10,  9, 20)                                                         \
  X(crossing,          1, 1,   8,  5, 16) /* 1 where the sign changes */                          \
  X(lowpass,           3, 2,  22, 18, 36) /* of x, g and 1 / (1 + g (g + k)) */                   \
  X(bandpass,          3, 2,  22, 18, 36)                                                         \
  X(highpass,          4, 2,  24, 18, 40) /* the same operands, and then k */                     \
  X(noise,             0, 1,   8,  6, 12) /* from 0 to 1; `index` numbers the stream */           \
  X(drawn,             0, 1,   0,  0,  0) /* one random number for the whole note */              \
  X(first_value,       1, 1,   0,  0, 10) /* a register that nothing assigns */                   \
  X(previous,          2, 1,   4,  2, 12) /* a register: a at first, then the last b */           \
  X(recall,            1, 1,   4,  2, 10) /* in a loop, `previous` is this and the next */        \
  X(remember,          1, 0,   0,  0,  8) /* stores a's last frame in a slot */                   \
  X(delay,             2, 0,   0,  0,  0) /* a, by b frames; becomes the next two */              \
  X(write_line,        1, 0,  16,  2, 24)                                                         \
  X(read_line,         1, 0, 170, 22, 60)                                                         \
  X(loop,              0, 0,   0,  0,  0) /* feedback: next `index` ops, frame by frame */        \
  X(loop_through_lines, 0, 0,  0,  0,  0) /* likewise, in steps of the shortest delay */

enum class Opcode : std::uint8_t {
#define ORRERY_NAME(name, ...) name,
  ORRERY_SOUND_OPCODES(ORRERY_NAME)
#undef ORRERY_NAME
};

struct OpcodeFacts {
  const char* name;
  int operands, slots;
  int group_cost, single_cost, loop_cost;
};

inline constexpr OpcodeFacts opcode_facts[] = {
#define ORRERY_FACTS(name, ...) {#name, __VA_ARGS__},
  ORRERY_SOUND_OPCODES(ORRERY_FACTS)
#undef ORRERY_FACTS
};
// clang-format on

constexpr const OpcodeFacts& facts_of(Opcode opcode) {
  return opcode_facts[static_cast<int>(opcode)];
}

// True if the operation's result depends only on its operands in the same frame.
constexpr bool is_stateless(Opcode opcode) {
  return opcode > Opcode::input && opcode <= Opcode::between_entries;
}

// The values that a sound reads from outside its own code. Times are in frames.
enum class Source {
  // These are the same for every note.
  rate,     // frames a second
  tick_ms,  // the length of a tick
  control,  // a parameter or a register of the program, which glides
  table_size,
  leap,       // the ticks by which `now` last jumped
  leap_left,  // falls from 1 to 0 just after the jump, as a crossfade
  // These are the note's own.
  argument,
  first_control,  // the value that a control's variable had when the note began
  now,
  gate,
  age,
  held,      // like `age`, but stops counting when the gate goes off
  released,  // the time since the gate went off
};

// True if the source keeps its value unless someone changes it.
constexpr bool is_setting(Source source) {
  return source <= Source::table_size || source == Source::argument ||
         source == Source::first_control;
}

struct Operation {
  Opcode opcode;
  std::int16_t out = 0;  // `out` and `in` are the numbers of wires
  std::array<std::int16_t, max_operands> in{};
  std::int16_t slot = 0;  // the first of the operation's slots
  // For `source`, which one to read. For `read_line`, the shortest delay allowed. For `loop`, the
  // number of its direct registers (see Schedule::add_loop()).
  std::int16_t part = 0;
  int index = 0;
};

// In processor cycles.
struct Cost {
  double group = 0, single = 0;  // for each frame
  double pass = 0;               // the overhead of one pass, which makes up to 64 frames
};

struct Code {
  struct Stream {
    int slot, index;
    bool is_drawn_once;
  };

  std::vector<Operation> operations;
  // The values of the first wires. Each value is repeated `group_size` times, once for each lane.
  std::vector<double> constants;
  int slots = 0;
  std::vector<Stream> streams;
  std::vector<double> longest_ms;  // by delay line
  std::vector<int> outputs;        // the output wires: none, one, or left and right
  std::vector<int> envelopes;      // the slots that hold the envelopes' latest levels
  std::vector<int> registers;      // the slots of the program's registers that the sound assigns
  Cost cost, cost_while_gliding;

  // True if some delay is in a feedback loop.
  bool has_ringing_delay() const {
    return std::any_of(operations.begin(), operations.end(), [](const Operation& each) {
      return each.opcode == Opcode::read_line && each.part > 0;
    });
  }
};

}  // namespace orrery::sound::detail
