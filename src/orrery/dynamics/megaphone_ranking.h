// The constants of Holopainen's Megaphone, and its step function g (his equation 4), here with
// hysteresis:
//
//   g_i(A) = base + the sum over j of β_j U(A_i - A_(i+j)),   β_j = step falloff^(j-1)
//
// g_i is the pitch of pair i, and A_i is that pair's envelope (see megaphone.h). U is the unit
// step: 1 above 0, and otherwise 0.
#pragma once

#include <array>
#include <cstdint>

namespace orrery::dynamics {

constexpr int max_pairs = 64;
using PerPair = std::array<double, max_pairs>;

// The paper gives no values for these constants, so the defaults are ours. Time is in seconds.
struct MegaphoneConstants {
  double base = 110;          // Hz, the pitch of a pair that ranks above no other
  double step = 220;          // Hz, beta 1
  double falloff = 0.75;      // the ratio of each beta to the one before
  double hysteresis = 0.06;   // the margin by which one envelope must overtake another
  bool differences = false;   // rank each envelope's lead over the next, not the envelope
  int partner = 3;            // j = i + partner
  double coupling = 0.5;      // kappa, in Hz
  double detune = 1.5;        // c, in Hz
  double lag = 1;             // the rate of delta's equation
  double first_divisor = 40;  // M for u, where sin psi is 0
  double second_divisor = 57;
  double wobble = 0.3;   // M is the divisor times 1 + wobble sin psi
  double follow = 0.3;   // tau
  double decay = 1;      // gamma 1
  double leak = 0.5;     // gamma 2
  double drift = 0.2;    // the rate of psi's equation
  double relax = 0.013;  // k
  double patience = 20;  // seconds with no change of pitch that count as settled
};

class Ranking {
 public:
  const PerPair& pitches() const { return pitches_; }

  // Returns a mask with a bit set for each pair whose pitch has changed. With `afresh`, hysteresis
  // is ignored and every pair counts as changed.
  std::uint64_t update(const PerPair& envelopes, int pairs, const MegaphoneConstants& constants,
                       bool afresh) {
    PerPair ranked = envelopes;
    for (int i = 0; i < pairs && constants.differences; ++i)
      ranked[i] -= envelopes[(i + 1) % pairs];
    const double margin = afresh ? 0 : constants.hysteresis;
    std::uint64_t changed = 0;
    for (int i = 0; i < pairs; ++i) {
      double pitch = constants.base;
      double beta = constants.step;
      for (int j = 1; j < pairs; ++j, beta *= constants.falloff) {
        const double lead = ranked[i] - ranked[i + j < pairs ? i + j : i + j - pairs];
        bool& above = above_[i][j];
        above = lead > (above ? -margin : margin);
        if (above) pitch += beta;
      }
      if (afresh || pitch != pitches_[i]) changed |= std::uint64_t{1} << i;
      pitches_[i] = pitch;
    }
    return changed;
  }

 private:
  std::array<std::array<bool, max_pairs>, max_pairs> above_{};
  PerPair pitches_{};
};

}  // namespace orrery::dynamics
