// [score]: reads a score of patterns, and plays one a sixteenth a bang.
#include <optional>
#include <string>
#include <vector>

#include "orrery/score/reader.h"
#include "pd/declaration.h"
#include "pd/files.h"

namespace orrery::pd {
namespace {

struct ScorePlayer : Object {
  Host host;
  score::Player player;
  Outlet notes, pattern_end, info;

  ScorePlayer(const Host& box, std::optional<t_symbol*> file) : host(box) {
    // A missing file must not cost the patch its box.
    if (file) host.guard("read", [&] { load(*file); });
  }

  void load(t_symbol* file) {
    const std::string path = find_file(host, file);
    score::Score read = parse_file(path, score::max_file_bytes, score::Reader::read);
    if (read.title.empty()) read.title = base_name(path);
    player.load(std::move(read));
  }

  void read(t_symbol* file) {
    load(file);
    report();
  }

  void report() {
    t_symbol* title = gensym(player.score().title.substr(0, 200).c_str());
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
  Declare<Self> it("score", "play the patterns of a score file");
  it.takes(Argument{optional(file_name()), "a score to read"});
  it.message_inlet();
  it.inlet("pattern", "the pattern to start");
  it.outlet(&Self::notes, "list", "pitch, duration and delay, in sixteenths; a grace note lasts 0");
  it.outlet(&Self::pattern_end, "bang", "on the last sixteenth of the pattern");
  it.outlet(&Self::info, "info", "patterns N and title TEXT, after read and get");

  it.message("bang", "play the next sixteenth; the pattern repeats", &Self::play_sixteenth);
  it.message(
      "pattern", "the next bang starts this pattern, counted from 0 and wrapped",
      [](Self& self, int number) { self.player.start_pattern(number); },
      integer("number", -largest_exact_count, largest_exact_count));
  it.message("reset", "the next bang starts the pattern again",
             [](Self& self) { self.player.rewind(); });
  it.message("read", "read a score, as typed notes or as a table", &Self::read, file_name());
  it.message("get", "send the number of patterns and the title", &Self::report);
  return it;
}

}  // namespace

ORRERY_EXPORT void score_setup() { install(declare); }

}  // namespace orrery::pd
