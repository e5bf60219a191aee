// Holopainen's equations for Megaphone as they are printed: Euler's method, doubles, every sample.
#pragma once

#include <cmath>
#include <vector>

#include "orrery/dynamics/megaphone_ranking.h"
#include "orrery/numbers.h"
#include "orrery/random.h"

struct PlainMegaphone {
  struct Pair {
    double theta, theta_divided, phi, phi_divided, envelope, psi;
    double delta = 0;
  };

  orrery::dynamics::MegaphoneConstants k;
  std::vector<Pair> pairs, before;
  std::vector<double> pitches, pans;
  std::vector<char> above;
  bool started = false;

  PlainMegaphone(int count, int seed)
      : pitches(count), above(static_cast<std::size_t>(count) * count) {
    orrery::Random random(seed);
    const auto angle = [&] { return random.between(0, orrery::two_pi); };
    double total = 0;
    for (int i = 0; i < count; ++i) {
      pairs.push_back({angle(), angle(), angle(), angle(), random.between(0, 2), angle()});
      total += 2 * pans.emplace_back(std::sin(orrery::pi / 2 * (i + 0.5) / count));
    }
    for (double& pan : pans) pan /= total;
    before = pairs;
  }

  // Gives the right channel.
  double next(double dt) {
    const auto n = static_cast<int>(pairs.size());
    const auto ranked = [&](int i) {
      return before[i % n].envelope - (k.differences ? before[(i + 1) % n].envelope : 0);
    };
    const double margin = started ? k.hysteresis : 0;
    before = pairs;
    started = true;
    double sound = 0;
    for (int i = 0; i < n; ++i) {
      pitches[i] = k.base;
      double beta = k.step;
      for (int j = 1; j < n; ++j, beta *= k.falloff) {
        char& is_above = above[i * n + j];
        is_above =
            static_cast<char>(ranked(i) - ranked(i + j) > (is_above != 0 ? -margin : margin));
        pitches[i] += beta * is_above;
      }
      const Pair &me = before[i], &other = before[(i + k.partner) % n];
      const double alpha = std::cos(me.psi), stretch = 1 + k.wobble * std::sin(me.psi);
      const double u = alpha * std::sin(me.theta_divided), v = alpha * std::sin(me.phi_divided);
      const double first = orrery::two_pi * dt *
                           (pitches[i] + me.delta - k.coupling * std::sin(me.theta - other.phi));
      const double second = orrery::two_pi * dt *
                            (pitches[i] - me.delta - k.coupling * std::sin(me.phi - other.theta));
      sound += pans[i] * alpha * (std::sin(me.theta) + std::sin(me.phi));
      pairs[i] = {
          me.theta + first,
          me.theta_divided + first / (k.first_divisor * stretch),
          me.phi + second,
          me.phi_divided + second / (k.second_divisor * stretch),
          me.envelope +
              dt * k.follow * (u * u + v * v - k.decay * me.envelope + k.leak * other.envelope),
          me.psi + dt * k.drift * (me.envelope - k.relax * me.psi),
          me.delta + dt * k.lag * (k.detune * std::abs(u + v) - me.delta)};
    }
    return sound;
  }
};
