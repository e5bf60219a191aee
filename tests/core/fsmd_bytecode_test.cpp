// What the compiler makes of a program, read through the disassembler.
#include <string>
#include <vector>

#include "catch.h"
#include "fsmd_stage.h"
#include "orrery/language/bytecode/disassembler.h"

namespace orrery::fsmd::detail {
namespace {

// The instructions of the first voice or state, up to the end of its tick.
std::string tick_of(const std::string& text) {
  const Program program = compile(text, 1);
  const Bytecode code = Compiler::compile(program);
  const Disassembler listing(program, code);
  std::vector<std::string> lines;
  for (int at = program.is_timed() ? code.voices[0].address : code.states[0];; ++at) {
    const Opcode opcode = code.instructions[at].opcode;
    if (opcode == Opcode::wait || opcode == Opcode::end_tick) return text::join(lines, "; ");
    lines.push_back(listing.instruction_at(at));
  }
}

// A tree of +, - and *, and its value when each operation is flushed by itself.
std::pair<std::string, double> random_sum(Random& dice, const std::vector<double>& values,
                                          int depth) {
  if (depth == 0 || dice.chance(0.2)) {
    const int which = dice.below(static_cast<int>(values.size()));
    return {sentence('r', which), values[which]};
  }
  const auto [left, a] = random_sum(dice, values, depth - 1);
  const auto [right, b] = random_sum(dice, values, depth - 1);
  const int op = dice.below(3);
  const double value = op == 0 ? a + b : op == 1 ? a - b : a * b;
  return {sentence('(', left, "+-*"[op], right, ')'), std::isnormal(value) ? value : 0};
}

}  // namespace

TEST_CASE("The disassembler names the places that lie between the variables and `now`") {
  CHECK(tick_of("reg x voice a x = ms(2) wait 1 end").find("tick_ms") != std::string::npos);
}

TEST_CASE("A listing has every instruction, with its address") {
  const Program program = compile("reg x state a x += 1 when x > 3 halt");
  CHECK(Disassembler(program, Compiler::compile(program)).listing() ==
        "0  x = copy 0\n1  finish\n2  x = add x, 1\n3  unless_less 3, x, @5\n"
        "4  end_tick 0, -1, @2\n5  end_tick 0, 0, @2\n6  finish\n");
}

TEST_CASE("A sum of products takes an instruction a product, and each takes the last result") {
  CHECK(tick_of("param a, b, c reg x, y state s y = a * in1 + b * x - c * y x = in1") ==
        "w0 = add_products a, in1, b, x; y = subtract_product ^w0, c, y; x = copy in1");
}

TEST_CASE("What depends only on parameters is worked out when they are set") {
  const std::string text =
      "param hertz = 100 reg y function f(x) return x / samplerate end "
      "voice v let g = f(hertz) * 441 y += g * (1 - y) emit n y wait 1 end";
  CHECK(has(tick_of(text), "y = interpolate 1, y, k"));
  FsmdStage stage(text);
  stage.machine.set(0, 50);
  CHECK(stage.play(2) == "n 0.5, n 0.75");
}

TEST_CASE("A local keeps its value over a wait, though the parameter that it came from is set") {
  for (const char* body :
       {"let a = p * 2 wait 1 emit n a", "let a = p * 2 repeat 2 do emit n a wait 1 end",
        "emit n p * 2 + f()", "emit n g(p * 2)"}) {
    FsmdStage stage(
        sentence("param p = 1 function f() wait 1 end function g(a) wait 1 return a end voice v ",
                 body, " halt end"));
    stage.play(1);
    stage.machine.set(0, 5);
    CHECK(stage.play(1) == "n 2");
  }
}

TEST_CASE("A small function is inlined, and a short loop is unrolled") {
  CHECK(tick_of("table t[2] function twice(x) return x + x end "
                "voice v for i = 0 to 1 do t[i] = twice(t[i + 1]) end wait 1 end") ==
        "t[0] = add t[1], t[1]; t[1] = add ^t[0], t[0]");
}

TEST_CASE("Neither is done where the code would grow large, or would wait") {
  CHECK(has(tick_of("reg x voice v for i = 1 to 999 do x += i end wait 1 end"), "loop @"));
  CHECK(has(tick_of("function f() wait 1 end voice v f() wait 1 end"), "call"));
  const std::string nested =
      "reg x voice v repeat 60 do repeat 60 do repeat 60 do x += 1 end end end wait 1 end";
  CHECK(Compiler::compile(compile(nested)).instructions.size() < 5000);
}

TEST_CASE("Joined instructions give the bits of separate ones, also where one overflows") {
  Random dice(1);
  for (int trial = 0; trial < 3000; ++trial) {
    const std::vector<double> values{dice.between(-9, 9), dice.between(-1, 1), 0, 1e200, -3e180};
    const auto [sum, value] = random_sum(dice, values, 1 + trial % 4);
    FsmdStage stage("reg r0, r1, r2, r3, r4, x state s x = " + sum +
                    " state t r0 = 0 r1 = 0 r2 = 0 r3 = 0 r4 = 0");
    for (int i = 0; i < 5; ++i) stage.machine.set(i, values[i]);
    stage.play(1);
    CAPTURE(sum);
    REQUIRE(stage.machine.value(5) == value);
  }
}

TEST_CASE("A position wraps round a table of any size") {
  Random dice(2);
  for (int trial = 0; trial < 20000; ++trial) {
    const int size = 1 + dice.below(1 << dice.below(21));
    const std::int64_t position = dice.chance(0.5)
                                      ? size * std::int64_t{dice.below(4000)} - dice.below(2)
                                      : dice.below(INT32_MAX);
    REQUIRE(entry_at(static_cast<double>(position), size, UINT32_MAX / size) ==
            (position % size + size) % size);
  }
}

TEST_CASE("A copy of a machine shares its code and plays on by itself") {
  FsmdStage stage("reg x function f(n) wait 1 x += n end voice v f(now) emit n x end");
  stage.play(3);
  FsmdStage copy = stage;
  CHECK(&copy.machine.program() == &stage.machine.program());
  CHECK(copy.play(2) == "n 3, n 6");
  CHECK(stage.play(2) == "n 3, n 6");
}

}  // namespace orrery::fsmd::detail
