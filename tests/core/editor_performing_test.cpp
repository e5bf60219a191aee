// What the editor works out for a performer: completions, hints, knobs and the roll.
#include <cmath>
#include <string>
#include <vector>

#include "catch.h"
#include "orrery/editor/hints.h"
#include "orrery/editor/knob.h"
#include "orrery/editor/roll.h"
#include "orrery/language/flowchart/lowering.h"

namespace {

std::string offered(const std::string& before, const std::string& elsewhere = "",
                    bool is_asked = false) {
  using namespace orrery::editor::detail;
  const std::string source = elsewhere + '\n' + before;
  std::string words;
  for (const Offer& offer :
       complete(before, Glossary(source, orrery::fsmd::Dialect::live, {"amen"}), is_asked).offers)
    words += offer.word + '|';
  return words;
}

double dragged(const std::string& declaration, double pixels, bool is_fine = false) {
  const orrery::fsmd::Program program = orrery::fsmd::compile(declaration + " halt", 0);
  const orrery::fsmd::Variable& parameter = program.variables.at(0);
  const double value =
      orrery::editor::detail::Knob(parameter, orrery::editor::detail::Outline(declaration))
          .dragged(parameter.initial.number, pixels, 100, is_fine);
  return std::round(value * 1e6) / 1e6;
}

}  // namespace

TEST_CASE("a word is completed by what can stand in its place") {
  CHECK(offered("play ma") == "marimba|");
  CHECK(offered("let x = ma") == "max|major|major_pentatonic|");
  CHECK(offered("play \"kick sn") == "snare|");
  CHECK(offered("play am") == "amen|");
  CHECK(offered("play amen sl") == "slice: |slices: |");
  CHECK(offered("play \"bd ~\", pu") == "punch: |pulse|");
  CHECK(offered("emit zap 1, sh", "instrument zap(shine = 1) end effect shed(x) end") ==
        "shine: |shed: |shine|");
  CHECK(offered("emit bass max(1, cu").empty());
  CHECK(offered("wait spee", "reg a, speed = 2") == "speed|");
  for (const char* quiet : {"# ma", "param ma", "play m", "end", "play hat"})
    CHECK(offered(quiet).empty());
  CHECK(offered("play p", "", true) == "pluck|pad|");
}

TEST_CASE("only a likely slip gets a hint") {
  using namespace orrery::editor::detail;
  const std::string text =
      "play \"kick snair\"\nplay amen \"1\"\nemit cutoff 3\nemit zapp()\nrandom(0.0, 1.0)\n"
      "random(0.5, 1.0) random(-1, 1)\n# emit kikc()\ninstrument zap() end\nplay \"c4 bd:2 "
      "a3'min\"";
  std::string lines;
  for (const auto& [line, words] :
       hints_for(Glossary(text, orrery::fsmd::Dialect::live, {"amen"}), 1, 99))
    lines += std::to_string(line);
  CHECK(lines == "145");
}

TEST_CASE("a note's name gets a hint where it would be a velocity") {
  using namespace orrery::editor::detail;
  const std::string text = R"(play amen "c4 e4"
      play amen pitch: "c4 e4"
      play tom "100 [a2 90]"
      emit thud c3
      play bass "a1 c2"
      play tom "100 90"
      play bell "a3'min"
      play zap "a3'min"
      instrument thud(size = 1) end  instrument bell(pitch = 60) end  instrument zap() end)";
  std::string lines;
  for (const auto& [line, words] :
       hints_for(Glossary(text, orrery::fsmd::Dialect::live, {"amen"}), 1, 99))
    lines += std::to_string(line);
  CHECK(lines == "1348");
}

TEST_CASE("the cursor is in a voice from its name to its own end") {
  const orrery::editor::detail::Outline outline(
      "reg x\nvoice a\n if x then\n  play \"end\"\n end\nend\n\nvoice b wait 1 end");
  std::string voices;
  for (int line = 1; line <= 9; ++line) voices += outline.voice_at(line).value_or("-");
  CHECK(voices == "-aaaaa-b-");
}

TEST_CASE("a parameter is dragged by steps that suit its default") {
  CHECK(dragged("param gain = 1.0", 40) == 1.4);
  CHECK(dragged("param gain = 1.0", 40, true) == 1.04);
  CHECK(dragged("param gain = 0.5", -400) == 0);
  CHECK(dragged("param pan = 0.0", -40) == -0.4);
  CHECK(dragged("param cutoff = 800", 40) == 900);
  CHECK(dragged("param count = 3", 40) == 6);
  CHECK(dragged("param root = a1", -4000) == 1);
  CHECK(dragged("param busy = 5 from 1 to 16", 33) == 10);
  CHECK(dragged("param mix = 0 from 0 to 1", 33) == 0.33);
  CHECK(dragged("param hz = 100 from 100 to 10000", 50) == 1000);
}

TEST_CASE("a note that is held over the edge of the roll goes on from the left") {
  using namespace orrery::editor::detail;
  Logbook log;
  Roll roll;
  log.open();
  log.move(62, 0, 100);
  log.add({"a", "keys", 60, 100, std::nullopt, 7}, 0);
  roll.update(log, 0, 16);
  log.move(65, 300, 100);
  const Roll::Changes over = roll.update(log, 300, 16);
  CHECK(over.wiped == std::vector{1, 2, 3});
  CHECK(over.strokes.at(0).to == 64);
  log.end(7, 350);
  const Roll::Stroke rest = roll.update(log, 390, 16).strokes.at(0);
  CHECK((rest.id != over.strokes[0].id && rest.from < 0.01 && std::abs(rest.to - 1.5) < 0.01));
  CHECK(roll.update(log, 395, 16).strokes.empty());
}
