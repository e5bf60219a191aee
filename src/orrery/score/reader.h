// Reads a score in either form, typed notes or a table of numbers: see docs/scores.md.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "orrery/error.h"
#include "orrery/score/notation.h"
#include "orrery/score/note_table.h"
#include "orrery/score/score.h"
#include "orrery/score/score_builder.h"
#include "orrery/text/words.h"

namespace orrery::score {

constexpr std::size_t max_file_bytes = 1 << 20;

class Reader {
 public:
  static Score read(std::string_view decoded) { return Reader(1).read_all(decoded); }

  // Reads one file of a score that has several. The file's first pattern may have any number, or
  // none.
  static Score read_part(std::string_view decoded) { return Reader({}).read_all(decoded); }

 private:
  static constexpr const char* usual_separators = "\t;,| ";

  explicit Reader(std::optional<double> first_number) : builder_(first_number) {}

  Score read_all(std::string_view text) {
    constexpr int max_lines_above = 100;
    for (int lines_above = 0; !text.empty();) {
      const char* start = text.data();
      try {
        read_next(text);
      } catch (const Error& error) {
        // Until a pattern has begun, the bad line may be harmless text above a table's headings.
        if (mistake_.empty()) mistake_ = sentence("line ", builder_.line, ": ", error.what());
        if (table_ || builder_.has_numbers() || ++lines_above > max_lines_above) refuse(mistake_);
        builder_.clear();
      }
      builder_.line += std::count(start, text.data(), '\n');
    }
    if (!mistake_.empty()) refuse(mistake_);
    return {title_, builder_.finish()};
  }

  // Reads one line, or one row of a table. A row may span several lines.
  void read_next(std::string_view& text) {
    if (const auto table = detail::NoteTable::take_headings(text, separators_))
      return begin_table(*table);
    std::string_view after = text;
    const std::string_view line = text::trim(without_comment(text::take_until(after, "\n")));
    const std::vector<std::string_view> words = text::words(line, " \t,;\"");
    const std::string first = words.empty() ? "" : text::lower(words[0]);
    const bool is_title = first == "title" || first == "title:";
    if (table_ && !is_title) return table_->read_row(text, builder_);
    text = after;
    if (is_title) {
      const std::size_t end = words[0].data() - line.data() + words[0].size();
      title_ = line.substr(std::min(line.find_first_not_of(" \t,;", end), line.size()));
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

  void begin_table(const detail::NoteTable& table) {
    title_ = table.plain_title(title_.empty() && !mistake_.empty() ? caption_ : title_);
    mistake_.clear();
    table_ = table;
  }

  void read_notes(std::string_view line) {
    if (line.find(':') != std::string_view::npos) {
      builder_.begin_pattern(text::trim(text::take_until(line, ":")));
      last_duration_ = 0;
    }
    for (std::string_view word : text::words(line, " \t|")) {
      const int onset = builder_.current().ticks;
      if (word.front() == '(' && word.back() == ')') {
        builder_.add(onset, 0, word.substr(1, word.size() - 2));
        continue;
      }
      const bool timed = word.find('/') != std::string_view::npos;
      const std::string_view pitch = text::take_until(word, "/");
      if (timed) last_duration_ = read_duration(word);
      builder_.add(onset, last_duration_, pitch);
      if (last_duration_ == 0) refuse(text::quote(pitch), " needs a note value, such as /8");
    }
  }

  detail::ScoreBuilder builder_;
  std::optional<detail::NoteTable> table_;  // once its headings have been read
  std::string separators_ = usual_separators;
  std::string title_;
  std::string caption_;  // the first line with other text, which may be a table's title
  std::string mistake_;  // the first error; forgotten if a table's headings follow
  int last_duration_ = 0;
};

}  // namespace orrery::score
