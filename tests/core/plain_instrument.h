// Writes random instruments, each with a plain reference that works out one sample at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "orrery/error.h"
#include "orrery/numbers.h"
#include "orrery/random.h"

namespace plain {

using orrery::pi;
using orrery::sentence;

constexpr double rate = 44100, frames_a_ms = rate / 1000, depth = 0.37;
constexpr std::array wave{0.1, 0.9, -0.4, -0.8, 0.3};

// What one note knows in one frame.
struct Frame {
  enum Name { r, q, a, b, i, x, names };
  double pitch, bright, release;
  double age = 0;  // in frames, like the release
  std::array<double, names> value{};
  double left = 0, right = 0;
};

// A signal has its own state, so each note, each call and each turn of a loop makes another.
using Signal = std::function<double(Frame&)>;
struct Seeds {
  std::uint64_t next;
};
struct Part {
  std::string text;
  std::function<Signal(Seeds&)> make;
};
using Values = std::vector<double>;
using Step = std::function<double(const Values&, Frame&)>;

inline double fraction(double x) { return x - std::floor(x); }
inline double cubed_fall(double share) { return std::pow(1 - std::clamp(share, 0.0, 1.0), 3); }

inline double lagrange(const std::function<double(int)>& at, double position) {
  const int below = static_cast<int>(std::floor(position));
  double sum = 0;
  for (int k = below - 1; k <= below + 2; ++k) {
    double weight = 1;
    for (int m = below - 1; m <= below + 2; ++m) weight *= m == k ? 1 : (position - m) / (k - m);
    sum += weight * at(k);
  }
  return sum;
}

// The band-limited step, from -1 to 1, and how its integral rounds a corner.
constexpr std::array step_terms{2.786637064, -4.448619681, 4.772678217, -2.809179981, 0.698484381};
inline double soft_step(double z) {
  double sum = 0;
  for (int k = 0; k < 5; ++k) sum += step_terms[k] * std::pow(std::clamp(z, -1.0, 1.0), 2 * k + 1);
  return sum;
}
inline double rounding(double distance) {
  const double z = std::min(distance, 1.0);
  double sum = 1 - z;
  for (int k = 0; k < 5; ++k) sum += step_terms[k] * (std::pow(z, 2 * k + 2) - 1) / (2 * k + 2);
  return sum;
}
inline double saw(double phase, double hz) {
  const double from_jump = fraction(phase) - 0.5;
  return 2 * from_jump - soft_step(from_jump * rate / (2 * hz));
}
inline double triangle(double phase, double hz) {
  const double rise = std::abs(fraction(phase + 0.75) - 0.5), width = 2 * hz / rate;
  return 4 * (rise + width * (rounding(rise / width) - rounding((0.5 - rise) / width))) - 1;
}

template <class Shape>
Step oscillator(Shape shape) {
  return [shape, phase = 0.0](const Values& v, Frame&) mutable {
    return shape(std::exchange(phase, phase + v[0] / rate), v);
  };
}

// Zavalishin's form, which solves for the high-pass first.
inline Step filter(int output) {
  return [output, s1 = 0.0, s2 = 0.0](const Values& v, Frame&) mutable {
    const double g = std::tan(pi * v[1] / rate), k = std::sqrt(2) * (1 - 0.99 * v[2]);
    const double high = (v[0] - (k + g) * s1 - s2) / (1 + k * g + g * g);
    const double band = g * high + s1, low = g * band + s2;
    s1 = band + g * high, s2 = low + g * band;
    return std::array{low, k * band, high}[output];
  };
}

inline double adsr(const Values& v, Frame& now) {
  const double held = std::min(now.age, now.release) / frames_a_ms;
  const double level =
      held < v[0] ? held / v[0] : v[2] + (1 - v[2]) * cubed_fall((held - v[0]) / v[1]);
  return level * cubed_fall((now.age - now.release) / frames_a_ms / v[3]);
}

inline Step delay() {
  return [past = Values()](const Values& v, Frame& now) mutable {
    past.push_back(v[0]);
    return lagrange([&](int t) { return t < 0 ? 0 : past.at(t); }, now.age - v[1] * frames_a_ms);
  };
}

inline Step zcr(std::size_t window) {
  return [window, crossings = Values(), side = 0.0](const Values& v, Frame&) mutable {
    crossings.push_back(v[0] * side < 0 ? 1 : 0);
    side = v[0] != 0 ? v[0] : side;
    const auto counted = static_cast<int>(std::min(window, crossings.size()));
    return static_cast<double>(std::count(crossings.end() - counted, crossings.end(), 1)) * rate /
           2 / counted;
  };
}

class Writer {
 public:
  explicit Writer(unsigned seed) : dice_(seed) {}

