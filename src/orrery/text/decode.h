// Turns a text file's bytes, however an editor saved them, into UTF-8 with plain line ends.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

#include "orrery/error.h"
#include "orrery/text/words.h"

namespace orrery::text {
namespace detail {

inline void append_utf8(std::string& out, char32_t code) {
  const int trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr char32_t lead[] = {0, 0xc0, 0xe0, 0xf0};
  out += static_cast<char>(lead[trailing] | code >> (6 * trailing));
  for (int i = trailing - 1; i >= 0; --i) out += static_cast<char>(0x80 | (code >> (6 * i) & 0x3f));
}

inline std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t at) -> char32_t {
    const auto first = static_cast<unsigned char>(bytes[at]);
    const auto second = static_cast<unsigned char>(bytes[at + 1]);
    return big_endian ? first << 8 | second : second << 8 | first;
  };
  std::string out;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    char32_t code = unit(at);
    if ((code & 0xfc00) == 0xd800 && at + 3 < bytes.size()) {
      at += 2;
      code = 0x10000 + ((code & 0x3ff) << 10) + (unit(at) & 0x3ff);
    }
    append_utf8(out, code);
  }
  return out;
}

inline bool is_utf8(std::string_view bytes) {
  int owed = 0;
  for (const char c : bytes) {
    const auto byte = static_cast<unsigned char>(c);
    if (is_continuation(c) != (owed > 0) || byte > 0xf4) return false;
    owed = owed > 0 ? owed - 1 : (byte >= 0xc0) + (byte >= 0xe0) + (byte >= 0xf0);
  }
  return owed == 0;
}

inline std::string to_utf8(std::string_view bytes) {
  // Without a byte-order mark, UTF-16 is recognised by the zero byte in its first character.
  if (bytes.size() >= 2) {
    if (starts_with(bytes, "\xff\xfe") || bytes[1] == 0) return from_utf16(bytes, false);
    if (starts_with(bytes, "\xfe\xff") || bytes[0] == 0) return from_utf16(bytes, true);
  }
  if (is_utf8(bytes)) return std::string(bytes);
  // Anything else is read as Latin-1. Legacy code pages differ only in letters that our formats
  // allow only in comments and titles.
  std::string out;
  for (const char c : bytes) append_utf8(out, static_cast<unsigned char>(c));
  return out;
}

}  // namespace detail

inline std::string decode(std::string_view bytes) {
  if (starts_with(bytes, "\x1f\x8b")) refuse("gzip files are not supported: unpack it first");
  const std::string utf8 = detail::to_utf8(bytes);
  const std::string_view all = utf8;
  std::string out;
  out.reserve(all.size());
  for (std::size_t at = 0; at < all.size(); ++at) {
    const std::string_view rest = all.substr(at);
    if (rest[0] == 0) refuse("this is not a text file");
    if (rest[0] >= ' ' && rest[0] <= '~') {
      out += rest[0];
    } else if (starts_with(rest, "\xef\xbb\xbf")) {  // byte-order mark
      at += 2;
    } else if (starts_with(rest, "\xc2\xa0")) {  // no-break space, as pasted from a web page
      out += ' ';
      ++at;
    } else if (rest[0] == '\r') {
      if (!starts_with(rest, "\r\n") && !starts_with(rest, "\r\r\n")) out += '\n';
    } else if (rest != "\x1a") {  // the end mark of DOS
      out += rest[0];
    }
  }
  return out;
}

}  // namespace orrery::text
