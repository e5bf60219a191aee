// Turns the playhead's two keys into samples: through band-limited tables, or exactly.
#pragma once

#include <array>

#include "orrery/spline/afterglow.h"
#include "orrery/spline/playhead.h"

namespace orrery::spline {

struct Ramp {
  double from;
  double to;
};

// The meta-spline is linear in the keys, so mixing their tables mixes their coefficients.
class Painter {
 public:
  const Band& band() const { return band_; }
  bool ready() const { return ready_; }
  void forget() { ready_ = false; }
  void set_count(int coefficients) { maker_.set_count(coefficients); }

  void prepare(const Playhead& at, const Band& band) {
    band_ = band;
    make(at.left, left_);
    has_right_ = waited_ = false;
    ready_ = fresh_ = true;
  }

  // After the playhead has moved on by one key, or back by one.
  void step_forward() {
    if (has_right_) left_ = 1 - left_;
    has_right_ = false;
  }
  void step_back(const Playhead& at) {
    if (ready_) make(at.left, left_ = 1 - left_);
    has_right_ = ready_;
  }

  void paint(const Playhead& at, Meta meta, Ramp fraction, Ramp gain, Run& run) {
    // A note's first run stays at its key, so that a chord does not make both tables of every
    // voice in one block. The second run catches up.
    if (std::exchange(waited_, false)) fraction.from = 0;
    waited_ = std::exchange(fresh_, false) && fraction.from == 0 && fraction.to < 0.5;
    if (at.still || waited_) return paint_layers<1>(at, fraction, gain, run);
    if (!std::exchange(has_right_, true)) make(at.right, 1 - left_);
    meta == Meta::linear ? paint_layers<2>(at, fraction, gain, run)
                         : paint_layers<4>(at, fraction, gain, run);
  }

  static double exact(const Playhead& at, Meta meta, double fraction, double phase) {
    const auto weights = meta_weights(meta, at.still ? 0 : fraction);
    return evaluate(count_of(at.left.value), phase, [&](int i) {
      return weights[0] * at.left.value[i] + weights[1] * at.right.value[i] +
             at.length * (weights[2] * at.left.slope[i] + weights[3] * at.right.slope[i]);
    });
  }

  void freeze(const Playhead& at, Meta meta, double fraction, double gain,
              Afterglow::Glow& glow) const {
    const auto weights = meta_weights(meta, has_right_ ? fraction : 0);
    const int size = (1 << band_.bits) + 3;
    glow.band = band_;
    std::fill_n(glow.table.begin(), size, 0);
    for (int layer = 0; layer < 4; ++layer) {
      if (weights[layer] == 0) continue;
      const auto weight = static_cast<float>(gain * weights[layer] * (layer < 2 ? 1 : at.length));
      const Table& source = table(layer);
      for (int i = 0; i < size; ++i) glow.table[i] += weight * source[i];
    }
  }

  static void freeze_exact(const Playhead& at, Meta meta, double fraction, double gain,
                           Afterglow::Glow& glow) {
    glow.band = {0, Band::at(0.25 / count_of(at.left.value), 1, count_of(at.left.value)).bits};
    const int size = 1 << glow.band.bits;
    for (int i = 0; i < size; ++i) {
      glow.table[i + 1] =
          static_cast<float>(gain * exact(at, meta, fraction, static_cast<double>(i) / size));
    }
    close_ends(glow.table, glow.band.bits);
  }

 private:
  // In the order of meta_weights().
  const Table& table(int layer) const { return tables_[(layer & 1) ^ left_][layer >> 1]; }

  void make(const Playhead::Key& key, int slot) {
    maker_.make(key.value, key.slope, band_, tables_[slot][0], tables_[slot][1]);
  }

  template <int layers>
  void paint_layers(const Playhead& at, Ramp fraction, Ramp gain, Run& run) const {
    using simd::Floats4;
    const float per_sample = 1 / static_cast<float>(run.count);
    const auto along = [](Ramp ramp) {
      return [from = static_cast<float>(ramp.from), span = static_cast<float>(ramp.to - ramp.from)](
                 const Floats4& t) { return from + span * t; };
    };
    const auto fraction_at = along(fraction), gain_at = along(gain);
    const auto length = static_cast<float>(at.length);
    const int bits = band_.bits;
    const Table &left = table(0), &right = table(1), &left_slope = table(2),
                &right_slope = table(3);
    Floats4 t = Floats4{0, 1, 2, 3} * per_sample;
    for (int i = 0, count = run.count; i < count; i += 4, t += 4 * per_sample) {
      const Taps taps(simd::load<simd::Counts4>(&run.phases[i]), bits);
      Floats4 sum = taps.read(left);
      if constexpr (layers > 1) {
        const auto weights = meta_weights(layers == 2 ? Meta::linear : Meta::cubic, fraction_at(t));
        sum = weights[0] * sum + weights[1] * taps.read(right);
        if constexpr (layers > 2)
          sum +=
              length * (weights[2] * taps.read(left_slope) + weights[3] * taps.read(right_slope));
      }
      simd::store(&run.samples[i], sum * gain_at(t));
    }
  }

  TableMaker maker_;
  std::array<std::array<Table, 2>, 2> tables_;  // for each of two keys, its value and its slope
  Band band_;
  int left_ = 0;
  bool has_right_ = false;
  bool ready_ = false;
  bool fresh_ = false;
  bool waited_ = false;
};

}  // namespace orrery::spline
