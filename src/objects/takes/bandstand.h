// Hears every instrument and clock of the library, in any patch, and records what they play.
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

  Bandstand(const Host& host, std::function<void(const std::string&)> when_written)
      : recorder_(host, std::move(when_written)),
        news_(host, PlayedNews::receive_name, [this](Cursor in) { hear_news(in); }),
        notes_(host, "orrery-played", [this](Cursor in) { hear_note(in); }) {}

  // Gives the time at which the file begins.
  double start(std::string path) { return recorder_.start(std::move(path)); }

  void stop() {
    held_.clear();
    recorder_.stop(false);
  }

 private:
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
    if (!recorder_.is_recording()) return;
    const std::pair id{news->source, news->count};
    if (news->kind == PlayedNews::Kind::end_of_note) {
      if (const auto found = held_.extract(id)) found.mapped()->end = now;
      return;
    }
    recorder_.keep([&] {
      if (!news->pitch) return recorder_.take().strike(news->tag, news->velocity, now);
      if (auto* note =
              recorder_.take().play(news->tag, *news->pitch, news->velocity.value_or(100), {}, now))
        held_[id] = note;
    });
  }

  // If there are several clocks, the first one is followed until it falls silent.
  void follow_clock(const PlayedNews& news, double now) {
    if (news.source != clock_ && now - heard_at_ < 1.5 * recorder_.take().time.ms_a_beat()) return;
    clock_ = news.source, heard_at_ = now;
    if (news.meter > 0) recorder_.take().time.meter = news.meter;
    recorder_.set_tempo(now + late_ms, news.tempo);
    if (news.kind == PlayedNews::Kind::beat) recorder_.mark_beat(now + late_ms, news.count);
  }

  MidiRecorder recorder_;
  Receiver news_, notes_;
  std::map<std::pair<const void*, std::int64_t>, MidiRecorder::Take::Note*> held_;
  const void* clock_ = nullptr;
  double heard_at_ = -HUGE_VAL;
};

}  // namespace orrery::pd
