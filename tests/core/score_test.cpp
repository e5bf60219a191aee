#include <array>
#include <string>
#include <vector>

#include "catch.h"
#include "orrery/score/reader.h"

using namespace orrery::score;

namespace {

// Onset and duration in sixteenths, and pitch.
using Notes = std::vector<std::array<double, 3>>;

Notes first_pattern(const std::string& text) {
  Notes notes;
  const Score score = Reader::read(text);
  for (const Note& note : score.patterns[0].notes) {
    notes.push_back({note.onset / 48.0, note.duration / 48.0, static_cast<double>(note.pitch)});
  }
  return notes;
}

}  // namespace

TEST_CASE("Typed notes have the pitches and lengths of the printed page") {
  CHECK(first_pattern("1: (C4) E4/4 r/8 F#4/8. Bb3/16 # a comment\n | g4/1+4 60") ==
        Notes{{0, 0, 60}, {0, 4, 64}, {6, 3, 66}, {9, 1, 58}, {10, 20, 67}, {30, 20, 60}});
  CHECK(first_pattern("1: C4/12 B♭4 C♯5") ==
        Notes{{0, 4 / 3.0, 60}, {4 / 3.0, 4 / 3.0, 70}, {8 / 3.0, 4 / 3.0, 73}});
}

TEST_CASE("A table reads in any column order and with any separator") {
  const Notes expected{{0, 1.5, 60}, {2, 2, 64}};
  CHECK(first_pattern("pattern\tonset\tduration\tpitch\n1\t0\t1.5\t60\n1\t2\t2\t64") == expected);
  CHECK(first_pattern("Pitch;Pattern;Onset;Duration\nE4;1;2;2\n;;;\n60;1;0;1,5") == expected);
}

TEST_CASE("A mistake in a score is named with its line") {
  for (const auto& [text, complaint] : std::vector<std::array<std::string, 2>>{
           {"1: C4/4\n2: H4/4", "line 2: 'H4' is not a pitch"},
           {"1: C4/5", "line 1: '5' is not a note value"},
           {"1: C4", "'C4' needs a note value"},
           {"1: C4/4\n3: C4/4", "line 2: expected pattern 2, found '3'"},
           {"C4/4", "expected '1:'"},
           {"1: C4/32", "pattern 1 lasts 0.5 sixteenths"},
           {"1: C4/4 (D4)", "ends with a grace note"},
           {"pattern onset duration pitch\n1 0 60", "the row has no pitch"},
           {"pattern onset duration pitch\n#N/A 0 1 60", "found '#N/A'"},
           {"# nothing", "no patterns"}}) {
    CAPTURE(text);
    CHECK(has(refusal([&text = text] { Reader::read(text); }), complaint));
  }
}

TEST_CASE("Pitches end at 127, dots at the finest tick, and a note value with its pattern") {
  CHECK(read_pitch("G9") == 127);
  CHECK(has(refusal([] { read_pitch("G#9"); }), "not a pitch"));
  CHECK(read_duration("64..") == 21);
  CHECK(has(refusal([] { read_duration("64..."); }), "not a note value"));
  CHECK(has(refusal([] { Reader::read("1: C4/4\n2: D4"); }), "'D4' needs a note value"));
}

TEST_CASE("A title may have a colon") {
  CHECK(Reader::read("title In D\n1: D4/4").title == "In D");
  CHECK(Reader::read("Title: In D # a comment\n1: D4/4").title == "In D");
}

TEST_CASE("A table's rounded triplets are triplets") {
  CHECK(first_pattern("pattern onset duration pitch\n1 0 1.333 60\n1 1.333 2.667 62") ==
        first_pattern("1: C4/12 D4/6"));
}

TEST_CASE("The player gives each note in its sixteenth, and goes round the pattern") {
  using Heard = std::vector<std::array<int, 3>>;  // sixteenth, ticks into it, pitch
  Player player;
  player.load(Reader::read("1: G4/1\n2: (B3) C4/32 D4 r/16 r/32 E4"));
  player.start_pattern(-1);
  Heard heard;
  for (int now = 0; now < 4; ++now) {
    const Player::Sixteenth sixteenth = player.advance();
    CHECK(sixteenth.ends_pattern == (now == 2));
    for (const Note& note : sixteenth.notes) heard.push_back({now, note.onset, note.pitch});
  }
  CHECK(
      heard ==
      Heard{{0, 0, 59}, {0, 0, 60}, {0, 24, 62}, {2, 24, 64}, {3, 0, 59}, {3, 0, 60}, {3, 24, 62}});
}
