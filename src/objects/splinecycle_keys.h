// How [splinecycle~] takes its keys from lists and arrays, and gives its sound to arrays.
#pragma once

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "objects/splinecycle_voices.h"
#include "orrery/spline/analysis.h"
#include "pd/array.h"

namespace orrery::pd {

struct SplineKeys : SplineVoices {
  using SplineVoices::SplineVoices;
  using Coefficients = spline::Coefficients;
  using Recipe = spline::Recipe;
  static constexpr int max_rendered = 1 << 23;
  double recording_rate = 0;  // 0 is Pd's

  // Other keys that were given, as by analyze, go with the old key 0, and so does their envelope.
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
    const int count = recipe().count();
    const int end = first + static_cast<int>(values.size()) / count;
    if (values.size() % count != 0)
      refuse("a key has ", count, " coefficients, not ", values.size());
    if (end > Recipe::max_keys) refuse("there are at most ", Recipe::max_keys, " keys");
    change_recipe([&](Recipe& changed) {
      changed.given.resize(std::max<std::size_t>(changed.given.size(), end));
      auto next = values.begin();
      for (int index = first; index < end; ++index, next += count) {
        changed.given[index].assign(next, next + count);
        changed.given[index].front() = changed.given[index].back() = 0;
      }
      if (changed.keys > 0) changed.keys = std::max(changed.keys, end);
    });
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
    change_recipe([&](Recipe& changed) {
      changed.keys = static_cast<int>(found.keys.size());
      changed.given = std::move(found.keys);
      changed.spacing = {spline::Spacing::Kind::listed, std::move(found.spacing)};
    });
    set_levels(std::move(found.levels));
    restart();
    info.tagged("pitch", found.pitch);
  }

  void render(t_symbol* name, std::optional<double> milliseconds) const {
    const double length =
        milliseconds ? std::ceil(*milliseconds * rate() / 1000) : Array::named(name).size;
    Array::require(name);
    // Each key costs about what this many samples do.
    const double key_cost = 400 + 4.0 * recipe().count();
    const double keys_a_sample =
        instrument.timbre.endless() || recipe().loop
            ? std::min((instrument.pace > 0 ? instrument.pace
                                            : std::abs(finite_or_zero(last_frequency()))) /
                           rate(),
                       0.5) /
                  recipe().spacing.least()
            : 0;
    const double most =
        std::floor(std::min<double>(max_rendered, 2e8 / (1 + key_cost * keys_a_sample)));
    if (length > most) refuse(length, " samples would stall Pd (at most ", most, " of this sound)");

    const auto voice = std::make_unique<spline::Oscillator>(instrument);
    voice->set_rate(rate());
    std::vector<t_sample> out(static_cast<std::size_t>(length));
    const std::vector<t_sample> hertz(1024, static_cast<t_sample>(last_frequency())), start(1024);
    for (std::size_t done = 0; done < out.size(); done += hertz.size()) {
      const auto count = static_cast<int>(std::min(hertz.size(), out.size() - done));
      voice->render(instrument, hertz.data(), start.data(), &out[done], count,
                    [](std::int64_t, bool) {});
    }
    Array::write(name, out);
  }

  void draw(t_symbol* name, int index) const {
    std::vector<t_sample> out;
    append_cycle(instrument.timbre.key(index), std::min(Array::named(name).size, max_rendered),
                 out);
    Array::write(name, out);
  }

  void write_wavetable(t_symbol* name, int frames, int size) const {
    Array::require(name);
    if (frames > max_rendered / size)
      refuse(frames, " frames of ", size, " are too many (at most ", max_rendered, " points)");
    std::vector<t_sample> out;
    const double cycles = instrument.timbre.cycles();
    for (int frame = 0; frame < frames; ++frame) {
      append_cycle(instrument.timbre.cycle_at(cycles * frame / std::max(frames - 1, 1)), size, out);
    }
    Array::write(name, out);
  }

  static constexpr double largest_value = 1e6;

 private:
  static void append_cycle(const Coefficients& cycle, int size, std::vector<t_sample>& out) {
    for (int i = 0; i < size; ++i)
      out.push_back(static_cast<t_sample>(spline::evaluate(cycle, static_cast<double>(i) / size)));
  }

  static std::vector<double> within_limits(std::vector<double> values) {
    if (!(spline::peak_of(values) <= largest_value))
      refuse("the array's values are too large (at most ", largest_value, ")");
    // As Pd floats, which is how -k will keep them.
    for (double& value : values) value = narrow(value);
    return values;
  }
};

}  // namespace orrery::pd
