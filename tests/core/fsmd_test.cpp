#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "catch.h"
#include "orrery/fsmd/gcd.h"
#include "orrery/fsmd/lowering.h"
#include "orrery/fsmd/machine.h"
#include "orrery/fsmd/wording.h"

using namespace orrery::fsmd;

namespace {

struct World {
  std::array<double, 3> table{};
  std::vector<double> emitted;

  int size(int /*table*/) const { return static_cast<int>(table.size()); }
  double read(int /*table*/, int index) const { return table.at(index); }
  void write(int /*table*/, int index, double value) { table.at(index) = value; }
  void emit(int /*tag*/, double value) { emitted.push_back(value); }
};

const std::string euclid =
    "param x0 = 265 param y0 = 61 reg x = x0 reg y = y0\n"
    "while x != y do if x < y then y = y - x else x = x - y end end";

double value_of(const std::string& expression) {
  World world;
  Machine machine(compile("reg two = 2 state s emit v " + expression), world);
  machine.tick(world);
  return world.emitted.at(0);
}

std::string repeated(const std::string& text, int times) {
  std::string out;
  for (int i = 0; i < times; ++i) out += text;
  return out;
}

}  // namespace

TEST_CASE("Euclid's program is Euclid's machine, from any starting values") {
  orrery::Random random(3);
  World world;
  for (int trial = 0; trial < 100; ++trial) {
    GcdMachine by_hand;
    Machine derived(compile(euclid), world);
    derived.set(0, by_hand.x0 = 1 + random.below(300));
    derived.set(1, by_hand.y0 = 1 + random.below(300));
    while (const auto tick = by_hand.tick()) {
      REQUIRE(derived.tick(world) == tick->state);
      REQUIRE((derived.value(2) == tick->x && derived.value(3) == tick->y));
    }
    REQUIRE(derived.tick(world) == StateRegister::halted);
  }
}

TEST_CASE("Arithmetic at its edges") {
  for (const auto& [expression, value] :
       std::vector<std::pair<std::string, double>>{{"two / 0", 0},
                                                   {"two % 0", 0},
                                                   {"-1 % (6 * two)", 11},
                                                   {"5.5 % -two", -0.5},
                                                   {"1 + two * 3 << 1", 14},
                                                   {"two & 1 == 0", 1},
                                                   {"not two < 1", 1},
                                                   {"two - 1 - 1", 0},
                                                   {"pow(two, 9999)", 0},
                                                   {"sqrt(-two)", 0},
                                                   {"1e-300 / 1e10 * two", 0},
                                                   {"(two << 52) - 1", 9007199254740991.0},
                                                   {"-two >> 99", -1},
                                                   {"0xff ^ two", 253},
                                                   {"1e300 & two", 0},
                                                   {"cos(two * pi)", 1}}) {
    CAPTURE(expression);
    CHECK(value_of(expression) == value);
  }
}

TEST_CASE("The remainder of any two numbers is the C library's") {
  orrery::Random random(8);
  for (int trial = 0; trial < 20000; ++trial) {
    const auto any = [&] {
      const double mantissa = random.chance(0.3) ? 1 + random.below(99) : random.between(0.5, 1);
      return std::ldexp(mantissa, random.below(2000) - 1000);
    };
    const double a = any(), b = any();
    REQUIRE(orrery::floored_remainder(a, b) == std::fmod(a, b));
    REQUIRE(orrery::floored_remainder(-a, -b) == std::fmod(-a, -b));
  }
}

TEST_CASE("A swap carries the registers, the parameters that were set, the state and the stream") {
  World world;
  const std::string states = " state a x = x + 1 emit r random() goto b state b emit r random()";
  Machine old(compile("param p = 1 param q = 1 reg x = 5" + states), world);
  old.set(0, 7);
  old.set(1, 7);
  old.tick(world);
  Machine next(compile("reg x = 99 param q = 2 param p = 1 reg y = p * 2 state new" + states),
               world);
  next.take_over(old, world);
  CHECK(std::vector{next.value(0), next.value(1), next.value(2), next.value(3)} ==
        std::vector<double>{6, 2, 7, 14});
  CHECK(next.tick(world) == 2);
  orrery::Random stream;
  const double first = stream.unit();
  CHECK(world.emitted == std::vector{first, stream.unit()});
}

