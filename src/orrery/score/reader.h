// Reads a score in either form, typed notes or a table of numbers: see docs/scores.md.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "orrery/error.h"
#include "orrery/score/notation.h"
#include "orrery/score/score.h"
#include "orrery/text/words.h"

namespace orrery::score {

constexpr std::size_t max_file_bytes = 1 << 20;

class Reader {
 public:
  static Score read(std::string_view decoded) {
    Reader reader;
    for (int number = 1; !decoded.empty(); ++number) {
      try {
        reader.read_line(text::take_until(decoded, "\n"));
      } catch (const Error& error) {
        refuse("line ", number, ": ", error.what());
      }
    }
    return reader.finish();
  }

 private:
  using Words = std::vector<std::string_view>;
  static constexpr std::array<std::string_view, 4> headings{"pattern", "onset", "duration",
                                                            "pitch"};

  // A # inside a word is a sharp, and in a table #N/A is a spreadsheet's error.
  std::string_view without_comment(std::string_view line) const {
    for (std::size_t at = 0; at < line.size(); ++at) {
      const bool begins_word = at == 0 || text::is_blank(line[at - 1]);
      const bool ends_word = at + 1 == line.size() || text::is_blank(line[at + 1]);
      if (line[at] == '#' && begins_word && (ends_word || columns_.empty()))
        line = line.substr(0, at);
    }
    return line;
  }

  static Words split_cells(std::string_view line, std::string_view separator) {
    if (separator == " ") return text::words(line);
    Words cells;
    while (!line.empty()) {
      std::string_view cell = text::trim(text::take_until(line, separator));
      if (cell.size() > 1 && cell[0] == '"') cell = text::trim(cell.substr(1, cell.size() - 2));
      cells.push_back(cell);
    }
    return cells;
  }

  void read_line(std::string_view line) {
    line = without_comment(line);
    const Words words = text::words(line, " \t,;\"");
    if (words.empty()) return;
    const std::string first = text::lower(words[0]);
    if (first == "title" || first == "title:") {
      line = text::trim(line);
      text::take_until(line, text::blanks);
      score_.title = text::trim(line);
    } else if (!read_headings(line)) {
      columns_.empty() ? read_notes(line) : read_row(line);
    }
  }

  bool read_headings(std::string_view line) {
    const std::size_t mark = text::trim(line).find_first_of("\t;,");
    const std::string separator(1, mark == std::string_view::npos ? ' ' : text::trim(line)[mark]);
    const Words cells = split_cells(line, separator);
    std::vector<std::size_t> columns;
    for (const std::string_view heading : headings) {
      const auto cell = std::find_if(cells.begin(), cells.end(), [&](std::string_view name) {
        return text::starts_with(text::lower(name), heading);
      });
      if (cell == cells.end()) return false;
      columns.push_back(cell - cells.begin());
    }
    columns_ = columns;
    separator_ = separator;
    return true;
  }

  void read_row(std::string_view line) {
    // Where something else divides the cells, a comma is a decimal comma.
    std::string row(line);
    if (separator_ != ",") std::replace(row.begin(), row.end(), ',', '.');
    const Words cells = split_cells(row, separator_);
    for (std::size_t i = 0; i < headings.size(); ++i) {
      if (columns_[i] >= cells.size()) refuse("the row has no ", headings[i]);
    }
    if (text::to_number(cells[columns_[0]]) != static_cast<double>(score_.patterns.size())) {
      begin_pattern(cells[columns_[0]]);
    }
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
    const std::size_t expected = score_.patterns.size() + 1;
    if (text::to_number(number) != static_cast<double>(expected)) {
      refuse("expected pattern ", expected, ", found ", text::quote(number));
    }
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
  std::string separator_;
  int last_duration_ = 0;
};

}  // namespace orrery::score
