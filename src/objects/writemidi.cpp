// [writemidi]: writes notes to a MIDI file, as [writesf~] writes sound.
#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "objects/shared/played_news.h"
#include "objects/takes/midi_recorder.h"
#include "orrery/language/program/tags.h"
#include "pd/declaration.h"
#include "pd/receiver.h"

namespace orrery::pd {
namespace {

struct WriteMidi : Object {
  Outlet info;
  MidiRecorder recorder;

  explicit WriteMidi(const Host& host)
      : recorder(host,
                 [this](const std::string& path) { info.tagged("wrote", gensym(path.c_str())); }),
        host_(host),
        news_(host, PlayedNews::receive_name, [this](Cursor in) { hear_news(in); }) {}

  void open(t_symbol* name) {
    const bool has_ending = base_name(name->s_name).find('.') != std::string::npos;
    std::string path =
        path_to_write(host_, has_ending ? name : gensym(sentence(name->s_name, ".mid").c_str()));
    require_writable(path);
    opened_ = std::move(path);
    recorder.stop(true);
  }

  // Each take needs an `open` of its own, so that a second `start` cannot overwrite the first.
  void start() {
    if (recorder.is_recording()) return;
    if (opened_.empty()) refuse("send 'open FILE' first");
    recorder.start(std::exchange(opened_, {}));
  }

  void mark_beat(std::int64_t count) {
    leader_ = heard_at_ == MidiRecorder::now() ? last_heard_ : nullptr;
    recorder.mark_beat(MidiRecorder::now(), count, true);
  }

  // The message `thud 100` does not say whether 100 is a pitch or a velocity. If it comes from
  // [live~], that box has just announced what it is.
  void play(std::string_view tag, Cursor in) {
    forget_old_announcements();
    const bool is_end =
        in.left() > 1 && in.next[1].a_type == A_FLOAT && in.next[1].a_w.w_float == 0;
    const auto found = std::find_if(announced_.begin(), announced_.end(),
                                    [&](const Announced& each) { return each.tag == tag; });
    if (is_end || found == announced_.end()) return recorder.play(tag, in);
    PlayedNews news = found->news;
    news.tag = tag;
    announced_.erase(found);
    if (news.kind == PlayedNews::Kind::note) return recorder.play(tag, in, news.channel);
    recorder.play(news);
  }

 private:
  struct Announced {
    std::string tag;
    PlayedNews news;
  };

  // An announcement applies only to a message that arrives in the same instant.
  void forget_old_announcements() {
    if (std::exchange(announced_at_, MidiRecorder::now()) != MidiRecorder::now())
      announced_.clear();
  }

  void hear_news(Cursor in) {
    using Kind = PlayedNews::Kind;
    const PlayedNews* news = PlayedNews::from(in);
    if (news == nullptr) return;
    hear_clock(*news);
    if (!recorder.is_recording() ||
        (news->kind != Kind::note && news->kind != Kind::stroke && news->kind != Kind::setting))
      return;
    forget_old_announcements();
    announced_.push_back({std::string(news->tag), *news});
  }

  // A conductor's outlet reports a new tempo only at the next step, but its PlayedNews arrives at
  // once. So the tempo is taken from the news. Every conductor sends news. The one that is patched
  // to this box is the one whose news of a beat came just before the message `beat`.
  void hear_clock(const PlayedNews& news) {
    if (news.kind == PlayedNews::Kind::beat)
      last_heard_ = news.source, heard_at_ = MidiRecorder::now();
    if (news.kind == PlayedNews::Kind::tempo && news.source == leader_)
      recorder.set_tempo(MidiRecorder::now(), news.tempo);
  }

  Host host_;
  Receiver news_;
  std::vector<Announced> announced_;
  double announced_at_ = -1;
  const void *leader_ = nullptr, *last_heard_ = nullptr;
  double heard_at_ = -1;
  std::string opened_;
};

Declaration declare() {
  using Self = WriteMidi;
  Declare<Self> object("writemidi", "write notes to a MIDI file");
  object.takes();
  object.message_inlet(
      "notes, or any of the messages below. A note is TAG PITCH [VELOCITY] [MS], such as 'bass 36 "
      "100 500'. The tag is a word that names the note's track. After a drum's name, such as kick "
      "or hat, the first number is the velocity, as in 'kick 110'");
  object.outlet(&Self::info, "info", "'wrote FILE', once the file has been written");

  object.message(
      "open", "name the file for the next take (one recording), and end any take that is running",
      &Self::open, file_name());
  object.message("start", "begin the take. Each take needs its own 'open' first", &Self::start);
  object.message("stop", "end the take and any notes that are still sounding, and write the file",
                 [](Self& self) { self.recorder.stop(true); });
  object.message(
      "tempo", "set the tempo from now on. It is 120 at first",
      [](Self& self, double bpm) { self.recorder.set_tempo(MidiRecorder::now(), bpm); },
      number("bpm", 0.01, 100000));
  object.message("beat",
                 "mark this moment as the beat with this number, as the info outlet of a "
                 "[conductor] does. A bar begins at beat 0",
                 &Self::mark_beat, any_integer("count"));
  object.message(
      "meter", "set how many beats there are in a bar. It is 4 at first",
      [](Self& self, int beats) { self.recorder.set_bar(MidiRecorder::now(), 4 * beats); },
      integer("beats", 1, 63));
  object.any_message = [](Object& self, t_symbol* selector, Cursor in) {
    using fsmd::detail::is_among;
    const std::string_view tag = selector->s_name;
    // The library's info outlets send these messages too, and they are not notes.
    if (!is_among(tag,
                  {"bang", "symbol", "tick", "halt", "value", "running", "ctlout", "at", "reset"}))
      static_cast<Self&>(self).play(is_among(tag, {"float", "list"}) ? "note" : tag, in);
  };
  return object;
}

}  // namespace

ORRERY_EXPORT void writemidi_setup() { install(declare); }

}  // namespace orrery::pd
