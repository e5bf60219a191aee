#include <string>

#include "catch.h"
#include "orrery/text/decode.h"

using namespace orrery::text;
using namespace std::string_literals;

TEST_CASE("Text reads the same however it was saved") {
  const std::string clean = "a é\nb\n";
  for (const std::string& saved :
       {"a é\r\nb\r\n"s, "a é\rb\r"s, "\xef\xbb\xbf"s + clean, "a \xe9\nb\n\x1a"s,
        "a\xc2\xa0é\nb\n"s, "\xff\xfe\x61\0 \0\xe9\0\n\0b\0\n\0"s, "a\0 \0\xe9\0\n\0b\0\n\0"s,
        "\xfe\xff\0a\0 \0\xe9\0\r\0\n\0b\0\n"s}) {
    CHECK(decode(saved) == clean);
  }
  CHECK(decode("\xff\xfe\x34\xd8\x1e\xdd") == "𝄞");
}

TEST_CASE("What is not text is refused") {
  CHECK(has(refusal([] { decode("\x1f\x8b\x08"); }), "gzip"));
  CHECK(has(refusal([] { decode("RIFF\0\0WAVE"s); }), "not a text file"));
}

TEST_CASE("Numbers are read whole or not at all, and spelt so that they read back") {
  CHECK(to_number("-1.5e2") == -150.0);
  for (const char* word : {"", "1x", "1 2", "nan", "1e999", "."}) CHECK_FALSE(to_number(word));
  CHECK(spell(0.1F) == "0.1");
  CHECK(spell(16777215.0F) == "16777215");
  CHECK(to_number(spell(1.0 / 3)) == 1.0 / 3);
}

TEST_CASE("Text survives the rarer ways of saving it") {
  CHECK(decode("\0a\0b"s) == "ab");                              // big-endian with no mark
  CHECK(decode("caf\xe9") == "café");                            // ends like half a character
  CHECK(decode("a\r\r\nb") == "a\nb");                           // converted twice
  CHECK(decode("\xfe\xff\x07\xff\x08\x00"s) == "\u07ff\u0800");  // two bytes, and three
}
