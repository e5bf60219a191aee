// The part of [record~] that records notes. It hears every instrument and clock of the library, in
// any patch, with no cords.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <utility>

#include "objects/shared/played_news.h"
#include "objects/takes/midi_recorder.h"
#include "pd/receiver.h"

namespace orrery::pd {

class Bandstand {
 public:
  double late_ms = 0;  // how long after their beats the notes are played
  // The MIDI file may be made to begin earlier, so that it opens with whole bars. That is allowed
  // only while the recorded sound is_silent(). The sound is then told to begin_at() the same time.
  std::function<bool()> is_silent;
  std::function<void(double ms)> begin_at;

  Bandstand(const Host& host, std::function<void(const std::string&)> when_written)
      : recorder_(host, std::move(when_written)),
        news_(host, PlayedNews::receive_name, [this](Cursor in) { hear_news(in); }),
        notes_(host, "orrery-played", [this](Cursor in) { hear_note(in); }) {}

  // Gives the time at which the file begins.
  double start(std::string path) {
    recorder_.start(std::move(path));
    return recorder_.begins_at();
  }

  void stop() {
    held_.clear();
    recorder_.stop(false);
  }

 private:
  // Of several sources, the one that started first is followed until it falls silent.
  struct Leader {
    const void* source = nullptr;
    double heard_at = -HUGE_VAL;

    bool is(const void* other, double now, double patience_ms) {
      if (other != source && now - heard_at < patience_ms) return false;
      source = other, heard_at = now;
      return true;
    }
  };

  // An abstraction sends a list: TAG PITCH VELOCITY MS, or a drum's TAG VELOCITY.
  void hear_note(Cursor in) {
    if (in.done() || in.next->a_type != A_SYMBOL) return;
    const char* tag = in.next++->a_w.w_symbol->s_name;
    recorder_.play(tag, in);
  }

  void hear_news(Cursor in) {
    const PlayedNews* news = PlayedNews::from(in);
    if (news == nullptr) return;
    const double now = MidiRecorder::now();
    if (news->kind == PlayedNews::Kind::beat || news->kind == PlayedNews::Kind::tempo)
      return follow_clock(*news, now);
    if (news->kind == PlayedNews::Kind::bar) return follow_bar(*news, now);
    if (!recorder_.is_recording()) return;
    const std::pair id{news->source, news->count};
    if (news->kind == PlayedNews::Kind::end_of_note) {
      if (const auto found = held_.extract(id)) recorder_.end_note(found.mapped());
      return;
    }
    if (const auto note = recorder_.play(*news)) held_[id] = *note;
  }

  double patience_ms() const { return 1.5 * recorder_.ms_a_beat(); }

  void follow_clock(const PlayedNews& news, double now) {
    if (!clock_.is(news.source, now, patience_ms())) return;
    steps_a_beat_ = news.steps_a_beat;
    recorder_.set_tempo(now + late_ms, news.tempo);
    if (news.kind != PlayedNews::Kind::beat) return;
    recorder_.mark_beat(now + late_ms, news.count, is_silent());
    if (recorder_.is_recording()) begin_at(recorder_.begins_at());
  }

  // A bar that is not a whole number of sixteenths has no time signature, and is ignored.
  void follow_bar(const PlayedNews& news, double now) {
    const std::int64_t sixteenths = 4 * news.count / steps_a_beat_;
    if (bar_.is(news.source, now, patience_ms()) && sixteenths * steps_a_beat_ == 4 * news.count &&
        sixteenths > 0 && sixteenths < 256)
      recorder_.set_bar(now, static_cast<int>(sixteenths));
  }

  MidiRecorder recorder_;
  Receiver news_, notes_;
  std::map<std::pair<const void*, std::int64_t>, MidiRecorder::Take::NoteId> held_;
  Leader clock_, bar_;
  int steps_a_beat_ = 4;
};

}  // namespace orrery::pd
