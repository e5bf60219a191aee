// A timbre written out all at once: as a note, a cycle or a wavetable.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <vector>

#include "orrery/error.h"
#include "orrery/spline/oscillator.h"

namespace orrery::spline {

constexpr int max_rendered = 1 << 23;

// Returns the most samples that can be rendered in about two seconds. The limit is lower when keys
// pass quickly, because each key needs its tables made.
inline double longest_note(const Instrument& instrument, double hertz, double rate) {
  const Recipe& recipe = instrument.timbre.recipe();
  const double samples_a_key = 400 + 4.0 * recipe.count();  // a key's cost, in samples
  const double pace = instrument.pace > 0 ? instrument.pace : std::abs(finite_or_zero(hertz));
  const double keys_a_sample = instrument.timbre.endless() || recipe.loop
                                   ? std::min(pace / rate, 0.5) / recipe.spacing.least()
                                   : 0;
  return std::floor(std::min<double>(max_rendered, 2e8 / (1 + samples_a_key * keys_a_sample)));
}

template <class Sample>
std::vector<Sample> render_note(const Instrument& instrument, double hertz, double rate,
                                double length) {
  const double most = longest_note(instrument, hertz, rate);
  if (length > most) refuse_stall(length, "samples", most, " of this sound");
  const auto voice = std::make_unique<Oscillator>(instrument);
  voice->set_rate(rate);
  std::vector<Sample> out(static_cast<std::size_t>(length));
  const std::vector<Sample> frequency(1024, static_cast<Sample>(hertz)), position(1024);
  for (std::size_t done = 0; done < out.size(); done += frequency.size()) {
    const auto count = static_cast<int>(std::min(frequency.size(), out.size() - done));
    voice->render(instrument, frequency.data(), position.data(), &out[done], count,
                  [](std::int64_t, bool) {});
  }
  return out;
}

template <class Sample>
std::vector<Sample> sample_cycle(const Coefficients& cycle, int size) {
  std::vector<Sample> out(size);
  for (int i = 0; i < size; ++i)
    out[i] = static_cast<Sample>(evaluate(cycle, static_cast<double>(i) / size));
  return out;
}

// Returns `frames` cycles of `size` points each, evenly spaced from the first key to the last.
template <class Sample>
std::vector<Sample> wavetable(const Timbre& timbre, int frames, int size) {
  if (frames > max_rendered / size)
    refuse(frames, " frames of ", size, " are too many (at most ", max_rendered, " points)");
  std::vector<Sample> out;
  for (int frame = 0; frame < frames; ++frame) {
    const std::vector<Sample> cycle = sample_cycle<Sample>(
        timbre.cycle_at(timbre.cycles() * frame / std::max(frames - 1, 1)), size);
    out.insert(out.end(), cycle.begin(), cycle.end());
  }
  return out;
}

}  // namespace orrery::spline
