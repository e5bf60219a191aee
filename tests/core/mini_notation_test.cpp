// Patterns: their events, their mistakes and their limits.
#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <string>
#include <vector>

#include "catch.h"
#include "live_stage.h"

using namespace orrery;

namespace {

// The events that begin in the first four cycles, sorted, each as word@start+length.
std::vector<std::string> pattern_events(const std::string& text) {
  using fsmd::detail::Fraction;
  const std::string quoted = '"' + text + '"';
  const auto pattern = fsmd::detail::MiniNotation::parse(fsmd::tokenize(quoted)[0]);
  const auto spelt = [](Fraction each) {
    return each.denominator() == 1 ? sentence(each.numerator())
                                   : sentence(each.numerator(), '/', each.denominator());
  };
  std::vector<std::string> events;
  fsmd::detail::PatternReading reading(pattern, 0, false);
  for (Fraction time = 0; time < 4;) {
    time = time + reading.at(time, [&](const fsmd::detail::PatternEvent& event) {
      if (!(event.age == 0)) return;
      events.push_back(sentence(!pattern.nodes[event.node].word.empty()
                                    ? pattern.nodes[event.node].word
                                    : sentence(event.number.value()),
                                event.variant ? ':' + spelt(*event.variant) : "", '@', spelt(time),
                                '+', spelt(event.length)));
    });
  }
  std::sort(events.begin(), events.end());
  return events;
}

std::vector<std::string> sorted_words(std::string_view text) {
  const auto words = text::words(text);
  std::vector<std::string> all(words.begin(), words.end());
  std::sort(all.begin(), all.end());
  return all;
}

// The underlined text, and then the cause.
std::string underlined_in(const std::string& program) {
  try {
    fsmd::compile(program);
  } catch (const fsmd::Mistake& mistake) {
    std::size_t start = 0;
    for (int line = 1; line < mistake.line; ++line) start = program.find('\n', start) + 1;
    return program.substr(start + mistake.column - 1, mistake.length) + " | " + mistake.cause();
  }
  return "";
}

}  // namespace

TEST_CASE("A pattern has the events that Strudel gives it") {
  CHECK(pattern_events("<a b@3>") == sorted_words("a@0+1 b@1+3"));
  CHECK(pattern_events("[a b c]/2") ==
        sorted_words("a@0+2/3 b@2/3+2/3 c@4/3+2/3 a@2+2/3 b@8/3+2/3 c@10/3+2/3"));
  CHECK(pattern_events("a(3,4)/4") == sorted_words("a@0+1 a@1+1 a@2+1"));
  CHECK(pattern_events("[a:<1 2>]/2") == sorted_words("a:1@0+2 a:2@2+2"));
  CHECK(pattern_events("[0 .. [1 0 1]]/4") == sorted_words("0@0+4/3 0@4/3+4/3 1@8/3+4/3"));
  const char* folder = std::getenv("ORRERY_TEST_DATA");
  std::ifstream table(sentence(folder != nullptr ? folder : "", "/patterns.tsv"));
  std::string line;
  for (std::getline(table, line); std::getline(table, line);) {
    const std::size_t tab = line.find('\t');
    INFO(line.substr(0, tab));
    CHECK(pattern_events(line.substr(0, tab)) ==
          sorted_words(std::string_view(line).substr(tab + 1)));
  }
}

TEST_CASE("A positive rotation goes left, and notes and chords are numbers") {
  CHECK(pattern_events("a(3,8,1)/8") == sorted_words("a@2+1"));  // 10010010 becomes 00100101
  CHECK(pattern_events("<c4 c#4 cs4 eb3>") == sorted_words("60@0+1 61@1+1 61@2+1 51@3+1"));
  CHECK(pattern_events("a3'min7/4") == sorted_words("57@0+4 60@0+4 64@0+4 67@0+4"));
}

TEST_CASE("Chance in a pattern has the right odds, and depends on the time alone") {
  CHECK(std::abs(static_cast<int>(pattern_events("[a?]*1000").size()) - 2000) < 100);
  CHECK(std::abs(static_cast<int>(pattern_events("a*1000?0.9").size()) - 400) < 60);
  CHECK(std::abs(static_cast<int>(pattern_events("[a|~|~|~]*1000").size()) - 1000) < 90);
  LiveStage once(R"(voice a play "x*16?" end)"), again(R"(voice b play "x*16?" end)");
  CHECK(once.play(64) == again.play(64));
}

TEST_CASE("A mistake in a pattern is underlined where it is") {
  const std::pair<const char*, const char*> mistakes[] = {
      {R"(play "a [b c")", "[ | this '[' has no ']'"},
      {R"(play "a b> c")", "> | '>' has no place here"},
      {"play \"a\n  b $\"", "$ | '$' has no place here"},
      {"play \"a\n b\" wat", "wat | unknown name"},
      {R"(play "a*")", "\" | the pattern ends"},
      {R"(play "a*b")", "b | 'b' stands where a number"},
      {R"x(play "x a(8,3)")x", "(8,3) | there are more hits"},
      {R"(play note "c4 h4")", "h4 | 'h4' is not a number"},
      {R"(play note "c4'min77")", "min77 | unknown chord"},
      {R"(emit x "1 kick" + 1)", "kick | 'kick' is not a number"},
      {R"(play "b a*99999*99999")", "a*99999*99999 | this is too fast (at most 4096"},
      {R"(play "[[[a!20]!20]!20]")", "[[a!20]!20]!20 | this is too fast"},
      {R"(play "0 .. 1e8")", "0 .. 1e8 | this is too fast"},
      {R"(play "a/0.00001")", "a/0.00001 | this is too fast"},
      {R"(play "a b)", "\" | this pattern has no closing"},
      {R"(play note "c4", ovr: 8)", "ovr | unknown name 'ovr' (did you mean 'over'?)"},
      {R"(play note "c4", over 8)", "a comma before it and a colon after it"},
      {R"(on hold() end)", "hold | 'hold' is one of the box's own"},
      {R"(play note 60)", "play | this 'play' has no pattern"},
      {R"(play note now ? "1" : "2")", "play | the first pattern gives the rhythm"},
      {R"(play "1 2" + 3)", "\"1 2\" | a 'play' with no tag takes only a pattern"}};
  for (const auto& [program, expected] : mistakes) CHECK(has(underlined_in(program), expected));
  CHECK(has(underlined_in("play \"" + std::string(9000, '[') + '"'),
            "[ | the pattern is nested too deeply"));
}
