// What a box's program reaches outside its machine: Pd's arrays, the info outlet and the console.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "orrery/editor/logbook.h"
#include "orrery/language/runtime/scheduler.h"
#include "orrery/sound/table_view.h"
#include "pd/array.h"
#include "pd/outbox.h"
#include "pd/printer.h"

namespace orrery::pd {

inline double logical_ms() { return clock_gettimesince(0); }

class PatchWorld {
 public:
  struct Table {
    t_symbol* name;
    Array array{};
    bool is_current = false;  // the array was found in this block or message
    bool written = false;
    bool missed = false;
    bool reported = false;
    // If the table has a recording, that is read instead of the array.
    std::optional<sound::detail::TableView> recording{};
  };
  // The Pd arrays and symbols that one program's tables and tags refer to.
  struct Bindings {
    std::vector<Table> tables;
    std::vector<t_symbol*> tags;
  };

  // A missing array is reported only in a tick. While a patch loads, it may simply not be there
  // yet.
  bool ticking = false;
  std::vector<fsmd::Fault> faults;  // for the owner to report, when `on_fault` tells it to
  editor::detail::Logbook log;

  PatchWorld(const Host& host, Outbox& outbox, std::function<void()> on_fault)
      : host_(host),
        outbox_(outbox),
        printer_(host),
        tending_clock_(host, "table", [this] { tend_tables(); }),
        fault_clock_(host, "voice", std::move(on_fault)) {
    // There is room for the faults of two programs, because one may replace another within a block.
    faults.reserve(2 * (fsmd::max_voices + 2));
  }

  const std::map<std::string, t_symbol*>& aliases() const { return aliases_; }
  void set_alias(const std::string& table, t_symbol* array) { aliases_[table] = array; }

  t_symbol* array_for(const std::string& table) const {
    const auto alias = aliases_.find(table);
    return alias == aliases_.end() ? gensym(table.c_str()) : alias->second;
  }

  Bindings bindings_for(const fsmd::Names& names) const {
    Bindings made;
    for (const std::string& table : names.tables) made.tables.push_back({array_for(table)});
    for (const int table : names.recorded_tables) made.tables[table].recording.emplace();
    for (const std::string& tag : names.tags) made.tags.push_back(gensym(tag.c_str()));
    return made;
  }

  // Call after set_alias().
  void rename_tables(Bindings& bindings, const fsmd::Names& names) const {
    for (std::size_t i = 0; i < names.tables.size(); ++i) {
      Table renamed{array_for(names.tables[i])};
      renamed.recording = bindings.tables[i].recording;
      bindings.tables[i] = renamed;
    }
  }

  // Uses these bindings from now on, and returns the ones that were in use before.
  Bindings& serve(Bindings& bindings) {
    runner_ = {};
    return *std::exchange(bound_, &bindings);
  }

  // Call whenever Pd has had control: before each block and each message.
  void forget_arrays() {
    for (Table& table : bound_->tables) table.is_current = false;
  }

  int size(int number) {
    Table& table = bound_->tables[number];
    if (table.recording) return table.recording->size;
    if (!std::exchange(table.is_current, true)) look_up(table);
    return table.array.size;
  }

  double read(int table, int index) const {
    const auto& recording = bound_->tables[table].recording;
    return recording ? (*recording)[index] : word(table, index).w_float;
  }

  // Returns the table's array for an instrument or an effect to read. The view is valid only during
  // this block.
  sound::detail::TableView view(Table& table) {
    look_up(table);
    return sound::detail::TableView::of(reinterpret_cast<const t_float*>(table.array.words),
                                        table.array.size, sizeof(t_word));
  }

  void write(int table, int index, double value) {
    if (bound_->tables[table].recording) return;
    word(table, index).w_float = narrow(value);
    if (!std::exchange(bound_->tables[table].written, true)) tend_soon();
  }