  // Gives the whole program. Its signal sets the frame's `left` and `right`.
  Part instrument() {
    readable_ = {Frame::x};
    const Part inner = signal(1), test = condition(1), early = signal(1);
    function_ = {"", [=](Seeds& seeds) -> Signal {
                   return [kept = 0.25,
                           s = make_all({inner, test, early}, seeds)](Frame& now) mutable {
                     kept = 0.5 * kept + 0.4 * s[0](now);
                     const double returns = s[1](now), first = s[2](now);
                     if (returns != 0) return first;
                     return kept *= 0.9;
                   };
                 }};
    readable_ = {Frame::r, Frame::q};
    const Part a = signal(2);
    readable_.push_back(Frame::a);
    const Part b = signal(2);
    readable_.push_back(Frame::b);
    const Part choice = condition(2), then = signal(2), otherwise = signal(2), last = signal(2);
    const Part left = signal(2), right = signal(1);
    readable_.push_back(Frame::i);
    const Part turn = signal(2);
    const std::string text = sentence(
        "param depth = ", depth, "\ntable wave = [0.1 0.9 -0.4 -0.8 0.3]\n",
        "function f(x, pitch, bright)\n reg kept = 0.25\n kept = 0.5 * kept + 0.4 * ", inner.text,
        "\n if ", test.text, " then return ", early.text, " end\n kept *= 0.9\n return kept\nend\n",
        "instrument it(pitch, bright = 0.5)\n reg r = bright, q\n let a = ", a.text,
        "\n let b = ", b.text, "\n if ", choice.text, " then r = ", then.text,
        " else a = ", otherwise.text, " end\n", " for i = 1 to 3 do b += 0.2 * ", turn.text,
        " end\n q = ", last.text, "\n out ", left.text, ", ", right.text,
        "\n out (a + b + r) * (0.5 + gate)\nend\n");
    return {
        text, [=](Seeds& seeds) -> Signal {
          return [s = make_all({a, b, choice, then, otherwise, turn, turn, turn, last, left, right},
                               seeds)](Frame& now) {
            auto& v = now.value;
            if (now.age == 0) v[Frame::r] = now.bright;
            v[Frame::a] = s[0](now);
            v[Frame::b] = s[1](now);
            const double holds = s[2](now), first = s[3](now), second = s[4](now);
            v[holds != 0 ? Frame::r : Frame::a] = holds != 0 ? first : second;
            for (int i = 1; i <= 3; ++i) v[Frame::i] = i, v[Frame::b] += 0.2 * s[4 + i](now);
            v[Frame::q] = s[8](now);
            const double middle =
                (v[Frame::a] + v[Frame::b] + v[Frame::r]) * (now.age < now.release ? 1.5 : 0.5);
            now.left = s[9](now) + middle / std::sqrt(2);
            return now.right = s[10](now) + middle / std::sqrt(2);
          };
        }};
  }

 private:
  static std::vector<Signal> make_all(const std::vector<Part>& parts, Seeds& seeds) {
    std::vector<Signal> made;
    made.reserve(parts.size());
    for (const Part& part : parts) made.push_back(part.make(seeds));
    return made;
  }

  // Each $ in the text stands for the next of the parts.
  static Part form(std::string text, const std::vector<Part>& parts, const Step& step) {
    for (const Part& part : parts) text.replace(text.find('$'), 1, part.text);
    return {"(" + text + ")", [=](Seeds& seeds) -> Signal {
              return [own = step, operands = make_all(parts, seeds),
                      v = Values(parts.size())](Frame& now) mutable {
                for (std::size_t k = 0; k < v.size(); ++k) v[k] = operands[k](now);
                return own(v, now);
              };
            }};
  }
  static Part pure(const std::string& text, const std::vector<Part>& parts,
                   double (*formula)(const Values&)) {
    return form(text, parts, [=](const Values& v, Frame&) { return formula(v); });
  }

