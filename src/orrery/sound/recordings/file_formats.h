// Finds the samples in a sound file of the kinds that Pd reads: WAVE, AIFF, CAF and NeXT.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string_view>
#include <utility>

#include "orrery/error.h"
#include "orrery/simd.h"
#include "orrery/text/words.h"

namespace orrery::sound::detail {

enum class ByteOrder { little, big };
enum class Encoding { signed_whole, unsigned_whole, floating };

struct SampleLayout {
  std::string_view data;
  double rate = 0;
  std::uint64_t channels = 0, bytes_a_sample = 0;
  Encoding encoding = Encoding::signed_whole;
  ByteOrder order = ByteOrder::little;
};

[[noreturn]] inline void refuse_format(std::string_view format) {
  refuse("it is ", format, ", which cannot be read: convert it to WAV, as with 'sox FILE new.wav'");
}

// Reads the fields of a file, or of one of its chunks.
struct Fields {
  std::string_view bytes;
  ByteOrder order;

  std::string_view from(std::uint64_t start, std::uint64_t count = ~std::uint64_t{0}) const {
    const std::string_view rest = bytes.substr(std::min<std::uint64_t>(start, bytes.size()));
    return rest.substr(0, std::min<std::uint64_t>(count, rest.size()));
  }

  std::uint64_t number(std::size_t start, std::size_t count) const {
    if (start + count > bytes.size()) refuse("its header is missing or cut short");
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < count; ++i)
      value = value << 8 | static_cast<unsigned char>(
                               bytes[start + (order == ByteOrder::big ? i : count - 1 - i)]);
    return value;
  }

  // Returns the contents of the first chunk of this name, which are empty if there is none.
  // An interrupted recorder leaves a length that is 0 or too long. Such a chunk runs to the
  // end of the file.
  Fields chunk(std::string_view name) const {
    const bool is_caf = text::starts_with(bytes, "caff");
    const std::size_t length_bytes = is_caf ? 8 : 4;
    for (std::size_t at = is_caf ? 8 : 12; at + 4 + length_bytes <= bytes.size();) {
      const std::uint64_t length = number(at + 4, length_bytes);
      const std::size_t start = at + 4 + length_bytes;
      if (from(at, 4) == name) return {length == 0 ? from(start) : from(start, length), order};
      at = start + from(start, length).size() + (is_caf ? 0 : length % 2);
    }
    return {{}, order};
  }
};

inline SampleLayout wave_layout(const Fields& file) {
  constexpr std::uint64_t whole_numbers = 1, floats = 3, extensible = 0xfffe;
  const Fields format = file.chunk("fmt ");
  const std::uint64_t code = format.number(format.number(0, 2) == extensible ? 24 : 0, 2);
  if (code != whole_numbers && code != floats) refuse_format("a compressed WAV");
  const std::uint64_t width = (format.number(14, 2) + 7) / 8;
  return {file.chunk("data").bytes,
          static_cast<double>(format.number(4, 4)),
          format.number(2, 2),
          width,
          code == floats ? Encoding::floating
          : width == 1   ? Encoding::unsigned_whole
                         : Encoding::signed_whole,
          file.order};
}

inline SampleLayout aiff_layout(const Fields& file) {
  const Fields common = file.chunk("COMM"), sound = file.chunk("SSND");
  const std::string kind = file.from(8, 4) == "AIFC" ? text::lower(common.from(18, 4)) : "none";
  const bool is_floating = kind == "fl32" || kind == "fl64";
  if (!is_floating && kind != "none" && kind != "twos" && kind != "sowt" && kind != "in24" &&
      kind != "in32")
    refuse_format("a compressed AIFF");
  // The rate is a float of 80 bits.
  const double rate = std::ldexp(static_cast<double>(common.number(10, 8)),
                                 static_cast<int>(common.number(8, 2)) - 16383 - 63);
  const std::uint64_t width = !is_floating ? (common.number(6, 2) + 7) / 8 : kind == "fl32" ? 4 : 8;
  return {sound.from(8 + sound.number(0, 4)),
          rate,
          common.number(0, 2),
          width,
          is_floating ? Encoding::floating : Encoding::signed_whole,
          kind == "sowt" ? ByteOrder::little : ByteOrder::big};
}

inline SampleLayout caf_layout(const Fields& file) {
  const Fields description = file.chunk("desc");
  const std::uint64_t flags = description.number(12, 4), channels = description.number(24, 4);
  if (description.from(8, 4) != "lpcm") refuse_format("a compressed CAF");
  return {file.chunk("data").from(4),
          simd::same_bits<double>(description.number(0, 8)),
          channels,
          description.number(16, 4) / std::max<std::uint64_t>(channels, 1),
          (flags & 1) != 0 ? Encoding::floating : Encoding::signed_whole,
          (flags & 2) != 0 ? ByteOrder::little : ByteOrder::big};
}

// NeXT's encodings 2 to 5 are integers of one to four bytes, and 6 and 7 are floats.
inline SampleLayout next_layout(const Fields& file) {
  const std::uint64_t code = file.number(12, 4), length = file.number(8, 4);
  if (code < 2 || code > 7) refuse_format("a compressed NeXT file");
  return {file.from(file.number(4, 4), length == 0 ? file.bytes.size() : length),
          static_cast<double>(file.number(16, 4)),
          file.number(20, 4),
          code <= 5 ? code - 1 : 4 * (code - 5),
          code <= 5 ? Encoding::signed_whole : Encoding::floating,
          file.order};
}

// The kind of file is told from its first bytes, and not from its name.
inline SampleLayout layout_of(std::string_view bytes) {
  const Fields little{bytes, ByteOrder::little}, big{bytes, ByteOrder::big};
  const std::string_view start = big.from(0, 4), form = big.from(8, 4);
  if (form == "WAVE") return wave_layout(start == "RIFX" ? big : little);
  if (form == "AIFF" || form == "AIFC") return aiff_layout(big);
  if (start == "caff") return caf_layout(big);
  if (start == ".snd" || start == "dns.") return next_layout(start == ".snd" ? big : little);
  constexpr std::pair<std::string_view, std::string_view> others[] = {
      {"fLaC", "FLAC"},    {"OggS", "Ogg"},     {"ID3", "MP3"},
      {"\xff\xfb", "MP3"}, {"\xff\xf3", "MP3"}, {"wvpk", "WavPack"}};
  for (const auto& [mark, format] : others) {
    if (text::starts_with(bytes, mark)) refuse_format(format);
  }
  if (big.from(4, 4) == "ftyp") refuse_format("MP4");
  refuse(bytes.empty() ? "it is empty" : "it is not a sound file (WAV, AIFF, CAF or NeXT)");
}

}  // namespace orrery::sound::detail
