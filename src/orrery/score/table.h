// The rows of a table as spreadsheets save it (RFC 4180), with any separator.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "orrery/text/words.h"

namespace orrery::score::detail {

using Row = std::vector<std::string>;

// Takes the rows of a text, one at a time. A space as the separator means any run of blanks.
class RowReader {
 public:
  RowReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  std::string_view rest() const { return rest_; }

  Row take_row() {
    Row cells;
    for (bool after_blank = true; !rest_.empty() && rest_[0] != '\n'; after_blank = false) {
      after_blank = skip_padding() || after_blank || text::is_blank(separator_);
      if (rest_.empty() || rest_[0] == '\n' || (after_blank && is_comment(rest_))) break;
      const std::optional<std::string> quoted = take_quoted();
      cells.emplace_back(text::trim(quoted ? *quoted : take_plain()));
      if (!rest_.empty() && rest_[0] == separator_) rest_.remove_prefix(1);
    }
    text::take_until(rest_, "\n");
    return cells;
  }

 private:
  // Only a lone # starts a comment, because #N/A is a spreadsheet's error and F#4 is a note.
  static bool is_comment(std::string_view text) {
    return text::starts_with(text, "#") && (text.size() == 1 || text::is_blank(text[1]));
  }

  bool is_padding(char c) const {
    return text::is_blank(c) && c != '\n' && (c != separator_ || c == ' ');
  }
  bool ends_cell(char c) const {
    return c == '\n' || c == separator_ || (separator_ == ' ' && text::is_blank(c));
  }

  bool skip_padding() {
    const std::size_t before = rest_.size();
    while (!rest_.empty() && is_padding(rest_[0])) rest_.remove_prefix(1);
    return rest_.size() < before;
  }

  std::string take_plain() {
    std::size_t end = 0;
    while (end < rest_.size() && !ends_cell(rest_[end]) &&
           !(end > 0 && text::is_blank(rest_[end - 1]) && is_comment(rest_.substr(end))))
      ++end;
    std::string cell(rest_.substr(0, end));
    rest_.remove_prefix(end);
    return cell;
  }

  // Takes a quoted cell. Returns nothing if the quotes do not enclose a whole cell, as with a ditto
  // mark. Also accepts ="01", which is how Excel keeps a number as text.
  std::optional<std::string> take_quoted() {
    std::size_t at = text::starts_with(rest_, "=\"") ? 1 : 0;
    if (rest_[at] != '"' || rest_.substr(at + 1, 1).find_first_of("\t\n") == 0) return std::nullopt;
    std::string cell;
    for (++at; at < rest_.size(); cell += rest_[at++]) {
      if (rest_[at] != '"' || text::starts_with(rest_.substr(++at), "\"")) continue;
      RowReader after(rest_.substr(at), separator_);
      if (separator_ != ' ') after.skip_padding();
      if (!after.rest_.empty() && !ends_cell(after.rest_[0]) && !is_comment(after.rest_)) break;
      rest_ = after.rest_;
      return cell;
    }
    return std::nullopt;
  }

  std::string_view rest_;
  char separator_;
};

}  // namespace orrery::score::detail
