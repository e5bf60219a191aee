// Reads a score in either form, typed notes or a table of numbers: see docs/scores.md.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "orrery/error.h"
#include "orrery/score/notation.h"
#include "orrery/score/score.h"
#include "orrery/score/table.h"
#include "orrery/text/words.h"

namespace orrery::score {

constexpr std::size_t max_file_bytes = 1 << 20;

class Reader {
 public:
  static Score read(std::string_view decoded) { return Reader(1).read_all(decoded); }

  // One file of several, whose first pattern may have any number, or none.
  static Score read_part(std::string_view decoded) { return Reader({}).read_all(decoded); }

 private:
  static constexpr std::array<std::string_view, 4> headings{"pattern", "onset", "duration",
                                                            "pitch"};

  static constexpr const char* usual_separators = "\t;,| ";

  explicit Reader(std::optional<double> first_number) : next_number_(first_number) {}

  Score read_all(std::string_view text) {
    constexpr int max_lines_above = 100;
    int lines_above = 0;
    for (std::ptrdiff_t line = 1; !text.empty();) {
      const char* start = text.data();
      try {
        read_next(text);
      } catch (const Error& error) {
        // Until something has been read, this may be a line above a table's headings.
        if (mistake_.empty()) mistake_ = sentence("line ", line, ": ", error.what());
        if (!columns_.empty() || is_numbered_ || ++lines_above > max_lines_above) refuse(mistake_);
        score_.patterns.clear();
      }
      line += std::count(start, text.data(), '\n');
    }
    if (!mistake_.empty()) refuse(mistake_);
    return finish();
  }

  // Takes a line, or a table's row, which may have several.
  void read_next(std::string_view& text) {
    if (read_headings(text)) return;
    std::string_view after = text;
    const std::string_view line = text::trim(without_comment(text::take_until(after, "\n")));
    const std::vector<std::string_view> words = text::words(line, " \t,;\"");
    const std::string first = words.empty() ? "" : text::lower(words[0]);
    const bool is_title = first == "title" || first == "title:";
    if (!columns_.empty() && !is_title) return read_row(take_row(text, separator_));
    text = after;
    if (is_title) {
      const std::size_t end = words[0].data() - line.data() + words[0].size();
      score_.title = line.substr(std::min(line.find_first_not_of(" \t,;", end), line.size()));
    } else if (text::starts_with(first, "sep=")) {
      separators_ =
          std::string(line.substr(text::lower(line).find("sep=") + 4, 1)) + usual_separators;
    } else if (!words.empty()) {
      if (caption_.empty()) caption_ = line;
      read_notes(line);
    }
  }

  // A # inside a word is a sharp.
  static std::string_view without_comment(std::string_view line) {
    for (std::size_t at = 0; at < line.size(); ++at) {
      if (line[at] == '#' && (at == 0 || text::is_blank(line[at - 1]))) return line.substr(0, at);
    }
    return line;
  }

  static detail::Row take_row(std::string_view& text, char separator) {
    detail::RowReader rows(text, separator);
    detail::Row row = rows.take_row();
    text = rows.rest();
    return row;
  }

  bool read_headings(std::string_view& text) {
    for (const char separator : separators_) {
      std::string_view after = text;
      const detail::Row cells = take_row(after, separator);
      std::vector<std::size_t> columns;
      for (const std::string_view heading : headings) {
        const auto cell = std::find_if(cells.begin(), cells.end(), [&](std::string_view name) {
          return text::starts_with(text::lower(name), heading);
        });
        if (cell != cells.end()) columns.push_back(cell - cells.begin());
      }
      if (columns.size() < headings.size() || is_prose(cells, separator)) continue;
      text = after;
      begin_table(std::move(columns), separator);
      return true;
    }
    return false;
  }

  // A comment or a title may well name all four headings.
  static bool is_prose(const detail::Row& cells, char separator) {
    const std::string first = text::lower(cells[0]);
    return (first.size() > 1 && first[0] == '#') || text::starts_with(first, "title ") ||
           (separator == ' ' && (first == "title" || first == "title:"));
  }

  void begin_table(std::vector<std::size_t> columns, char separator) {
    if (score_.title.empty() && !mistake_.empty()) score_.title = caption_;
    mistake_.clear();
    columns_ = std::move(columns);
    separator_ = separator;
    // A spreadsheet has made a row of the title, too.
    std::string_view title = score_.title;
    if (separator == ' ' || title.empty() ||
        (title.front() != separator && title.front() != '"' && title.back() != separator &&
         title.back() != '"'))
      return;
    detail::Row cells = take_row(title, separator);
    cells.erase(std::remove(cells.begin(), cells.end(), ""), cells.end());
    score_.title = text::join(cells, " ");
  }

