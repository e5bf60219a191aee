// The text in an editor's window. Unsaved typing is replaced only when the user agrees.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace orrery::editor {

class Draft {
 public:
  const std::string& text() const { return text_; }
  // True if the text has typing that has not been saved to a file.
  bool is_typed() const { return text_ != untyped_; }
  // A rival is a text from a file or a message that was held back because of unsaved typing.
  bool has_rival() const { return rival_.has_value(); }

  void type(std::string text) {
    text.erase(std::remove(text.begin(), text.end(), '\0'), text.end());
    text_ = std::move(text);
    if (rival_ == text_) take_rival();
  }

  // Offers a text from a file or a message. Returns true if the draft now holds that text.
  bool offer(std::string_view outside) {
    if (outside == untyped_ && is_typed()) return false;
    rival_ = outside;
    if (!is_typed() || outside == text_) take_rival();
    return !rival_;
  }

  void take_rival() {
    if (rival_) text_ = untyped_ = *std::exchange(rival_, std::nullopt);
  }

  void mark_written() {
    untyped_ = text_;
    rival_.reset();
  }

 private:
  std::string text_;
  std::string untyped_;  // the text as it was last taken from outside, or written to a file
  std::optional<std::string> rival_;
};

}  // namespace orrery::editor
