// The program text that a box saves inside its patch. It is stored as one document of this form:
//
//   \2 FINGERPRINT \n      only if the text belongs to the file that is named in the box
//   \1 LENGTH \n           only if there is typing; the length is that of the program, in bytes
//   the program that was playing
//   the typed text, if any
//
// \1 and \2 are the bytes 1 and 2. The spaces are not stored.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "orrery/error.h"
#include "orrery/numbers.h"
#include "orrery/text/words.h"

namespace orrery::editor::detail {

// The FNV-1a hash of a text (Fowler, Noll and Vo), used to tell whether a file has changed.
inline std::string fingerprint(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char byte : text) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return sentence(std::hex, hash);
}

struct KeptText {
  std::string played;
  std::optional<std::string> typed{};
  std::string file_fingerprint{};  // of the file's text, when the box last read or wrote it

  std::string document() const {
    return (file_fingerprint.empty() ? "" : '\2' + file_fingerprint + '\n') +
           (typed ? sentence('\1', played.size(), '\n') : "") + played + typed.value_or("");
  }

  static KeptText from(std::string_view document) {
    using text::detail::take_any;
    KeptText kept;
    if (take_any(document, "\2")) kept.file_fingerprint = text::take_until(document, "\n");
    if (take_any(document, "\1")) {
      const double stated = text::to_number(text::take_until(document, "\n")).value_or(0);
      const auto length = static_cast<std::size_t>(
          std::clamp<std::int64_t>(whole(stated), 0, static_cast<std::int64_t>(document.size())));
      kept.typed = document.substr(length);
      document = document.substr(0, length);
    }
    kept.played = document;
    return kept;
  }
};

}  // namespace orrery::editor::detail
