// Records notes as a take, and sees that each take is saved, even if the box goes or Pd quits.
#pragma once

#include <array>
#include <chrono>
#include <functional>
#include <future>
#include <list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "objects/shared/played_news.h"
#include "objects/takes/take_file.h"
#include "orrery/language/pattern/pitches.h"
#include "pd/at_exit.h"

namespace orrery::pd {

class MidiRecorder {
 public:
  using Take = takes::detail::NoteTake;

  // `when_written` is given the file's path.
  MidiRecorder(const Host& host, std::function<void(const std::string&)> when_written)
      : host_(host),
        when_written_(std::move(when_written)),
        clock_(host, "stop", [this] { look_in(); }) {}
  MidiRecorder(const MidiRecorder&) = delete;
  MidiRecorder& operator=(const MidiRecorder&) = delete;
  ~MidiRecorder() {
    host_.guard("stop", [&] {
      take_->end = now();
      finish_all();
    });
  }

  static double now() { return clock_gettimesince(0); }

  bool is_recording() const { return file_ != nullptr; }
  double ms_a_beat() const { return take_->time.ms_a_beat(); }

  // The clock is followed between takes too, so that a take can begin at the last bar line.
  void set_tempo(double ms, double bpm) {
    if (60000 / bpm != ms_a_beat()) take_->time.set_tempo(ms, bpm);
    if (!is_recording() && take_->time.points().size() > 64) take_->time.begin(ms);
  }
  void set_bar(double ms, int sixteenths) { take_->time.set_bar(ms, sixteenths); }
  // A take that has nothing in it yet may be made to begin earlier. `is_silent` says that the
  // caller has nothing in it either.
  void mark_beat(double ms, std::int64_t count, bool is_silent) {
    take_->time.mark_beat(ms, count, is_silent && take_->size() == 0);
    if (!is_recording()) take_->time.begin(ms);
  }

  double begins_at() const { return take_->time.points().front().ms; }

  void start(std::string path) {
    file_ =
        std::make_unique<TakeFile>(std::move(path), find_folder(host_, gensym("~")).value_or("."));
    is_full_ = false;
    take_->time.begin(take_->end = now());
    clock_.set(5);
  }

  // A long take is written on another thread, because writing it here would hold up the sound.
  void stop(bool keeps_empty_take) {
    constexpr std::size_t most_notes_at_once = 1000;
    if (!is_recording()) return;
    take_->end = now();
    auto next = std::make_unique<Take>();
    next->time = take_->time.latest();
    const bool is_wanted = take_->size() > 0 || keeps_empty_take;
    const bool is_long = take_->size() + take_->time.points().size() > most_notes_at_once;
    auto save = [file = std::move(file_), take = std::exchange(take_, std::move(next))] {
      return file->save(*take);
    };
    if (is_wanted)
      writings_.push_back(is_long ? in_background(std::move(save))
                                  : std::async(std::launch::deferred, std::move(save)));
    look_in();
  }

  // Records a note from `PITCH VELOCITY MS`, or a drum's stroke from `VELOCITY`. A tag that has no
  // number is recorded as a stroke too. If the caller knows that the message is a pitched note, it
  // passes the note's `channel`. A tag such as `bell` is then not taken for a drum.
  void play(std::string_view tag, Cursor in, std::optional<int> channel = std::nullopt) {
    if (!is_recording()) return;
    std::array<std::optional<double>, 3> values;
    for (std::size_t i = 0; i < values.size() && !in.done(); ++i, ++in.next) {
      values[i] = in.next->a_type == A_FLOAT ? std::optional(finite_or_zero(in.next->a_w.w_float))
                                             : fsmd::note_number(spell(*in.next));
      if (!values[i]) return;
    }
    if (values[0] && values[1] == 0.0) channel = take_->channel_holding(tag, *values[0]);
    keep([&] {
      if (!values[0] || (!channel && takes::detail::drum_key(tag)))
        return take_->strike(tag, {}, values[0], now());
      take_->play(tag, channel.value_or(0), *values[0], values[1], values[2], now());
    });
  }

  // Records a note or a stroke that was announced. Returns the note if it is waiting for its end.
  std::optional<Take::NoteId> play(const PlayedNews& news) {
    std::optional<Take::NoteId> note;
    keep([&] {
      if (news.kind == PlayedNews::Kind::stroke)
        take_->strike(news.tag, news.pitch, news.velocity, now());
      if (news.kind == PlayedNews::Kind::note)
        note = take_->play(news.tag, news.channel, news.pitch.value_or(0),
                           news.velocity.value_or(100), {}, now());
    });
    return note;
  }

  void end_note(Take::NoteId note) { take_->end_note(note, now()); }

 private:
  // Runs `add`, which adds to the take. If the take is full, the error is passed on only the first
  // time. The take keeps the notes that it has.
  template <class Add>
  void keep(const Add& add) {
    try {
      add();
    } catch (const Error&) {
      if (!std::exchange(is_full_, true)) throw;
    }
  }

  void look_in() {
    if (is_recording()) {
      clock_.set(10);
      take_->end = now();  // kept up to date, because Pd cannot be asked the time as it quits
      file_->keep_up_with(*take_);
    }
    while (!writings_.empty()) {
      if (writings_.front().wait_for(std::chrono::microseconds(100)) == std::future_status::timeout)
        return clock_.set(5);
      std::future<std::string> done = std::move(writings_.front());
      writings_.pop_front();
      host_.guard("stop", [&] { when_written_(done.get()); });
    }
  }

  void finish_all() {
    if (const auto file = std::move(file_); file && take_->size() > 0) file->save(*take_);
    for (; !writings_.empty(); writings_.pop_front()) writings_.front().get();
  }

  Host host_;
  std::function<void(const std::string&)> when_written_;
  Clock clock_;
  std::unique_ptr<Take> take_ = std::make_unique<Take>();
  std::unique_ptr<TakeFile> file_;  // null between takes
  bool is_full_ = false;
  // Files that are being written; each future gives its file's path.
  std::list<std::future<std::string>> writings_;
  AtExit at_exit_{[this] { finish_all(); }};
};

}  // namespace orrery::pd