  void read_row(detail::Row cells) {
    const auto is_rule = [](std::string_view cell) {
      return cell.find_first_not_of("-:,;`\"") == std::string_view::npos;
    };
    if (std::all_of(cells.begin(), cells.end(), is_rule)) return;
    for (std::size_t i = 0; i < headings.size(); ++i) {
      if (columns_[i] >= cells.size()) refuse("the row has no ", headings[i]);
      // What is left of a comma in a cell is a decimal comma.
      std::replace(cells[columns_[i]].begin(), cells[columns_[i]].end(), ',', '.');
    }
    // A pattern's number may stand in its first row alone.
    const std::string& number = cells[columns_[0]];
    const bool goes_on =
        !score_.patterns.empty() &&
        (number.empty() || text::to_number(number) == next_number_.value_or(0) - 1);
    if (!goes_on) begin_pattern(number);
    add(read_ticks(cells[columns_[1]]), read_ticks(cells[columns_[2]]), cells[columns_[3]]);
  }

  static int read_ticks(std::string_view word) {
    const double sixteenths = text::to_number(word).value_or(-1);
    if (sixteenths < 0 || sixteenths > max_pattern_sixteenths) {
      refuse(text::quote(word), " is not a number of sixteenths (0 to ", max_pattern_sixteenths,
             ")");
    }
    return static_cast<int>(std::lround(sixteenths * ticks_per_sixteenth));
  }

  void read_notes(std::string_view line) {
    if (line.find(':') != std::string_view::npos) {
      begin_pattern(text::trim(text::take_until(line, ":")));
      last_duration_ = 0;
    } else if (!next_number_ && score_.patterns.empty()) {
      score_.patterns.emplace_back();
    }
    for (std::string_view word : text::words(line, " \t|")) {
      const int onset = current().ticks;
      if (word.front() == '(' && word.back() == ')') {
        add(onset, 0, word.substr(1, word.size() - 2));
        continue;
      }
      const bool timed = word.find('/') != std::string_view::npos;
      const std::string_view pitch = text::take_until(word, "/");
      if (timed) last_duration_ = read_duration(word);
      add(onset, last_duration_, pitch);
      if (last_duration_ == 0) refuse(text::quote(pitch), " needs a note value, such as /8");
    }
  }

  void begin_pattern(std::string_view number) {
    const std::optional<double> given = text::to_number(number);
    if (!given || given != next_number_.value_or(*given))
      refuse("expected pattern ", next_number_.value_or(1), ", found ", text::quote(number));
    next_number_ = *given + 1;
    is_numbered_ = true;
    score_.patterns.emplace_back();
  }

  Pattern& current() {
    if (score_.patterns.empty()) {
      refuse("expected '1:' and the first pattern's notes, or a table's headings (",
             text::join(headings, ", "), ")");
    }
    return score_.patterns.back();
  }

  void add(int onset, int duration, std::string_view pitch_name) {
    Pattern& pattern = current();
    if (const auto pitch = read_pitch(pitch_name))
      pattern.notes.push_back({onset, duration, *pitch});
    pattern.ticks = std::max(pattern.ticks, onset + duration);
    if (pattern.ticks > max_pattern_sixteenths * ticks_per_sixteenth) {
      refuse("the pattern is too long (at most ", max_pattern_sixteenths, " sixteenths)");
    }
  }

  Score finish() {
    if (score_.patterns.empty()) refuse("the score has no patterns");
    int number = 0;
    for (Pattern& pattern : score_.patterns) {
      ++number;
      if (pattern.ticks == 0 || pattern.ticks % ticks_per_sixteenth != 0) {
        refuse("pattern ", number, " lasts ",
               static_cast<double>(pattern.ticks) / ticks_per_sixteenth,
               " sixteenths, but must fill a whole number of them");
      }
      std::stable_sort(pattern.notes.begin(), pattern.notes.end(),
                       [](const Note& a, const Note& b) { return a.onset < b.onset; });
      if (!pattern.notes.empty() && pattern.notes.back().onset == pattern.ticks) {
        refuse("pattern ", number, " ends with a grace note, which needs a note to lead to");
      }
    }
    return std::move(score_);
  }

  Score score_;
  std::vector<std::size_t> columns_;  // where each of the headings is; empty outside a table
  std::string separators_ = usual_separators;
  char separator_ = ' ';
  std::optional<double> next_number_;
  bool is_numbered_ = false;
  std::string caption_;  // the first line that says anything
  std::string mistake_;  // the first, which is none if a table follows
  int last_duration_ = 0;
};

}  // namespace orrery::score
