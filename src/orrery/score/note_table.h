// Reads a table that has one note in each row. The columns are found by their headings.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>

#include "orrery/score/score_builder.h"
#include "orrery/score/table.h"

namespace orrery::score::detail {

class NoteTable {
 public:
  // Tries each separator on the next row of `text`. If the row has the headings, removes the row
  // and returns the table.
  static std::optional<NoteTable> take_headings(std::string_view& text,
                                                std::string_view separators) {
    for (const char separator : separators) {
      NoteTable table(separator);
      std::string_view after = text;
      if (!table.find_columns(table.take_row(after))) continue;
      text = after;
      return table;
    }
    return std::nullopt;
  }

  void read_row(std::string_view& text, ScoreBuilder& score) const {
    Row cells = take_row(text);
    if (std::all_of(cells.begin(), cells.end(), is_rule)) return;
    for (const Column column : {onset, duration, pitch}) {
      if (places_[column] >= cells.size()) refuse("the row has no ", headings[column]);
    }
    cells.resize(std::max(cells.size(), places_[pattern] + 1));
    // A comma that remains inside a cell is a decimal comma.
    for (std::string& cell : cells) std::replace(cell.begin(), cell.end(), ',', '.');
    const auto cell = [&](Column column) -> const std::string& { return cells[places_[column]]; };
    // A pattern's number need only be given in its first row.
    const bool goes_on = cell(pattern).empty()
                             ? !score.is_empty()
                             : score.is_in_pattern(text::to_number(cell(pattern)));
    if (!goes_on) score.begin_pattern(cell(pattern));
    const int start = read_ticks(cell(onset));
    score.add(start, read_ticks(cell(duration)), cell(pitch));
  }

  // Strips the separators and quotes that a spreadsheet adds when it saves the title as a row.
  std::string plain_title(std::string_view title) const {
    const auto is_markup = [&](char c) { return c == separator_ || c == '"'; };
    if (separator_ == ' ' || title.empty() ||
        !(is_markup(title.front()) || is_markup(title.back())))
      return std::string(title);
    Row cells = take_row(title);
    cells.erase(std::remove(cells.begin(), cells.end(), ""), cells.end());
    return text::join(cells, " ");
  }

 private:
  enum Column { pattern, onset, duration, pitch };
  static constexpr std::array<std::string_view, 4> headings{"pattern", "onset", "duration",
                                                            "pitch"};

  explicit NoteTable(char separator) : separator_(separator) {}

  Row take_row(std::string_view& text) const {
    RowReader rows(text, separator_);
    Row row = rows.take_row();
    text = rows.rest();
    return row;
  }

  bool find_columns(const Row& cells) {
    for (const Column column : {pattern, onset, duration, pitch}) {
      const auto best = std::max_element(cells.begin(), cells.end(),
                                         [&](const std::string& a, const std::string& b) {
                                           return match(a, column) < match(b, column);
                                         });
      if (best == cells.end() || match(*best, column) == Match::none) return false;
      places_[column] = best - cells.begin();
    }
    return !is_prose(text::lower(cells[0]));
  }

  // How well a cell matches a heading, from worst to best. The order prefers pitch to pitch_class,
  // and onset_16ths to onset_ms.
  enum class Match { none, start, whole, with_our_unit };
  static Match match(std::string_view cell, Column column) {
    const std::string name = text::lower(cell);
    if (!text::starts_with(name, headings[column])) return Match::none;
    const auto has = [&](const char* word) { return name.find(word) != std::string::npos; };
    if (column == pitch ? has("midi") : has("16") || has("sixteenth")) return Match::with_our_unit;
    return name == headings[column] ? Match::whole : Match::start;
  }

  // True if a row with this first cell is a comment or a title. Such a row may contain all four
  // headings by chance.
  bool is_prose(std::string_view first) const {
    return (first.size() > 1 && first[0] == '#') || text::starts_with(first, "title ") ||
           (separator_ == ' ' && (first == "title" || first == "title:"));
  }

  static bool is_rule(std::string_view cell) {
    return cell.find_first_not_of("-:,;`\"") == std::string_view::npos;
  }

  static int read_ticks(std::string_view word) {
    const double sixteenths = text::to_number(word).value_or(-1);
    if (sixteenths < 0 || sixteenths > max_pattern_sixteenths) {
      refuse(text::quote(word), " is not a number of sixteenths (0 to ", max_pattern_sixteenths,
             ")");
    }
    return static_cast<int>(std::lround(sixteenths * ticks_per_sixteenth));
  }

  char separator_;
  std::array<std::size_t, 4> places_{};
};

}  // namespace orrery::score::detail
