// The text in the editor, and the file or patch that it is saved in. When two texts compete, the
// typist chooses: nothing here replaces typing, or overwrites a newer text, without asking.
#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "orrery/editor/draft.h"
#include "orrery/editor/kept_text.h"
#include "orrery/language/program/program.h"
#include "pd/files.h"

namespace orrery::pd {

class Manuscript {
 public:
  // A file may be in UTF-16, which takes two bytes for each ASCII character.
  static constexpr std::size_t max_file_bytes = 2 * fsmd::max_source_bytes;

  // A line of text for the window's notice bar. `offers_text` adds the button that shows the
  // competing text.
  struct Notice {
    std::string words;
    bool offers_text = false;
  };

  const std::string& text() const { return draft_.text(); }
  // True if the text has typing that is not saved in any file.
  bool is_typed() const { return draft_.is_typed(); }
  // The full path of the file that the text is saved in. It is empty if the text is saved in the
  // patch.
  const std::string& file() const { return file_; }
  const std::string& file_fingerprint() const { return file_fingerprint_; }

  void type(std::string text) {
    draft_.type(std::move(text));
    warning_ = {};
    // Undo has brought back the text of another file, which must not overwrite this one unasked.
    if (!file_.empty() && is_typed() && editor::detail::fingerprint(draft_.text()) == earlier_file_)
      file_stamp_.clear();
    // Typing the competing text ends the competition, unless its file has changed again since.
    if (other_ != Other::none && draft_.text() == other_text_ &&
        (other_ != Other::file || file_stamp(file_) == other_stamp_))
      take_other();
  }

  // Offers a text that comes from no file, such as a message's. If there is typing, the typing
  // stays, and the typist is given the choice.
  void offer(std::string_view text) {
    if (draft_.offer(text)) {
      file_.clear();
      other_ = Other::none;
    } else if (draft_.has_rival()) {
      compete(Other::message, text);
    }
  }

  void offer_file(const std::string& path, std::string_view text) {
    const bool is_the_same_file = std::exchange(file_, path) == path;
    if (!is_the_same_file) earlier_file_ = editor::detail::fingerprint(draft_.text());
    if (draft_.offer(text)) return agree_with_file();
    if (is_the_same_file && editor::detail::fingerprint(text) == file_fingerprint_) {
      file_stamp_ = file_stamp(file_);
    } else {
      compete(Other::file, text);
    }
  }

  // Notes that the file's text differs from the editor's. The file must then not be overwritten
  // without asking.
  void differ_from_file(std::string_view file_text, std::string fingerprint_when_agreed) {
    file_fingerprint_ = std::move(fingerprint_when_agreed);
    compete(Other::file, file_text);
  }

  // Shows `text` in place of the file's text, without counting it as typing. If the two differ, the
  // file's text competes with it.
  void stand_in_for_file(std::string_view text) {
    const std::string file_text = draft_.text();
    if (draft_.offer(text) && text != file_text) differ_from_file(file_text, "");
  }

  // Notes that another copy of the abstraction has been saved with `saved_text`.
  void differ_from_patch(std::string_view saved_text) { compete(Other::patch, saved_text); }

  // Replaces the typing with the text that the notice offers.
  void take_other() {
    if (other_ == Other::none && file_.empty()) return;
    const Other taken = other_ == Other::none ? Other::file : other_;
    const std::string text = taken == Other::file ? read_text(file_, max_file_bytes) : other_text_;
    draft_ = {};
    // A patch saves only typing and the program that plays, so this text has to count as typing.
    if (taken == Other::patch) {
      draft_.type(text);
    } else {
      draft_.offer(text);
    }
    if (taken == Other::file) return agree_with_file();
    if (taken == Other::message) file_.clear();
    other_ = Other::none;
    warning_ = {};
  }

  // Returns false, and shows a warning, the first time that saving would overwrite a different
  // text. A second attempt returns true.
  bool may_save(const std::string& patch_name) {
    const std::string stamp = file_.empty() ? other_text_ : file_stamp(file_);
    const bool overwrites =
        file_.empty() ? other_ == Other::patch : !stamp.empty() && stamp != file_stamp_;
    if (!overwrites || std::exchange(warned_of_, stamp) == stamp) return true;
    warning_ = {(file_.empty() ? patch_name : base_name(file_)) +
                    " has another text now. Save again to overwrite it.",
                true};
    return false;
  }

  void write_file(const Host& host) {
    try {
      write_text(host, gensym(file_.c_str()), draft_.text());
    } catch (const Error& error) {
      warning_ = {error.what()};
      throw;
    }
    draft_.mark_written();
    agree_with_file();
  }

  void note_patch_saved() {
    if (other_ == Other::patch) other_ = Other::none;
    warning_ = {};
  }

  Notice notice() const {
    if (!warning_.words.empty()) return warning_;
    switch (other_) {
      case Other::none: return {};
      case Other::patch: return {"Another copy of this patch was saved with another text.", true};
      case Other::file:
        if (!is_typed()) return {base_name(file_) + " has another text than this.", true};
        break;
      case Other::message: break;
    }
    return {"Another text has come from outside. What you typed is still here.", true};
  }

 private:
  // The source of a text that competes with the editor's.
  enum class Other { none, message, file, patch };

  void compete(Other source, std::string_view text) {
    other_ = source;
    other_text_ = text;
    if (source != Other::file) return;
    file_stamp_.clear();
    other_stamp_ = file_stamp(file_);
  }

  void agree_with_file() {
    file_stamp_ = file_stamp(file_);
    file_fingerprint_ = editor::detail::fingerprint(draft_.text());
    other_ = Other::none;
    warning_ = {};
  }

  editor::Draft draft_;
  std::string file_;
  // The file's stamp and fingerprint, from when the file last matched the editor's text. A stamp
  // changes whenever the file is saved. A fingerprint is a hash of the text.
  std::string file_stamp_, file_fingerprint_;
  std::string earlier_file_;  // the fingerprint of the text that was shown before this file's
  Other other_ = Other::none;
  std::string other_text_;
  std::string other_stamp_;  // the file's stamp, from when its text began to compete
  Notice warning_;
  std::string warned_of_;  // the file's stamp, or the patch's text, that the last warning was about
};

}  // namespace orrery::pd
