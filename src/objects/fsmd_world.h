// What a program in [fsmd~] reaches outside its machine: Pd's arrays, and the info outlet.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "orrery/fsmd/program.h"
#include "pd/array.h"
#include "pd/outbox.h"

namespace orrery::pd {

class FsmdWorld {
 public:
  FsmdWorld(const Host& host, Outbox& outbox)
      : host_(host), outbox_(outbox), clock_(host, "table", [this] { tend_tables(); }) {}

  const std::map<std::string, t_symbol*>& aliases() const { return aliases_; }
  void set_alias(const std::string& table, t_symbol* array) { aliases_[table] = array; }

  t_symbol* array_for(const std::string& table) const {
    const auto alias = aliases_.find(table);
    return alias == aliases_.end() ? gensym(table.c_str()) : alias->second;
  }

  void serve(const fsmd::Names& names) {
    std::vector<Table> tables;
    std::vector<t_symbol*> tags;
    for (const std::string& table : names.tables) tables.push_back({array_for(table)});
    for (const std::string& tag : names.tags) tags.push_back(gensym(tag.c_str()));
    tend_tables();
    tables_ = std::move(tables);
    tags_ = std::move(tags);
  }

  // Call whenever Pd has had control: before each block and each message.
  void forget_arrays() {
    for (Table& table : tables_) table.is_current = false;
  }

  int size(int number) {
    Table& table = tables_[number];
    if (!std::exchange(table.is_current, true)) look_up(table);
    return table.array.size;
  }

  double read(int table, int index) const { return word(table, index).w_float; }

  void write(int table, int index, double value) {
    word(table, index).w_float = narrow(value);
    if (!std::exchange(tables_[table].written, true)) tend_soon();
  }

  void emit(int tag, double value) { outbox_.post(tags_[tag], value); }

  // While a patch loads, an array may simply not be there yet.
  bool ticking = false;

 private:
  struct Table {
    t_symbol* name;
    Array array{};
    bool is_current = false;  // the array was found in this block or message
    bool written = false;
    bool missed = false;
    bool reported = false;
  };
  static constexpr double redraw_ms = 40;

  t_word& word(int table, int index) const { return tables_[table].array.words[index]; }

  void look_up(Table& table) {
    table.array = Array::find(table.name, table.array.handle).value_or(Array{});
    if (table.array.handle != nullptr) {
      table.missed = table.reported = false;
    } else if (ticking && !std::exchange(table.missed, true)) {
      tend_soon();
    }
  }

  void tend_soon() {
    if (!std::exchange(tending_, true)) clock_.set(redraw_ms);
  }

  void tend_tables() {
    tending_ = false;
    for (Table& table : tables_) {
      const auto array = std::exchange(table.written, false)
                             ? Array::find(table.name, table.array.handle)
                             : std::nullopt;
      if (array) garray_redraw(array->handle);
      if (table.missed && !std::exchange(table.reported, true)) {
        host_.guard("table", [&] { Array::named(table.name); });
      }
    }
  }

  Host host_;
  Outbox& outbox_;
  Clock clock_;
  std::map<std::string, t_symbol*> aliases_;
  std::vector<Table> tables_;
  std::vector<t_symbol*> tags_;
  bool tending_ = false;
};

}  // namespace orrery::pd
