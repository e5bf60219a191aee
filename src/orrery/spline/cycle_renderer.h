// Turns the playhead's two keys into samples: through band-limited wavetables, or exactly.
//
//   out = gain (w0 left + w1 right + length (w2 left' + w3 right'))(phase),   w = meta_weights()
//
// left' and right' are the keys' slopes per cycle. `length` is the number of cycles between the
// keys.
#pragma once

#include <array>
#include <bitset>
#include <vector>

#include "orrery/spline/crossfade.h"
#include "orrery/spline/mipmap.h"
#include "orrery/spline/playhead.h"

namespace orrery::spline {

struct Ramp {
  double from;
  double to;

  double at(double t) const { return from + (to - from) * t; }
};

// The meta-spline is linear in the keys, so mixing the keys' tables is the same as mixing their
// coefficients. The tables are only a cache, and each is made when it is first read. Only
// set_count() allocates.
class CycleRenderer {
 public:
  void set_count(int coefficients) {
    maker_.set_count(coefficients);
    forget();
    if (std::exchange(coefficients_, coefficients) == coefficients) return;
    int end = 0;
    for (int level = 0; level < detail::mip_levels; ++level) {
      levels_[level] = {detail::mip_band(level, coefficients), end};
      end += layer_count * levels_[level].points();
    }
    points_.resize(end);
  }

  void set_path(simd::Path path) { path_ = path; }

  // Chooses the mipmap level that render() and freeze() use.
  void set_level(int level) { level_ = level; }
  const Band& band() const { return levels_[level_].band; }

  // These three drop stale tables. Call forget() after the keys have changed, and the other two
  // after the playhead has moved by one key.
  void forget() { made_ = {}; }
  void step_forward() { made_[std::exchange(left_, 1 - left_)].reset(); }
  void step_back() { made_[left_ = 1 - left_].reset(); }

  void render(const Playhead& at, Meta meta, Ramp fraction, Ramp gain, Run& run) {
    if (at.still) return render_layers<1>(at, fraction, gain, run);
    meta == Meta::linear ? render_layers<2>(at, fraction, gain, run)
                         : render_layers<4>(at, fraction, gain, run);
  }

  static double exact(const Playhead& at, Meta meta, double fraction, double phase) {
    const auto weights = meta_weights(meta, at.still ? 0 : fraction);
    return evaluate(count_of(at.left.value), phase, [&](int i) {
      return weights[0] * at.left.value[i] + weights[1] * at.right.value[i] +
             at.length * (weights[2] * at.left.slope[i] + weights[3] * at.right.slope[i]);
    });
  }

  void freeze(const Playhead& at, Meta meta, double fraction, double gain,
              Crossfade::Snapshot& snapshot) const {
    const auto weights = meta_weights(meta, at.still ? 0 : fraction);
    const int size = levels_[level_].points();
    snapshot.band = band();
    std::fill_n(snapshot.table.begin(), size, 0);
    for (int layer = 0; layer < layer_count; ++layer) {
      if (weights[layer] == 0) continue;
      const auto weight = static_cast<float>(gain * weights[layer] * (layer < 2 ? 1 : at.length));
      const float* source = table(at, layer);
      for (int i = 0; i < size; ++i) snapshot.table[i] += weight * source[i];
    }
  }

  static void freeze_exact(const Playhead& at, Meta meta, double fraction, double gain,
                           Crossfade::Snapshot& snapshot) {
    constexpr int least_bits = 9;  // a coarser table rounds the corner where two cycles meet
    snapshot.band = {
        0, std::max(Band::at(0.25 / count_of(at.left.value), 1, count_of(at.left.value)).bits,
                    least_bits)};
    const int size = 1 << snapshot.band.bits;
    for (int i = 0; i < size; ++i) {
      snapshot.table[i + 1] =
          static_cast<float>(gain * exact(at, meta, fraction, static_cast<double>(i) / size));
    }
    close_ends(snapshot.table, snapshot.band.bits);
  }

 protected:
  // A layer is one of the four tables that are mixed. In the order of meta_weights(), they are the
  // left key, the right key, and the slope at each.
  static constexpr int layer_count = 4;

  struct Level {
    Band band;
    int start = 0;  // the index in points_ of this level's tables

    int points() const { return (1 << band.bits) + 3; }
  };

