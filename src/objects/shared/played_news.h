// What instruments and clocks make known to every [record~]: their notes and their beats.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "objects/shared/news.h"

namespace orrery::pd {

struct PlayedNews : News<PlayedNews> {
  // The 1 is the version of this struct's layout.
  static constexpr const char* receive_name = "#orrery-played-1";

  // A stroke is a note of a drum or a recording. A setting is a message to an effect.
  enum class Kind { beat, tempo, bar, note, stroke, setting, end_of_note };
  Kind kind;
  const void* source;
  std::int64_t count = 0;  // the number of the beat or of the note, or the steps in a bar
  double tempo = 120;
  int steps_a_beat = 4;
  std::string_view tag{};
  std::optional<double> pitch{}, velocity{};  // most strokes have no pitch
  int channel = 0;                            // from 1 to 16, if the note is meant for one

  static PlayedNews of_clock(const void* source, bool is_beat, std::int64_t beat, double tempo,
                             int steps_a_beat) {
    return {{}, is_beat ? Kind::beat : Kind::tempo, source, beat, tempo, steps_a_beat};
  }
  static PlayedNews of_bar(const void* source, std::int64_t steps) {
    return {{}, Kind::bar, source, steps};
  }
  // `number` distinguishes this note from the other notes of the same source.
  static PlayedNews of_note(const void* source, std::int64_t number, std::string_view tag,
                            std::optional<double> pitch, std::optional<double> velocity) {
    return {{}, Kind::note, source, number, 0, 0, tag, pitch, velocity};
  }
  static PlayedNews of_end(const void* source, std::int64_t number) {
    return {{}, Kind::end_of_note, source, number};
  }
};

}  // namespace orrery::pd
