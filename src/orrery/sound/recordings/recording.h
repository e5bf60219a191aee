// The samples of a sound file.
#pragma once

#include <vector>

#include "orrery/sound/table_view.h"

namespace orrery::sound::detail {

struct Recording {
  // The number of zeros before and after each channel, which the cubic interpolation reads.
  static constexpr int margin = 3;

  double rate;
  int frames, channels;
  std::vector<float> samples =
      std::vector<float>(static_cast<std::size_t>(frames + 2 * margin) * channels);

  std::size_t start_of(int channel) const {
    return static_cast<std::size_t>(frames + 2 * margin) * channel + margin;
  }
  const float* channel(int which) const { return &samples[start_of(which)]; }
  TableView as_table() const { return TableView::of(channel(0), frames); }
};

}  // namespace orrery::sound::detail
