// Buffers what a voice sends in one turn, which is its run from one wait to the next. If the voice
// runs away (works too long without a wait), none of the turn is played.
#pragma once

#include <vector>

#include "orrery/language/live/stage.h"
#include "orrery/language/runtime/event.h"

namespace orrery::fsmd::detail {

// Turn is the world (see runtime/world.h) in which live~'s code runs. Events that do not
// fit are dropped.
class Turn {
 public:
  using WholeEvents = void;
  static constexpr std::size_t most_events = 1024, most_values = 8192;

  explicit Turn(Stage& stage) : stage_(stage) {
    events_.reserve(most_events);
    values_.reserve(most_values);
    words_.reserve(most_events);
  }

  const std::vector<Event>& events() const { return events_; }
  const std::vector<WordRead>& words() const { return words_; }
  void clear() {
    words_.clear();
    events_.clear();
    values_.clear();
  }

  void play(Event event) {
    if (events_.size() == most_events || values_.size() + event.size() > most_values) return;
    const double* kept = values_.data() + values_.size();
    values_.insert(values_.end(), event.values, event.values + event.size());
    event.values = kept;
    events_.push_back(event);
  }

  void note_word(const WordRead& word) {
    if (words_.size() < most_events) words_.push_back(word);
  }

  int size(int table) { return stage_.size(table); }
  double read(int table, int index) { return stage_.read(table, index); }
  void write(int table, int index, double value) { stage_.write(table, index, value); }
  void emit(int tag, const double* values, int count) { play({tag, values, count}); }
  void print(const double* values, int count) { stage_.print(values, count); }
  void begin_turn() { stage_.begin_turn(); }
  void stop(const Fault& fault) {
    clear();
    stage_.stop(fault);
  }

 private:
  Stage& stage_;
  std::vector<Event> events_;
  std::vector<double> values_;
  std::vector<WordRead> words_;
};

}  // namespace orrery::fsmd::detail
