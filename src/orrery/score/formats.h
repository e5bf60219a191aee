// Tells the kinds of score file apart, and puts a folder's files in order.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "orrery/score/midi_score.h"
#include "orrery/score/reader.h"
#include "orrery/text/decode.h"

namespace orrery::score {
namespace detail {

inline bool has_extension(std::string_view name, std::string_view extensions) {
  const std::vector<std::string_view> all = text::words(extensions);
  return std::any_of(all.begin(), all.end(), [&](std::string_view each) {
    return text::ends_with(text::lower(name), each);
  });
}

constexpr const char* midi_extensions = ".mid .midi .smf .rmi .kar";
constexpr const char* text_extensions = ".txt .csv .tsv";

inline std::string_view stem_of(std::string_view name) { return name.substr(0, name.rfind('.')); }

inline bool is_hidden(std::string_view name) { return text::starts_with(name, "."); }

inline bool is_numbered(std::string_view name) {
  return !is_hidden(name) && stem_of(name).find_first_of("0123456789") != std::string_view::npos;
}

// LilyPond names the first of several files inc.midi, and the second inc-1.midi.
inline bool starts_a_series(const std::string& name, const std::set<std::string>& names) {
  return names.count(std::string(name).insert(stem_of(name).size(), "-1")) != 0;
}

struct Foreign {
  const char* extensions;
  const char* advice;
};
constexpr Foreign abc{".abc", "ABC is not read: convert it to MIDI, as with abc2midi"};
constexpr Foreign music_xml{
    ".musicxml .mxl .xml",
    "MusicXML is not read: export it as MIDI from a notation program, such as MuseScore"};
constexpr Foreign notation{".mscz .mscx .sib .musx .dorico .ly",
                           "a notation program's own file is not read: export it as MIDI"};
constexpr Foreign spreadsheet{".xlsx .xls .ods .numbers", "a workbook is not read: save it as CSV"};

inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

inline std::string decoded_score(std::string_view bytes) {
  if (text::starts_with(bytes, "PK\3\4")) {
    if (contains(bytes, "META-INF/container.xml")) refuse(music_xml.advice);
    refuse("a zip file is not read: unpack it first");
  }
  return text::decode(bytes);
}

// Decodes a text score and passes it to `read`. If that fails and the text looks like MusicXML or
// ABC, the error says how to convert the file.
template <class Read>
Score read_text(std::string_view bytes, Read read) {
  const std::string decoded = decoded_score(bytes);
  try {
    return read(decoded);
  } catch (const Error&) {
    if (contains(decoded, "<score-partwise") || contains(decoded, "<score-timewise"))
      refuse(music_xml.advice);
    if (text::starts_with(decoded, "%abc") || contains(decoded, "\nK:")) refuse(abc.advice);
    throw;
  }
}

// A name with each number padded, so that 2 sorts before 10.
inline std::string natural_key(std::string_view name) {
  std::string key;
  for (std::size_t at = 0; at < name.size();) {
    const std::size_t end = std::min(name.find_first_not_of("0123456789", at), name.size());
    if (end > at) key.append(20 - std::min<std::size_t>(end - at, 20), '0');
    key += text::lower(name.substr(at, std::max<std::size_t>(end - at, 1)));
    at = std::max(end, at + 1);
  }
  return key;
}

inline std::vector<double> numbers_in(std::string name) {
  std::replace_if(
      name.begin(), name.end(), [](char c) { return !text::is_digit(c); }, ' ');
  std::vector<double> numbers;
  for (const std::string_view digits : text::words(name))
    numbers.push_back(text::to_number(digits).value_or(0));
  return numbers;
}

// Sorts names by the numbers in them. If two names have the same numbers, as in a1, a2, b1 and b2,
// sorts by the whole names instead.
inline std::vector<std::string> in_order(const std::vector<std::string>& names) {
  const auto sorted_by = [&](auto key) {
    std::map<decltype(key(names[0])), std::string> by_key;
    for (const std::string& name : names) by_key.emplace(key(name), name);
    std::vector<std::string> sorted;
    sorted.reserve(by_key.size());
    for (const auto& entry : by_key) sorted.push_back(entry.second);
    return sorted;
  };
  std::vector<std::string> by_number = sorted_by(numbers_in);
  if (by_number.size() == names.size()) return by_number;
  return sorted_by([](const std::string& name) { return std::pair(natural_key(name), name); });
}

}  // namespace detail

// Refuses a file whose extension belongs to an unsupported format. The error says how to convert
// the file.
inline void require_readable(std::string_view name) {
  using namespace detail;
  for (const Foreign& kind : {abc, music_xml, notation, spreadsheet}) {
    if (has_extension(name, kind.extensions)) refuse(kind.advice);
  }
}

inline Score read_file(std::string_view bytes) {
  return midi::is_midi(bytes) ? from_midi(midi::read(bytes))
                              : detail::read_text(bytes, Reader::read);
}

// Reads a part, which is one file of a score that is kept as a folder. A MIDI part is one pattern,
// whatever tracks and markers it has.
inline std::vector<Pattern> read_part(std::string_view bytes) {
  if (midi::is_midi(bytes)) return {detail::MidiDivider(midi::read(bytes)).whole()};
  return detail::read_text(bytes, Reader::read_part).patterns;
}

// Returns the names of a folder's parts, in order. The parts are the numbered MIDI files or, if
// there are none, the numbered text files.
inline std::vector<std::string> parts_among(const std::vector<std::string>& names) {
  using namespace detail;
  const std::set<std::string> all(names.begin(), names.end());
  for (const char* extensions : {midi_extensions, text_extensions}) {
    std::vector<std::string> parts;
    for (const std::string& name : all) {
      if (!has_extension(name, extensions) || is_hidden(name)) continue;
      if (is_numbered(name) || starts_a_series(name, all)) parts.push_back(name);
    }
    if (!parts.empty()) return in_order(parts);
  }
  for (const std::string& name : names) {
    if (is_numbered(name)) require_readable(name);
  }
  refuse("the folder has no numbered scores, such as 1.mid");
}

namespace detail {

// Returns the files of a folder that hold music but are not among its parts. A text file may be
// only a note to the reader, so it counts only if `is_score` says so. A notation program's file
// counts if it is numbered and has not been exported.
template <class IsScore>
std::vector<std::string> scores_left_out(std::vector<std::string> names,
                                         const std::vector<std::string>& parts, IsScore is_score) {
  const std::set<std::string_view> taken(parts.begin(), parts.end());
  std::set<std::string_view> stems;
  for (const std::string& part : parts) stems.insert(stem_of(part));
  const auto holds_music = [&](const std::string& name) {
    if (has_extension(name, midi_extensions)) return true;
    if (has_extension(name, text_extensions)) return is_score(name);
    const auto is_of = [&](const Foreign& kind) { return has_extension(name, kind.extensions); };
    return (is_of(abc) || is_of(music_xml) || is_of(notation)) && is_numbered(name) &&
           stems.count(stem_of(name)) == 0;
  };
  std::sort(names.begin(), names.end());
  std::vector<std::string> left_out;
  for (const std::string& name : names) {
    if (!is_hidden(name) && taken.count(name) == 0 && holds_music(name)) left_out.push_back(name);
  }
  return left_out;
}

}  // namespace detail

// Returns the first number that is skipped in the names of these sorted parts, if any.
inline std::optional<double> missing_number(const std::vector<std::string>& parts) {
  for (std::size_t i = 1; i < parts.size(); ++i) {
    const auto before = detail::numbers_in(parts[i - 1]), after = detail::numbers_in(parts[i]);
    const auto [low, high] =
        std::mismatch(before.begin(), before.end(), after.begin(), after.end());
    if (low != before.end() && high != after.end() && *high > *low + 1) return *low + 1;
  }
  return std::nullopt;
}

}  // namespace orrery::score
