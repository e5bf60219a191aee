// The benchmark's programs as the same lines in plain C++: the most that [fsmd~] could hope for.
#include <cmath>
#include <cstdint>

#include "orrery/numbers.h"
#include "pd/declaration.h"

namespace orrery::pd {
namespace {

struct PlainPrograms : Object {
  int program;
  double x, y = 0, z = 0;
  Signal first, second, third;

  explicit PlainPrograms(int number) : program(number), x(number == 0 ? 0.5 : 1) {}

  template <class Tick>
  void each_sample(int samples, Tick tick) {
    double a = x, b = y, c = z;
    for (int i = 0; i < samples; ++i) first.samples[i] = static_cast<t_sample>(tick(a, b, c, i));
    x = a, y = b, z = c;
  }

  void perform(int samples) noexcept override {
    using Whole = std::int64_t;
    switch (program) {
      case 0:
        return each_sample(samples,
                           [](double& a, double, double, int) { return a = 3.9 * a * (1 - a); });
      case 1:
        return each_sample(samples, [&](double& a, double& b, double& c, int i) {
          const double next_a = a + 0.05 * (b - a), next_b = b + 0.005 * (a * (28 - c) - b);
          third.samples[i] = static_cast<t_sample>(c += 0.005 * (a * b - 2.667 * c));
          second.samples[i] = static_cast<t_sample>(b = next_b);
          return a = next_a;
        });
      case 2:
        return each_sample(samples, [](double& a, double, double, int) {
          return a = static_cast<double>((static_cast<Whole>(a) * 75 + 74) % 65537);
        });
      case 3:
        return each_sample(samples, [](double& a, double, double, int) {
          const auto t = static_cast<std::uint64_t>(a++);
          return static_cast<double>(t * (t >> 5 | t >> 8) & 255) / 128 - 1;
        });
      default:
        return each_sample(samples, [](double& a, double& b, double, int) {
          b = std::sin(two_pi * a + 1.2 * b);
          a += 0.005 - std::floor(a + 0.005);
          return b;
        });
    }
  }
};

Declaration declare() {
  Declare<PlainPrograms> object("plain_programs", "the programs of the benchmark, compiled");
  object.takes(Argument{integer("program", 0, 4), "in the benchmark's order"});
  object.message_inlet();
  for (const auto signal : {&PlainPrograms::first, &PlainPrograms::second, &PlainPrograms::third})
    object.signal_outlet(signal, "a register");
  return object;
}

}  // namespace

ORRERY_EXPORT void plain_programs_setup() { install(declare); }

}  // namespace orrery::pd