TEST_CASE("An expression is written back with just the parentheses that it needs") {
  for (const std::string text :
       {"x - (x - 1)", "(x + 1) * -x", "not (x and x) or t[x] < min(x, 2)"}) {
    const Program program = compile("table t reg x x = " + text);
    CHECK(to_text(program.states[1].actions[0].value, program) == text);
  }
}

TEST_CASE("A mistake is named with its place, its word and what was expected") {
  for (const auto& [text, complaint] : std::vector<std::array<std::string, 2>>{
           {"reg count\n  cuont = 1",
            "line 2, column 3: unknown name 'cuont' (did you mean 'count'?)"},
           {"reg x if x = 1 then end",
            "column 12: expected 'then', found '=' (write '==' to compare)"},
           {"reg x if x thne end", "found 'thne' (did you mean 'then'?)"},
           {"reg x\nwhile x do\nx = 1", "expected 'end' for the 'while' of line 2, found the end"},
           {"reg x x = sqr(x)", "unknown function 'sqr' (did you mean 'sqrt'?)"},
           {"reg x x = min(x)", "'min' takes 2 values, not 1"},
           {"reg x x = min(x", "a comma needs a backslash"},
           {"reg x x = 2x", "'2x' is not a number"},
           {"reg x x = in1", "there is no signal 'in1'"},
           {"reg x x = 0 < x < 1", "cannot be chained"},
           {"reg end", "which is a word of the language"},
           {"reg x reg x", "'x' is already declared"},
           {"param p p = 1", "'p' is not a register"},
           {"reg x param p = x", "numbers alone"},
           {"break", "outside any 'while'"},
           {"while 1 { }", "a block closes with 'end'"},
           {"reg x together x = 1 x = 2 end", "assigned twice"},
           {"state rest goto rset", "unknown state 'rset' (did you mean 'rest'?)"},
           {"state a goto a goto a", "never reached"},
           {"reg x x = 1 state a", "not both"},
           {"emit tick 1", "already means something"},
           {"# nothing", "empty"},
           {"reg x x = " + repeated("(", 5000), "nested too deeply (at most 100"},
           {"reg x x = " + repeated("-", 5000), "nested too deeply"},
           {repeated("if 1 then ", 5000), "nested too deeply"},
           {"if 1 then " + repeated("elseif 1 then ", 5000), "nested too deeply"},
           {"reg x x = x" + repeated("+x", 5000), "too long (at most 100"},
           {"reg x " + repeated("x = 1 ", 4095), "too many states (at most 4096)"},
           {repeated(" ", 300000), "at most 262144"}}) {
    const std::string error = refusal([&bad = text] { compile(bad); });
    CAPTURE(text.substr(0, 60), error);
    CHECK(has(error, complaint));
  }
  CHECK(compile("reg x " + repeated("x = 1 ", 4094)).states.size() == max_states);
}

TEST_CASE("A mangled program is refused, or runs and stays finite") {
  orrery::Random random(4);
  const std::string letters = "xy019 =<!-*/%()[],.e\n";
  int ran = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::string text = euclid;
    for (int slips = 1 + random.below(2); slips > 0; --slips) {
      text[random.below(static_cast<int>(text.size()))] = letters[random.below(21)];
    }
    const std::string error = refusal([&] {
      World world;
      Machine machine(compile(text), world);
      for (int tick = 0; tick < 200; ++tick) machine.tick(world);
      REQUIRE(std::isfinite(machine.value(2)));
      ++ran;
    });
    REQUIRE((error.empty() || has(error, "line ")));
  }
  CHECK(ran > 100);
}
