// The text in an editor's window. What was typed into it is replaced only when the typist says so.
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
  // Whether it has typing that no file holds.
  bool is_typed() const { return text_ != untyped_; }
  // A text from outside that it has not taken, because of that.
  bool has_rival() const { return rival_.has_value(); }

  void type(std::string text) {
    text.erase(std::remove(text.begin(), text.end(), '\0'), text.end());
    text_ = std::move(text);
    if (rival_ == text_) take_rival();
  }

  // From a file or a message. Gives whether the text is now that.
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
  std::string untyped_;  // as it last came from outside, or went there
  std::optional<std::string> rival_;
};

}  // namespace orrery::editor
