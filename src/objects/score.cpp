// [score]: reads a score of patterns, and plays one a sixteenth a bang.
#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "orrery/score/formats.h"
#include "pd/declaration.h"
#include "pd/files.h"

namespace orrery::pd {
namespace {

struct ScorePlayer : Object {
  Host host;
  score::Player player;
  Outlet notes, pattern_end, info;

  ScorePlayer(const Host& box, std::optional<t_symbol*> file) : host(box) {
    // The error is caught, so that the box is still created if its file is missing.
    if (file) host.guard("read", [&] { load(*file); });
  }

  void load(t_symbol* name) {
    const std::optional<std::string> folder = find_folder(host, name);
    const std::string path = folder ? *folder : find_file(host, name);
    score::Score read =
        about_file(path, [&] { return folder ? read_folder(path) : read_file(path); });
    if (read.title.empty()) read.title = base_name(path);
    player.load(std::move(read));
  }

  static score::Score read_file(const std::string& path) {
    try {
      return score::read_file(read_bytes(path, score::max_file_bytes));
    } catch (const Error&) {
      score::require_readable(path);
      throw;
    }
  }

  score::Score read_folder(const std::string& folder) const {
    const std::vector<std::string> names = files_in(folder);
    const std::vector<std::string> parts = score::parts_among(names);
    score::Score all;
    std::size_t total = 0;
    for (const std::string& part : parts) {
      about_file(part, [&] {
        const std::string bytes = read_bytes(sentence(folder, '/', part), score::max_file_bytes);
        if ((total += bytes.size()) > score::max_file_bytes)
          refuse("the files are too large together (at most ", score::max_file_bytes, " bytes)");
        for (score::Pattern& pattern : score::read_part(bytes))
          all.patterns.push_back(std::move(pattern));
      });
    }
    if (const auto missing = score::missing_number(parts))
      host.warn("read", base_name(folder), ": no file is numbered ", *missing);
    warn_of_scores_left_out(folder, names, parts);
    return all;
  }

  void warn_of_scores_left_out(const std::string& folder, const std::vector<std::string>& names,
                               const std::vector<std::string>& parts) const {
    // Limits the reading, so that many files cannot stall Pd.
    std::size_t bytes_left = 4 * score::max_file_bytes;
    const auto is_score = [&](const std::string& name) {
      try {
        const std::string bytes =
            read_bytes(sentence(folder, '/', name), std::min(bytes_left, score::max_file_bytes));
        bytes_left -= bytes.size();
        return !score::read_part(bytes).empty();
      } catch (const Error&) {
        return false;
      }
    };
    std::vector<std::string> left_out = score::detail::scores_left_out(names, parts, is_score);
    if (left_out.empty()) return;
    constexpr std::size_t most_named = 4;
    if (left_out.size() > most_named) {
      left_out[most_named - 1] = sentence("and ", left_out.size() - most_named + 1, " more");
      left_out.resize(most_named);
    }
    host.warn("read", base_name(folder), ": only the numbered files of one kind are played, so ",
              "this leaves out ", text::join(left_out, ", "));
  }

  void read(t_symbol* file) {
    load(file);
    report();
  }

  void report() {
    t_symbol* title = gensym(std::string(text::head(player.score().title, 200)).c_str());
    info.tagged("patterns", player.score().patterns.size());
    info.tagged("title", title);
  }

  void play_sixteenth() {
    if (player.score().patterns.empty()) refuse("there is no score yet: read one");
    const auto sixteenth = player.advance();
    constexpr double ticks = score::ticks_per_sixteenth;
    if (sixteenth.ends_pattern) pattern_end.bang();
    for (const score::Note& note : sixteenth.notes) {
      notes.numbers(note.pitch, note.duration / ticks, note.onset / ticks);
    }
  }
};

Declaration declare() {
  using Self = ScorePlayer;
  Declare<Self> object("score", "play the patterns of a score file");
  object.takes(Argument{optional(file_name()),
                        "a score file to read. A score is a list of patterns, and each pattern is "
                        "a phrase of notes"});
  object.message_inlet();
  object.inlet("pattern", "the number of the pattern that the next bang starts");
  object.outlet(
      &Self::notes, "list",
      "each note, as PITCH DURATION DELAY. The delay is how long after this bang the note begins. "
      "Both times are in sixteenth notes, and a grace note has a duration of 0");
  object.outlet(&Self::pattern_end, "bang", "a bang on the last sixteenth note of the pattern");
  object.outlet(&Self::info, "info",
                "'patterns N' for the number of patterns, and 'title TEXT'. Both are sent after "
                "read and get");

  object.message("bang",
                 "play the next sixteenth note of the pattern. At its end, the pattern repeats",
                 &Self::play_sixteenth);
  object.message(
      "pattern",
      "choose the pattern that the next bang starts. Patterns are counted from 0, and numbers "
      "beyond the last wrap round",
      [](Self& self, int number) { self.player.start_pattern(number); },
      integer("number", -largest_exact_count, largest_exact_count));
  object.message("reset", "go back to the start of the present pattern, for the next bang",
                 [](Self& self) { self.player.rewind(); });
  object.message("read",
                 "read a score. It can be a MIDI file, a text file of typed notes, a spreadsheet "
                 "saved as CSV, or a folder of numbered files",
                 &Self::read, file_name());
  object.message("get", "send the number of patterns and the title", &Self::report);
  return object;
}

}  // namespace

ORRERY_EXPORT void score_setup() { install(declare); }

}  // namespace orrery::pd