  int pick(std::size_t count) { return static_cast<int>(dice_() % count); }

  Part number(double low, double high) {
    const double value = std::stod(sentence(low + (high - low) * (1 + pick(9971)) / 9973));
    return form(sentence(value), {}, [=](const Values&, Frame&) { return value; });
  }

  // A setting is fixed, or the note's own, or it moves.
  Part setting(double low, double high, int levels) {
    const int kind = pick(3);
    if (kind == 0) return number(low, high);
    const Part share =
        kind == 1 ? form("bright", {}, [](const Values&, Frame& now) { return now.bright; })
                  : pure("0.5 + 0.5 * tanh($)", {signal(levels)},
                         [](const Values& v) { return 0.5 + 0.5 * std::tanh(v[0]); });
    return pure("mix($, $, $)", {number(low, high), number(low, high), share},
                [](const Values& v) { return v[0] + (v[1] - v[0]) * v[2]; });
  }

  Part hertz(int levels) {
    return pick(2) == 0 ? setting(100, 3000, levels)
                        : form("mtof(pitch)", {}, [](const Values&, Frame& now) {
                            return 440 * std::pow(2, (now.pitch - 69) / 12);
                          });
  }

  // No test is constant. A branch that could never be taken would get no stream for its noise.
  Part condition(int levels) {
    const auto limit = [&] {
      return form("$ + age / 99", {number(-0.4, 0.4)},
                  [](const Values& v, Frame& now) { return v[0] + now.age / frames_a_ms / 99; });
    };
    const std::vector<Part> sides{signal(levels - 1), limit(), signal(levels - 1), limit()};
    if (pick(2) == 0)
      return pure("$ > $ and not ($ >= $)", sides,
                  [](const Values& v) -> double { return v[0] > v[1] && v[2] < v[3]; });
    return pure("$ <= $ or $ < $", sides,
                [](const Values& v) -> double { return v[0] <= v[1] || v[2] < v[3]; });
  }

  // Names are read softly, as a loop with a high gain would be chaotic.
  Part leaf() {
    const Frame::Name name = readable_[pick(readable_.size())];
    switch (pick(9)) {
      case 0: return number(-1, 1);
      case 1:
        return form("depth * gate", {},
                    [](const Values&, Frame& now) { return now.age < now.release ? depth : 0; });
      case 2:
        return form("age / 9", {},
                    [](const Values&, Frame& now) { return now.age / frames_a_ms / 9; });
      case 3:
        return form("sine($)", {number(200, 2000)},
                    oscillator([](double p, const Values&) { return std::sin(2 * pi * p); }));
      case 4:
        return {"noise()", [](Seeds& seeds) -> Signal {
                  orrery::Random random(static_cast<std::int64_t>(orrery::scramble(seeds.next++)));
                  return [bits = random.bits() | 1](Frame&) mutable {
                    bits ^= bits << 13, bits ^= bits >> 7, bits ^= bits << 17;
                    return static_cast<double>(bits >> 12) / 0x1p51 - 1;
                  };
                }};
      default:
        return form(sentence("0.1 * ", "rqabix"[name]), {},
                    [=](const Values&, Frame& now) { return 0.1 * now.value[name]; });
    }
  }

