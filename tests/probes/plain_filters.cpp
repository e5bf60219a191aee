// The programs in benchmarks/programs as the same lines in plain C++. Parameters are variables, as
// they are in [fsmd~], and the compiler is free to move what it can out of the loop.
#include <array>
#include <cmath>
#include <cstdint>
#include <type_traits>
#include <variant>

#include "orrery/numbers.h"
#include "pd/declaration.h"

namespace orrery::pd {
namespace {

constexpr double rate = 44100;

struct LowPass {
  double hertz = 500, out = 0;

  double operator()(double in) { return out += (in - out) * 2 * pi * hertz / rate; }
};

struct Biquad {
  double b0 = 0.02, b1 = 0.04, b2 = 0.02, a1 = -1.56, a2 = 0.64, x1 = 0, x2 = 0, out = 0, y2 = 0;

  double operator()(double in) {
    const double y = b0 * in + b1 * x1 + b2 * x2 - a1 * out - a2 * y2;
    x2 = x1, x1 = in, y2 = out;
    return out = y;
  }
};

// The compiler may not move a call to the C library, so these two do it by hand, once a block.
struct StateVariable {
  double hertz = 800, damping = 0.3, band = 0, out = 0, f = 0;

  void prepare() { f = 2 * std::sin(pi * hertz / rate); }
  double operator()(double in) {
    out += f * band;
    band += f * (in - out - damping * band);
    return out;
  }
};

struct Ladder {
  double hertz = 900, resonance = 3, s1 = 0, s2 = 0, s3 = 0, out = 0, g = 0;

  static double soft(double x) { return x / (1 + std::abs(x)); }
  void prepare() { g = 1 - std::exp(-2 * pi * hertz / rate); }
  double operator()(double in) {
    s1 += g * (soft(in - resonance * out) - soft(s1));
    s2 += g * (soft(s1) - soft(s2));
    s3 += g * (soft(s2) - soft(s3));
    return out += g * (soft(s3) - soft(out));
  }
};

struct Reverb {
  double feedback = 0.8;
  std::uint32_t now = 0;
  std::array<double, 1116> a{};
  std::array<double, 1188> b{};
  std::array<double, 1277> c{};
  std::array<double, 1356> d{};

  double operator()(double in) {
    const auto comb = [&](auto& line) {
      double& entry = line[now % line.size()];
      const double y = entry;
      entry = in + feedback * y;
      return y;
    };
    const double sum = comb(a) + comb(b) + comb(c) + comb(d);
    ++now;
    return sum / 4;
  }
};

struct Resonators {
  double hertz = 110, radius = 0.999;
  std::array<double, 16> gain{}, y1{}, y2{};

  Resonators() {
    for (int i = 0; i < 16; ++i) gain[i] = 2 * radius * std::cos(2 * pi * hertz * (i + 1) / rate);
  }
  double operator()(double in) {
    double sum = 0;
    for (int i = 0; i < 16; ++i) {
      const double y = in + gain[i] * y1[i] - radius * radius * y2[i];
      y2[i] = y1[i];
      sum += y1[i] = y;
    }
    return sum / 1000;
  }
};

struct String {
  int length = 200, at = 0;
  double last = 0;
  std::array<double, 1024> line{};

  double operator()(double in) {
    const double out = line[at];
    line[at] = in / 10 + 0.498 * (out + last);
    at = (at + 1) % length;
    return last = out;
  }
};

struct Compressor {
  double attack = 0.01, release = 0.0005, threshold = 0.2, level = 0;

  double operator()(double in) {
    const double size = std::abs(in);
    level += (size > level ? attack : release) * (size - level);
    return level > threshold ? in * threshold / level : in;
  }
};

struct Saws {
  double hertz = 110, spread = 0.01;
  std::array<double, 5> phase{};

  static double smoothing(double t, double step) {
    if (t < step) return 2 * (t / step) - (t / step) * (t / step) - 1;
    const double u = (t - 1) / step;
    return t > 1 - step ? u * u + 2 * u + 1 : 0;
  }
  double operator()(double /*in*/) {
    double sum = 0;
    for (int i = 0; i < 5; ++i) {
      const double step = hertz * (1 + spread * (i - 2)) / rate;
      if ((phase[i] += step) >= 1) phase[i] -= 1;
      sum += 2 * phase[i] - 1 - smoothing(phase[i], step);
    }
    return sum / 5;
  }
};

struct Wavetable {
  double hertz = 220, place = 0;
  std::array<double, 256> wave{};

  Wavetable() {
    for (int i = 0; i < 256; ++i) wave[i] = std::sin(2 * pi * i / 256);
  }
  double operator()(double /*in*/) {
    if ((place += hertz * 256 / rate) >= 256) place -= 256;
    const auto i = static_cast<int>(place);
    return wave[i] + (place - i) * (wave[(i + 1) % 256] - wave[i]);
  }
};

using Filter = std::variant<Biquad, Compressor, Ladder, LowPass, Resonators, Reverb, Saws,
                            StateVariable, String, Wavetable>;

struct PlainFilters : Object {
  Filter filter;
  Signal input, output;

  explicit PlainFilters(const Filter& chosen) : filter(chosen) {}

  template <class Kind>
  void play(Kind& kind, int samples) {
    if constexpr (std::is_same_v<Kind, StateVariable> || std::is_same_v<Kind, Ladder>)
      kind.prepare();
    for (int i = 0; i < samples; ++i)
      output.samples[i] = static_cast<t_sample>(kind(input.samples[i]));
  }

  template <std::size_t index = 0>
  void play_chosen(int samples) {
    if (auto* kind = std::get_if<index>(&filter)) return play(*kind, samples);
    if constexpr (index + 1 < std::variant_size_v<Filter>) play_chosen<index + 1>(samples);
  }

  void perform(int samples) noexcept override { play_chosen(samples); }
};

Declaration declare() {
  Declare<PlainFilters> object("plain_filters", "the programs of the benchmark, compiled");
  object.takes(Argument{choice<Filter>("program", {{"biquad", Biquad()},
                                                   {"compressor", Compressor()},
                                                   {"ladder", Ladder()},
                                                   {"low-pass", LowPass()},
                                                   {"resonators", Resonators()},
                                                   {"reverb", Reverb()},
                                                   {"saws", Saws()},
                                                   {"state-variable", StateVariable()},
                                                   {"string", String()},
                                                   {"wavetable", Wavetable()}}),
                        "the name of its file"});
  object.signal_inlet(&PlainFilters::input, "in1");
  object.signal_outlet(&PlainFilters::output, "out");
  return object;
}

}  // namespace

ORRERY_EXPORT void plain_filters_setup() { install(declare); }

}  // namespace orrery::pd
