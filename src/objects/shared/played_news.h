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

  enum class Kind { beat, tempo, note, end_of_note };
  Kind kind;
  const void* source;
  std::int64_t count = 0;  // the number of the beat or of the note
  double tempo = 120;
  int meter = 0;  // beats in a bar, if the source knows
  std::string_view tag{};
  std::optional<double> pitch{}, velocity{};  // a drum has no pitch

  static PlayedNews of_clock(const void* source, bool is_beat, std::int64_t beat, double tempo,
                             int meter = 0) {
    return {{}, is_beat ? Kind::beat : Kind::tempo, source, beat, tempo, meter};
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