  Part unit(int levels) {
    using V = const Values&;
    const auto x = [&] { return signal(levels); };
    const auto filtered = [&](const char* text, int output) {
      return form(text, {x(), setting(200, 9000, levels), setting(0, 0.8, levels)}, filter(output));
    };
    switch (pick(14)) {
      case 0:
        return form("sine($, 0.1 * $)", {hertz(levels), x()},
                    oscillator([](double p, V v) { return std::sin(2 * pi * (p + 0.1 * v[1])); }));
      case 1:
        return form("saw($)", {hertz(levels)},
                    oscillator([](double p, V v) { return saw(p, v[0]); }));
      case 2:
        return form("triangle($)", {hertz(levels)},
                    oscillator([](double p, V v) { return triangle(p, v[0]); }));
      case 3:
        return form("pulse($, $)", {hertz(levels), number(0.1, 0.9)}, oscillator([](double p, V v) {
                      return saw(p + 0.5 - v[1], v[0]) - saw(p + 0.5, v[0]) + 2 * v[1] - 1;
                    }));
      case 4:
        return form("phasor($)", {hertz(levels)},
                    oscillator([](double p, V) { return fraction(p); }));
      case 5: return filtered("lowpass($, $, $)", 0);
      case 6: return filtered("bandpass($, $, $)", 1);
      case 7: return filtered("highpass($, $, $)", 2);
      case 8:
        return form("adsr($, $, $, $)",
                    {setting(0.2, 3, levels), number(1, 5), setting(0, 1, levels), number(3, 9)},
                    adsr);
      case 9:
        return form("decay($)", {setting(5, 50, levels)}, [level = 1.0](V v, Frame&) mutable {
          return std::exchange(level, level * std::pow(1e-3, 1 / (v[0] * frames_a_ms)));
        });
      case 10:
        return form("smooth($, $)", {x(), setting(0.1, 3, levels)}, [y = 0.0](V v, Frame&) mutable {
          return y = v[0] + (y - v[0]) * std::exp(-1 / (v[1] * frames_a_ms));
        });
      case 11:
        return pure(
            "$ / 20000",
            {form("zcr($ + 0.0123, 2)", {x()},
                  [count = zcr(88)](V v, Frame& now) { return count({v[0] + 0.0123}, now); })},
            [](V v) { return v[0] / 20000; });
      default:
        return form("delay($, $, 4)", {x(), setting(0.07, pick(2) == 0 ? 0.3 : 3, levels)},
                    delay());
    }
  }

  Part signal(int levels) {
    using V = const Values&;
    if (levels <= 0) return leaf();
    const auto x = [&] { return signal(levels - pick(2) - 1); };
    const int kind = pick(26);
    if (kind == 0 && function_.make) return call(x());
    switch (kind) {
      case 1: return pure("$ + $ * $", {x(), x(), x()}, [](V v) { return v[0] + v[1] * v[2]; });
      case 2: return pure("$ - $ * -$", {x(), x(), x()}, [](V v) { return v[0] + v[1] * v[2]; });
      case 3:
        return pure("$ / (1 + abs($))", {x(), x()},
                    [](V v) { return v[0] / (1 + std::abs(v[1])); });
      case 4:
        return pure("min($, max($, $))", {x(), x(), x()},
                    [](V v) { return std::min(v[0], std::max(v[1], v[2])); });
      case 5:
        return pure("$ ? $ : $", {condition(levels), x(), x()},
                    [](V v) { return v[0] != 0 ? v[1] : v[2]; });
      case 6:
        return pure("sin($) * cos($)", {x(), x()},
                    [](V v) { return std::sin(v[0]) * std::cos(v[1]); });
      case 7: return pure("exp(-($ ** 2))", {x()}, [](V v) { return std::exp(-v[0] * v[0]); });
      case 8:
        return pure("atan($) * sqrt(1 + abs($))", {x(), x()},
                    [](V v) { return std::atan(v[0]) * std::sqrt(1 + std::abs(v[1])); });
      case 9:
        return pure("floor(3 * $ + 0.123) / 4", {x()},
                    [](V v) { return std::floor(3 * v[0] + 0.123) / 4; });
      case 10:
        return pure("($ + 0.123) % 0.7", {x()},
                    [](V v) { return 0.7 * fraction((v[0] + 0.123) / 0.7); });
      case 11:
        return pure("wave[50.123 + 4 * $]", {x()},
                    [](V v) { return wave[static_cast<int>(50.123 + 4 * v[0]) % 5]; });
      case 12:
        return pure("read(wave, $)", {x()},
                    [](V v) { return lagrange([](int k) { return wave[(k + 500) % 5]; }, v[0]); });
      default: return unit(levels - 1);
    }
  }

  Part call(const Part& argument) const {
    return {"f(" + argument.text + ", pitch, bright)",
            [argument, function = function_](Seeds& seeds) -> Signal {
              return [s = make_all({argument, function}, seeds)](Frame& now) {
                now.value[Frame::x] = s[0](now);
                return s[1](now);
              };
            }};
  }

  std::mt19937 dice_;
  std::vector<Frame::Name> readable_;
  Part function_;
};

}  // namespace plain
