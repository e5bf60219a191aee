#include <array>
#include <string>
#include <vector>

#include "catch.h"
#include "orrery/score/formats.h"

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
           {"1: C4/4\n\n2: C4/32\nD4/16", "line 3: pattern 2 lasts 1.5"},
           {"1: C4/4 (D4)", "ends with a grace note"},
           {"pattern onset duration pitch\n1 0 60", "the row has no pitch"},
           {"pattern onset duration pitch\n#N/A 0 1 60", "found '#N/A'"},
           {"# nothing", "no patterns"}}) {
    CAPTURE(text);
    CHECK(has(refusal([&bad = text] { Reader::read(bad); }), complaint));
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

TEST_CASE("Double and natural accidentals, and the lowest octave") {
  for (const auto& [name, pitch] : std::vector<std::pair<const char*, int>>{{"F##4", 67},
                                                                            {"Fx4", 67},
                                                                            {"F𝄪4", 67},
                                                                            {"F♯♯4", 67},
                                                                            {"Bbb3", 57},
                                                                            {"bbb3", 57},
                                                                            {"B𝄫3", 57},
                                                                            {"B♭♭3", 57},
                                                                            {"Bn3", 59},
                                                                            {"B♮3", 59},
                                                                            {"B#3", 60},
                                                                            {"Cb4", 59},
                                                                            {"C-1", 0},
                                                                            {"F#b4", 65}})
    CHECK(read_pitch(name) == pitch);
  for (const char* name : {"Cb-1", "F####4", "x4", "C-2"})
    CHECK(has(refusal([&] { read_pitch(name); }), "not a pitch"));
}

TEST_CASE("A table reads as spreadsheets save it") {
  const std::string plain = "pattern,onset,duration,pitch\n1,0,1.5,60\n1,2,2,64\n";
  for (const auto& [text, title] : std::vector<std::array<std::string, 2>>{
           {"In D,,,\n" + plain, "In D"},
           {"\"In D, by me\",,,\n,,,\nVersion: 2,,,\n1964,,,\n" + plain, "In D, by me"},
           {"title In D,,,\n" + plain, "In D"},
           {"Title,In D,,\n" + plain, "In D"},
           {"title One, two\n" + plain, "One, two"},
           {"title pattern onset duration pitch\n#x pattern onset duration pitch\n" + plain,
            "pattern onset duration pitch"},
           {"sep=,\n" + plain, ""},
           {"\"sep=;\"\nIn D;;;\npattern;onset;duration;pitch\n1;0;1,5;60\n1;2;2;64", "In D"},
           {"SEP=:\npattern:onset:duration:pitch\n1:0:1.5:60\n1:2:2:64", ""},
           {"title,pattern,onset,duration,pitch\n\"a, \"\"b\"\" # "
            "c\n2,0,1,1\",1,0,1.5,60\n,1,2,2,64",
            ""},
           {"\"pattern\nnumber\",onset,\"duration\n(16ths)\",pitch\n1,0,\"1,5\",60\n,2,2,E4", ""},
           {"pattern onset duration pitch by\n=\"01\" 0 1.5 \"60\" \"\n1 2 2 64 \" # ditto", ""},
           {"| pattern | onset | duration | pitch |\n|---|:-|-:|-|\n| 1 | 0 | 1.5 | 60 "
            "|\n|1|2|2|64|",
            ""},
           {"pattern,onset,duration,pitch\n1,0,1.5,60 # "
            "low\npattern,onset,duration,pitch\n1,2,2,64",
            ""}}) {
    CAPTURE(text);
    CHECK(first_pattern(text) == Notes{{0, 1.5, 60}, {2, 2, 64}});
    CHECK(Reader::read(text).title == title);
  }
}

TEST_CASE("Of several headings that begin alike, the one in our units is taken") {
  for (const char* text :
       {"pattern,onset_ms,onset,duration,pitch_class,pitch\n1,250,2,1,0,60",
        "pattern,onset,onset (16ths),duration,pitch hz,pitch midi\n1,9,2,1,99,60",
        "pattern,onset a,onset b,duration,pitch\n1,2,5,1,60"})
    CHECK(first_pattern(text) == Notes{{2, 1, 60}});
}

TEST_CASE("An empty pattern cell goes on with the last pattern, in the last column too") {
  CHECK(first_pattern("onset,duration,pitch,pattern\n0,1,60,1\n1,1,62,") ==
        Notes{{0, 1, 60}, {1, 1, 62}});
}

TEST_CASE("A mistake below a cell of several lines has its own line") {
  CHECK(has(refusal([] {
              Reader::read("Notes\npattern,onset,duration,pitch\n1,0,1,60,\"a\nb\"\n1,1,1,H");
            }),
            "line 5: 'H' is not a pitch"));
  CHECK(has(refusal([] { Reader::read("Notes\n1: C4/4"); }), "line 1: expected '1:'"));
}

TEST_CASE("A folder's numbered files are taken in the order of their numbers") {
  using Names = std::vector<std::string>;
  CHECK(parts_among({"In C 10.MID", "._1.mid", "notes 1.txt", "all.mid", "in c 09.mid",
                     "In C 8.midi"}) == Names{"In C 8.midi", "in c 09.mid", "In C 10.MID"});
  CHECK(parts_among({"2.txt", "1.csv", "1.pdf"}) == Names{"1.csv", "2.txt"});
  const Names song{"intro 1.mid", "chorus 2.mid", "bridge 4.mid"};
  CHECK(parts_among({song[2], song[1], song[0]}) == song);
  CHECK(missing_number(song) == 3);
  CHECK(parts_among({"b1.mid", "a10.mid", "a1.mid", "a2.mid"}) ==
        Names{"a1.mid", "a2.mid", "a10.mid", "b1.mid"});
  CHECK(has(refusal([] { read_part("7: C4/32"); }), "line 1: pattern 7 lasts"));
  CHECK(has(refusal([] { parts_among({"1.abc"}); }), "abc2midi"));
  CHECK(!missing_number({"v2-9.mid", "v2-10.mid", "v2-10b.mid", "v2-11.mid"}));
  CHECK(missing_number({"18.mid", "19.mid", "21.mid"}) == 20);
  CHECK(missing_number({"9.mid", "11.mid"}) == 10);
  CHECK(read_part("7: C4/4\n8: D4/4").size() == 2);
  CHECK(read_part("C4/4\nD4")[0].notes.size() == 2);
}
