#include <locale>
#include <string>
#include <string_view>
#include <vector>

#include "catch.h"
#include "orrery/error.h"
#include "orrery/text/suggest.h"

namespace orrery::text {
namespace {

TEST_CASE("Words are trimmed, split, joined and lowered") {
  CHECK(std::string(trim(" \ta b\r\n")) == "a b");
  CHECK(join(words("  a\tbc \n d "), "+") == "a+bc+d");
  CHECK(lower("@AZ[az É") == "@az[az É");
}

TEST_CASE("A long word is quoted in part, and never cut inside a character") {
  const std::string start(39, 'a');
  CHECK(quote(start + "b") == "'" + start + "b'");
  CHECK(quote(start + "bc") == "'" + start + "b...'");
  CHECK(quote(start + "é") == "'" + start + "...'");
}

TEST_CASE("A sentence has its numbers in full, whatever the host's locale") {
  struct DecimalComma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
  };
  const std::locale before = std::locale::global({std::locale::classic(), new DecimalComma});
  const std::string said = sentence(16777216.0, " or ", 0.5), spelt = spell(0.5);
  const auto read = to_number("0.5");
  std::locale::global(before);
  CHECK(said == "16777216 or 0.5");
  CHECK(spelt == "0.5");
  CHECK(read == 0.5);
}

TEST_CASE("A slip is a letter added, dropped, changed or swapped") {
  CHECK(edit_distance("while", "while") == 0);
  for (const char* word : {"whiile", "hile", "whale", "whiel"}) {
    CHECK(edit_distance(word, "while") == 1);
    CHECK(edit_distance("while", word) == 1);
  }
  CHECK(edit_distance("kitten", "sitting") == 3);
  CHECK(edit_distance("", "abc") == 3);
}

TEST_CASE("The first of the closest words is suggested, if it is close for its length") {
  const std::vector<std::string_view> known{"seed", "send", "while", "x"};
  CHECK(suggestion("sead", known) == " (did you mean 'seed'?)");
  CHECK(suggestion("SEND", known) == " (did you mean 'send'?)");
  CHECK(suggestion("whole1", known) == " (did you mean 'while'?)");
  for (const char* word : {"seed", "salt", "said", "y", "walled"})
    CHECK(suggestion(word, known).empty());
}

}  // namespace
}  // namespace orrery::text

TEST_CASE("Numbers are decimal, and read alike on every standard library") {
  using orrery::text::to_number;
  for (const char* word : {"0x10", "0x1p3", "inf", "nan", "1e", "e1", ".", "-", "+-1", "1e+", "1 ",
                           "1,5", "1f", "1e309", "1e99999999999999999999"}) {
    CAPTURE(word);
    CHECK(!to_number(word));
  }
  for (const auto& [word, value] : std::vector<std::pair<const char*, double>>{
           {"1e-310", 1e-310},
           {"1e-400", 0},
           {"-.5", -0.5},
           {"+5.", 5},
           {"0.1", 0.1},
           {"12.5E+2", 1250},
           {"1.7976931348623157e308", 1.7976931348623157e308},
           {"9007199254740993", 9007199254740992.0}})
    CHECK(to_number(word) == value);
}
