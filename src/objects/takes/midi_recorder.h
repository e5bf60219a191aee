// Records notes, and writes them as a MIDI file. The take is kept even if the box goes, or Pd
// quits.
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

#include "orrery/language/pattern/pitches.h"
#include "orrery/takes/midi_writer.h"
#include "pd/at_exit.h"
#include "pd/files.h"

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

  bool is_recording() const { return !path_.empty(); }
  Take& take() { return *take_; }

  // The clock is followed between takes too, so that a take can begin at the last bar line.
  void set_tempo(double ms, double bpm) {
    if (60000 / bpm != take_->time.ms_a_beat()) take_->time.set_tempo(ms, bpm);
    if (!is_recording() && take_->time.points().size() > 64) take_->time.begin(ms);
  }
  void mark_beat(double ms, std::int64_t count) {
    take_->time.mark_beat(ms, count);
    if (!is_recording()) take_->time.begin(ms);
  }

  // Gives the time at which the file begins.
  double start(std::string path) {
    path_ = std::move(path);
    take_->time.begin(take_->end = now());
    clock_.set(5);
    return take_->time.points().front().ms;
  }

  // A long take is written on another thread, because writing it here would hold up the sound.
  void stop(bool keeps_empty_take) {
    constexpr std::size_t most_notes_at_once = 1000;
    if (!is_recording()) return;
    take_->end = now();
    auto next = std::make_unique<Take>();
    next->time = take_->time.latest();
    const std::size_t size = take_->size() + take_->time.points().size();
    if (take_->size() > 0 || keeps_empty_take) {
      const auto write = [path = path_](std::unique_ptr<Take> take) {
        write_bytes(path, path, takes::detail::midi_file(*take));
        return path;
      };
      writings_.push_back(
          std::async(size > most_notes_at_once ? std::launch::async : std::launch::deferred, write,
                     std::move(take_)));
    }
    take_ = std::move(next);
    path_.clear();
    look_in();
  }

  // Records a note from `PITCH VELOCITY MS`, or a drum's stroke from `VELOCITY`. A tag that has no
  // number is recorded as a stroke too.
  void play(std::string_view tag, Cursor in) {
    if (!is_recording()) return;
    std::array<std::optional<double>, 3> values;
    for (std::size_t i = 0; i < values.size() && !in.done(); ++i, ++in.next) {
      values[i] = in.next->a_type == A_FLOAT ? std::optional(finite_or_zero(in.next->a_w.w_float))
                                             : fsmd::note_number(spell(*in.next));
      if (!values[i]) return;
    }
    const bool is_struck = takes::detail::drum_key(tag) || !values[0];
    keep([&] {
      is_struck ? take_->strike(tag, values[0], now())
                : void(take_->play(tag, *values[0], values[1], values[2], now()));
    });
  }

  // Runs `add`, which adds to the take. If the take is full, the error is passed on only the first
  // time. The take keeps the notes that it has.
  template <class Add>
  void keep(const Add& add) {
    try {
      add();
    } catch (const Error&) {
      if (std::exchange(full_take_, path_) != path_) throw;
    }
  }

 private:
  void look_in() {
    // When Pd quits it cannot be asked the time, so the take's end is kept up to date.
    if (is_recording()) take_->end = now(), clock_.set(10);
    while (!writings_.empty()) {
      if (writings_.front().wait_for(std::chrono::microseconds(100)) == std::future_status::timeout)
        return clock_.set(5);
      std::future<std::string> done = std::move(writings_.front());
      writings_.pop_front();
      host_.guard("stop", [&] { when_written_(done.get()); });
    }
  }

  void finish_all() {
    if (is_recording() && take_->size() > 0)
      write_bytes(path_, path_, takes::detail::midi_file(*take_));
    path_.clear();
    for (; !writings_.empty(); writings_.pop_front()) writings_.front().get();
  }

  Host host_;
  std::function<void(const std::string&)> when_written_;
  Clock clock_;
  std::unique_ptr<Take> take_ = std::make_unique<Take>();
  std::string path_, full_take_;
  // Files that are being written; each future gives its file's path.
  std::list<std::future<std::string>> writings_;
  AtExit at_exit_{[this] { finish_all(); }};
};

}  // namespace orrery::pd
