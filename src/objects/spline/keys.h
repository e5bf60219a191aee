// How the spline objects read their keys from lists and arrays, and write their sound to arrays. A
// key is one set of coefficients, which shapes one cycle of the wave.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "objects/spline/voices.h"
#include "orrery/spline/analysis.h"
#include "orrery/spline/offline.h"
#include "pd/array.h"

namespace orrery::pd {

struct SplineKeys : SplineVoices {
  using SplineVoices::SplineVoices;
  using Coefficients = spline::Coefficients;
  using Recipe = spline::Recipe;
  static constexpr int max_rendered = spline::max_rendered;
  double recording_rate = 0;  // 0 means Pd's own sample rate

  // Makes `first` the new key 0. Any other keys that were given, for example by analyze, are
  // dropped. Their envelope is dropped with them.
  void start_from(Coefficients first) {
    first.front() = first.back() = 0;
    const bool had_others = recipe().given.size() > 1;
    change_recipe([&](Recipe& changed) { changed.given = {std::move(first)}; });
    if (had_others) set_levels({});
  }

  void set_shape(spline::Shape shape) {
    start_from(shaped(shape, recipe().count(), Random(recipe().seed)));
  }

  void fit(t_symbol* name, int start, std::optional<int> length, std::optional<int> key) {
    const Array array = Array::named(name);
    const int count = length.value_or(array.size - start);
    if (count < 4 || count > max_rendered || start + count > array.size) {
      refuse("the cycle needs 4 to ", max_rendered, " points inside the array, which has ",
             array.size);
    }
    Coefficients fitted =
        within_limits(spline::fit_from_crossing(recipe().count(), array.values(start, count)));
    key ? set_keys(*key, fitted) : start_from(std::move(fitted));
  }

  void set_keys(int first, const std::vector<double>& values) {
    change_recipe([&](Recipe& changed) { changed.give_keys(first, values); });
  }

  void set_coefficient(int index, int which, double value) {
    if (which >= recipe().count() - 1)
      refuse("coefficient ", which, " is out of range (1 to ", recipe().count() - 2, ")");
    Coefficients key = instrument.timbre.source_of(index);
    key[which] = value;
    set_keys(index, key);
  }

  void set_levels(std::vector<double> levels) {
    change_instrument(
        [&](spline::Instrument& changed) { changed.envelope.levels = as_kept(std::move(levels)); });
  }

  void read_levels(std::optional<t_symbol*> name) {
    set_levels(name ? within_limits(Array::named(*name).all_values(spline::Envelope::max_levels))
                    : std::vector<double>());
  }

  void analyze(t_symbol* name, std::optional<double> pitch) {
    spline::Analysis found =
        spline::analyze(Array::named(name).all_values(spline::Analysis::max_samples),
                        recording_rate > 0 ? recording_rate : rate(), recipe().count(), pitch);
    found.levels = within_limits(std::move(found.levels));
    change_recipe([&](Recipe& changed) { found.write_into(changed); });
    set_levels(std::move(found.levels));
    restart();
    info.tagged("pitch", found.pitch);
  }

  void render(t_symbol* name, std::optional<double> milliseconds) const {
    const double length =
        milliseconds ? std::ceil(*milliseconds * rate() / 1000) : Array::named(name).size;
    Array::require(name);
    Array::write(name, spline::render_note<t_sample>(instrument, last_frequency(), rate(), length));
  }

  void draw(t_symbol* name, int index) const {
    const int size = std::min(Array::named(name).size, max_rendered);
    Array::write(name, spline::sample_cycle<t_sample>(instrument.timbre.key(index), size));
  }

  void write_wavetable(t_symbol* name, int frames, int size) const {
    Array::require(name);
    Array::write(name, spline::wavetable<t_sample>(instrument.timbre, frames, size));
  }

  static constexpr double largest_value = 1e6;

 private:
  static std::vector<double> within_limits(std::vector<double> values) {
    if (!(spline::peak_of(values) <= largest_value))
      refuse("the array's values are too large (at most ", largest_value, ")");
    // The values are rounded to Pd floats, because -k will save them that way.
    for (double& value : values) value = narrow(value);
    return values;
  }
};

}  // namespace orrery::pd
