// Where the program of [fsmd~] comes from: its window, a file or a message. Nothing typed is lost.
#pragma once

#include <optional>
#include <string>
#include <utility>

#include "objects/fsmd/window.h"
#include "orrery/editor/draft.h"
#include "pd/file_watch.h"
#include "pd/patch.h"

namespace orrery::pd {

struct FsmdEditor : FsmdPlayer {
  FileWatch watch;
  FsmdWindow window;

  FsmdEditor(const Host& box, int input_count, const std::vector<t_symbol*>& registers)
      : FsmdPlayer(box, input_count, registers),
        watch(box, [this](const std::string& path) { load_file(path); }),
        window(
            *this, [this] { return page(); },
            [this](std::string_view verb, std::string text) { obey(verb, std::move(text)); }) {}

  // The file is watched even if it has a mistake, so that saving the correction loads it.
  void read(t_symbol* name) {
    const std::string path = find_file(host, name);
    watch.follow(path);
    load_file(path);
  }

  void load_message_text(const std::string& source) {
    if (offer(source)) file_.clear();
    play(source);
  }

  bool has_typing() const override { return draft_.is_typed(); }

  // A text that was typed follows the program that plays, after a mark and that program's length.
  std::string document() const {
    const std::string& source = programs.newest().source;
    return has_typing() ? sentence(typed_mark, source.size(), '\n') + source + draft_.text()
                        : source;
  }

  void save_typing(Contents& contents) const override { contents.document = document(); }

  void restore(std::string_view document) override {
    if (!document.empty() && document[0] == typed_mark) {
      document.remove_prefix(1);
      const auto length = static_cast<std::size_t>(std::max<std::int64_t>(
          whole(text::to_number(text::take_until(document, "\n")).value_or(0)), 0));
      draft_.type(std::string(document.substr(std::min(length, document.size()))));
      if (draft_.is_typed()) file_stamp_.clear();  // the file may have changed since this was typed
      document = document.substr(0, length);
      window.replace_text();
    } else if (!document.empty()) {
      offer(document);
    }
    if (!document.empty()) play(document);
  }

  void save_for_retyping(Contents& contents) const override {
    save_typing(contents);
    if (window.is_open()) contents.add("open");
  }

 private:
  static constexpr char typed_mark = '\x01';

  bool offer(std::string_view source) {
    const bool differs = source != draft_.text();
    const bool taken = draft_.offer(source);
    if (taken && differs) {
      window.replace_text();
      mistake_.clear();
    }
    return taken;
  }

  void load_file(const std::string& path) {
    parse_file(path, 2 * fsmd::max_source_bytes, [&](const std::string& source) {
      offer(source);
      file_stamp_ = draft_.has_rival() ? "" : file_stamp(path);
      file_ = path;
      play(source);
    });
  }

  void play(std::string_view source) {
    const bool is_shown = source == draft_.text();
    try {
      load(source);
      if (is_shown) mistake_.clear();
    } catch (const fsmd::Mistake& mistake) {
      if (is_shown) point_out(mistake.line, mistake.column, mistake.length, mistake.cause());
      throw;
    } catch (const Error& error) {
      if (is_shown) point_out(1, 1, 0, error.what());
      throw;
    }
  }

  void point_out(int line, int column, int length, const std::string& cause) {
    mistake_ = sentence(line, '\t', column - 1, '\t', length, '\t', cause);
  }

  void on_fault(const fsmd::Fault& fault) override {
    if (programs.playing().source == draft_.text()) point_out(fault.line, 1, 0, fault.cause());
  }

  void obey(std::string_view verb, std::string text) {
    std::string_view rest = text;
    if (verb == "typed") {
      draft_.type(std::move(text));
      mistake_.clear();
      warning_.clear();
      if (draft_.is_typed()) mark_patch_changed(host);
    } else if (verb == "play") {
      // A mistake is shown in the window, and so is not sent to the console.
      try {
        play(std::string(draft_.text()));
      } catch (const Error&) {  // NOLINT(bugprone-empty-catch)
      }
    } else if (verb == "save") {
      file_.empty() ? save_patch(host) : write_file();
    } else if (verb == "take") {
      if (!file_.empty() && file_stamp(file_) != file_stamp_)
        draft_.offer(read_text(file_, 2 * fsmd::max_source_bytes));
      draft_.take_rival();
      file_stamp_ = file_stamp(file_);
      warning_.clear();
      mistake_.clear();
      window.replace_text();
    } else if (verb == "set") {
      const auto variable = machine().program().find_variable(text::take_until(rest, " "));
      if (const auto value = text::to_number(text::trim(rest)); variable && value)
        machine().set(*variable, *value);
    }
  }

  // A file that has changed outside is overwritten only at the second asking.
  void write_file() {
    const std::string stamp = file_stamp(file_);
    if (!stamp.empty() && stamp != file_stamp_ && std::exchange(warned_of_stamp_, stamp) != stamp) {
      warning_ = "1\t" + base_name(file_) + " has another text now. Save again to overwrite it.";
      return;
    }
    try {
      write_text(host, gensym(file_.c_str()), draft_.text());
    } catch (const Error& error) {
      warning_ = sentence("0\t", error.what());
      throw;
    }
    draft_.mark_written();
    file_stamp_ = file_stamp(file_);
    warning_.clear();
  }

  std::string status() const {
    if (draft_.text() != programs.newest().source)
      return has_program() ? "edited\tedited: the last program plays on" : "edited\tnot played yet";
    if (programs.held() != nullptr)
      return sentence("waiting\twaiting for sync: ", programs.ticks_until_swap(), " ticks to go");
    if (!has_program()) return "empty\ttype a program";
    return machine().is_halted() ? "halted\thalted" : "playing\tplaying";
  }

  // A notice starts with whether there is another text to take.
  FsmdWindow::Page page() const {
    const std::string name =
        file_.empty() ? "" : "  " + base_name(file_) + (draft_.is_typed() ? " *" : "");
    return {draft_.text(), "fsmd~" + name, status(),
            !warning_.empty() ? warning_
            : draft_.has_rival()
                ? "1\tAnother text has come from outside. What you typed is still here."
                : "",
            mistake_};
  }

  editor::Draft draft_;
  std::string mistake_, warning_;
  std::string file_;  // that the draft belongs to
  std::string file_stamp_, warned_of_stamp_;
};

}  // namespace orrery::pd
