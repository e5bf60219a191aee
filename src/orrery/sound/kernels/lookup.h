// Reads tables and recordings at positions that a sound has worked out.
#pragma once

#include <algorithm>

#include "orrery/sound/kernels/formulas.h"
#include "orrery/sound/recordings/recording.h"

namespace orrery::sound::detail {

// Wraps whole-number positions round the table. The result is a valid index for any
// input, even NaN.
template <class V>
ORRERY_KERNEL inline V places_in(const TableView& table, const V& whole) {
  const double size = table.size;
  const V laps = formulas::nearest((whole + (0.5 - size / 2)) * (1 / size));
  return formulas::clamp(whole - laps * size, 0, size - 1);
}

template <class Number, class V>
ORRERY_KERNEL inline V entries(const TableView& table, const V& position) {
  const V magnitude = formulas::floor(formulas::abs(position));
  const V places = places_in(table, position < V{} ? -magnitude : magnitude);
  V found{};
  for (int i = 0; i < width_of<V>; ++i) found[i] = table.at<Number>(static_cast<int>(places[i]));
  return found;
}

template <class Number, class V>
ORRERY_KERNEL inline V between_entries(const TableView& table, const V& position) {
  const V below = formulas::floor(position), places = places_in(table, below - 1);
  double points[4][width_of<V>];
  for (int i = 0; i < width_of<V>; ++i) {
    auto place = static_cast<int>(places[i]);
    for (auto& point : points) {
      point[i] = table.at<Number>(place);
      place = place + 1 == table.size ? 0 : place + 1;
    }
  }
  const auto weights = formulas::cubic_weights(position - below);
  const auto share = [&](int k) ORRERY_KERNEL { return weights[k] * simd::load<V>(points[k]); };
  return (share(0) + share(1)) + (share(2) + share(3));
}

// A recording is silent before its start and after its end.
ORRERY_KERNEL inline double between_frames(const float* samples, int frames, double position) {
  const double after_margin = position > -2 ? std::min(position, frames + 0.0) + 2 : 0;
  const auto whole = static_cast<int>(after_margin);
  const auto weights = formulas::cubic_weights(after_margin - whole);
  const float* points = samples + (whole - Recording::margin);
  return (weights[0] * points[0] + weights[1] * points[1]) +
         (weights[2] * points[2] + weights[3] * points[3]);
}

}  // namespace orrery::sound::detail