  // Only fsmd~ uses note_turn(), note_word() and emit(). emit() drops a muted voice's messages,
  // except those that end its notes.
  void note_turn(const fsmd::detail::Scheduler::Runner& runner) {
    runner_ = runner, word_ticks_ = 0;
  }

  void note_word(const fsmd::detail::WordRead& word) {
    word_ticks_ = word.ticks;
    if (log.is_kept() && runner_.is_heard()) log.light(word, logical_ms());
  }

  void emit(int tag, const double* values, int count) {
    const bool is_end =
        count == 2 && values[1] == 0 && std::string_view(bound_->tags[tag]->s_name) == "note";
    if (!is_end && !runner_.is_heard()) return;
    if (!is_end && log.is_kept()) log_emit(bound_->tags[tag]->s_name, values, count);
    send(tag, values, count);
  }

  void send(int tag, const double* values, int count) {
    if (t_atom* place = outbox_.open(bound_->tags[tag], count)) {
      for (int i = 0; i < count; ++i) {
        const auto word = fsmd::word_of(values[i]);
        place[i] = word ? atom(bound_->tags[*word]) : atom(narrow(values[i]));
      }
    }
  }

  void print(const double* values, int count) { printer_.print(values, count); }
  void flush_printing() { printer_.flush(); }

  void begin_turn() { turn_ = {outbox_.mark(), printer_.mark()}; }

  void stop(const fsmd::Fault& fault) {
    outbox_.take_back(turn_.first);
    printer_.take_back(turn_.second);
    if (faults.size() < faults.capacity()) faults.push_back(fault);
    fault_clock_.set();
  }

  // Redraws the arrays that the program has written to, and reports those that are missing.
  void tend_tables() {
    tending_ = false;
    for (Table& table : bound_->tables) {
      const auto array = std::exchange(table.written, false)
                             ? Array::find(table.name, table.array.handle)
                             : std::nullopt;
      if (array) garray_redraw(array->handle);
      if (table.missed && !std::exchange(table.reported, true)) {
        host_.guard("table", [&] { Array::require(table.name); });
      }
    }
  }

 private:
  static constexpr double redraw_ms = 40;

  // Logs a message for the editor's piano roll. Any message but a drum's is drawn as a note, at the
  // height of its first value.
  void log_emit(std::string_view tag, const double* values, int count) {
    const bool is_drum = count == 0 || fsmd::word_of(values[0]) ||
                         fsmd::detail::is_among(tag, {"kick", "snare", "hat", "bell"});
    const auto value = [&](int index, double otherwise) {
      return index < count && std::isfinite(values[index]) ? values[index] : otherwise;
    };
    log.add({runner_.strand != nullptr ? std::string_view(runner_.strand->routine().name) : "", tag,
             is_drum ? std::nullopt : std::optional(values[0]),
             value(is_drum ? 0 : 1, fsmd::detail::usual_velocity),
             value(2, (word_ticks_ > 0 ? word_ticks_ : 1) * log.tick_ms())},
            logical_ms());
  }

  t_word& word(int table, int index) const { return bound_->tables[table].array.words[index]; }

  void look_up(Table& table) {
    table.array = Array::find(table.name, table.array.handle).value_or(Array{});
    if (table.array.handle != nullptr) {
      table.missed = table.reported = false;
    } else if (ticking && !std::exchange(table.missed, true)) {
      tend_soon();
    }
  }

  void tend_soon() {
    if (!std::exchange(tending_, true)) tending_clock_.set(redraw_ms);
  }

  Host host_;
  Outbox& outbox_;
  Printer printer_;
  Clock tending_clock_, fault_clock_;
  std::map<std::string, t_symbol*> aliases_;
  Bindings none_;
  Bindings* bound_ = &none_;
  std::pair<Outbox::Mark, Printer::Mark> turn_;
  bool tending_ = false;
  fsmd::detail::Scheduler::Runner runner_;
  double word_ticks_ = 0;  // the length in ticks of the pattern word that this turn last read
};

}  // namespace orrery::pd
