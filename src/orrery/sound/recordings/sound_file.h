// Turns the bytes of a sound file into a recording.
#pragma once

#include <algorithm>
#include <string_view>

#include "orrery/numbers.h"
#include "orrery/sound/recordings/file_formats.h"
#include "orrery/sound/recordings/recording.h"

namespace orrery::sound::detail {

constexpr std::size_t most_sound_file_bytes = std::size_t{1} << 29;

// Returns one sample, where full scale is 1. A float may exceed that, but is clamped to 100 either
// way. A NaN or an infinity becomes 0.
inline float sample_at(const SampleLayout& layout, std::size_t index) {
  constexpr double loudest = 100;
  const std::size_t width = layout.bytes_a_sample;
  const std::uint64_t bits = Fields{layout.data, layout.order}.number(index * width, width);
  if (layout.encoding == Encoding::floating) {
    const double value = width == 4 ? simd::same_bits<float>(static_cast<std::uint32_t>(bits))
                                    : simd::same_bits<double>(bits);
    return static_cast<float>(std::clamp(finite_or_zero(value), -loudest, loudest));
  }
  const std::uint64_t sign =
      layout.encoding == Encoding::unsigned_whole ? std::uint64_t{1} << 63 : 0;
  return static_cast<float>(simd::same_bits<std::int64_t>((bits << (64 - 8 * width)) ^ sign)) *
         0x1p-63F;
}

inline Recording decode_sound_file(std::string_view bytes) {
  const SampleLayout layout = layout_of(bytes);
  const std::uint64_t width = layout.bytes_a_sample;
  if (layout.channels < 1 || layout.channels > 2)
    refuse("it has ", layout.channels, " channels (1 or 2 can be played)");
  if (layout.encoding == Encoding::floating ? width != 4 && width != 8 : width < 1 || width > 4)
    refuse("its samples have ", 8 * width, " bits (8 to 32, or floats of 32 or 64)");
  if (!(layout.rate >= 1000 && layout.rate <= 768000))
    refuse("its sample rate is ", layout.rate, " (1,000 to 768,000)");
  Recording made{layout.rate, static_cast<int>(layout.data.size() / width / layout.channels),
                 static_cast<int>(layout.channels)};
  if (made.frames == 0) refuse("it has no samples");
  for (int channel = 0; channel < made.channels; ++channel) {
    float* samples = &made.samples[made.start_of(channel)];
    for (int frame = 0; frame < made.frames; ++frame)
      samples[frame] = sample_at(layout, frame * layout.channels + channel);
  }
  return made;
}

}  // namespace orrery::sound::detail
