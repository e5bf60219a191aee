// Any file is refused, or gives a score that plays.
#include "fuzz.h"
#include "orrery/score/formats.h"

void try_file(std::string_view bytes) {
  using namespace orrery::score;
  const bool as_part = bytes.size() % 4 == 0;
  Player player;
  player.load(as_part ? Score{"", read_part(bytes)} : read_file(bytes));
  require(!player.score().patterns.empty());
  for (const auto& pattern : player.score().patterns) {
    require(pattern.ticks > 0 && pattern.ticks % ticks_per_sixteenth == 0);
    for (const Note& note : pattern.notes)
      require(note.onset >= 0 && note.onset < pattern.ticks && note.duration >= 0);
  }
  for (int step = 0; step < 64; ++step) {
    if (step % 16 == 0) player.start_pattern(step);
    for (const Note& note : player.advance().notes) require(note.pitch >= 0 && note.pitch < 128);
  }
}
