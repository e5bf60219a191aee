// Any text is refused, or gives a score that plays.
#include "fuzz.h"
#include "orrery/score/reader.h"

void try_text(const std::string& text) {
  using namespace orrery::score;
  Player player;
  player.load(Reader::read(text));
  for (int step = 0; step < 64; ++step) {
    if (step % 16 == 0) player.start_pattern(step);
    for (const Note& note : player.advance().notes) require(note.pitch >= 0 && note.pitch < 128);
  }
}