  const float* table(const Playhead& at, int layer) const {
    const Level& level = levels_[level_];
    const int slot = (layer & 1) ^ left_;
    float* value = &points_[level.start + 2 * slot * level.points()];
    if (!made_[slot][level_]) make_tables((layer & 1) == 0 ? at.left : at.right, slot, value);
    return layer < 2 ? value : value + level.points();
  }

  [[gnu::noinline]] void make_tables(const Playhead::Key& key, int slot, float* value) const {
    float* slope = value + levels_[level_].points();
    maker_.make(key.value, key.slope, band(), value, slope);
    made_[slot][level_] = true;
  }

  template <int layers>
  void render_layers(const Playhead& at, Ramp fraction, Ramp gain, Run& run) const {
    std::array<const float*, layers> tables{};
    for (int layer = 0; layer < layers; ++layer) tables[layer] = table(at, layer);
    const int bits = band().bits;
    const auto length = static_cast<float>(at.length);
    const simd::Floats4 t = simd::Floats4{0, 1, 2, 3} * (1 / static_cast<float>(run.count));
    if (path_ == simd::Path::portable) {
      return mix(tables, length, fraction, gain, t, run, [&](int i) ORRERY_KERNEL {
        return Taps(simd::load<simd::Counts4>(&run.phases[i]), bits);
      });
    }
    simd::run(path_, [&]() ORRERY_KERNEL {
      const simd::Floats wide_t = simd::detail::joined(t, t + 4 * t[1]);
      mix(tables, length, fraction, gain, wide_t, run,
          [&](int i) ORRERY_KERNEL { return detail::WideTaps(&run.phases[i], bits); });
    });
  }

  // `first_t` holds the positions of the first vector's samples, as fractions of the run. Vectors
  // of any width give bit-identical results.
  template <std::size_t layers, class Vector, class TapsAt>
  ORRERY_KERNEL static void mix(const std::array<const float*, layers>& tables, float length,
                                Ramp fraction, Ramp gain, const Vector& first_t, Run& run,
                                TapsAt taps_at) {
    constexpr int width = sizeof(Vector) / sizeof(float);
    const auto first_fraction = static_cast<float>(fraction.from),
               first_gain = static_cast<float>(gain.from);
    const auto fraction_span = static_cast<float>(fraction.to - fraction.from);
    const auto gain_span = static_cast<float>(gain.to - gain.from);
    const float four_samples = 4 * first_t[1];
    Vector t = first_t;
    for (int i = 0, count = run.count; i < count; i += width) {
      const auto taps = taps_at(i);
      Vector sum = taps.read(tables[0]);
      if constexpr (layers > 1) {
        const auto weights = meta_weights(layers == 2 ? Meta::linear : Meta::cubic,
                                          first_fraction + fraction_span * t);
        sum = weights[0] * sum + weights[1] * taps.read(tables[1]);
        if constexpr (layers > 2)
          sum += length * (weights[2] * taps.read(tables[2]) + weights[3] * taps.read(tables[3]));
      }
      simd::store(&run.samples[i], sum * (first_gain + gain_span * t));
      for (int done = 0; done < width; done += 4) t += four_samples;
    }
  }

  simd::Path path_ = simd::best_path();
  int coefficients_ = 0;
  std::array<Level, detail::mip_levels> levels_;
  int level_ = 0;
  int left_ = 0;  // which of the two slots has the left key
  mutable std::vector<float> points_;
  mutable std::array<std::bitset<detail::mip_levels>, 2> made_;
  mutable TableMaker maker_;  // placed last, because it is large and seldom used
};

// CycleRenderer under its name in version 0.1, with that version's methods.
struct Painter : CycleRenderer {
  void prepare(const Playhead& at, const Band& limit) {
    forget();
    for (level_ = detail::mip_levels - 1; level_ > 0 && band().harmonics > limit.harmonics;)
      --level_;
    table(at, 0);
  }
  bool ready() const { return made_[left_][level_]; }
  void step_back(const Playhead& /*at*/) { CycleRenderer::step_back(); }
  void paint(const Playhead& at, Meta meta, Ramp fraction, Ramp gain, Run& run) {
    render(at, meta, fraction, gain, run);
  }
};

}  // namespace orrery::spline
