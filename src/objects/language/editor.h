// Where a box's program comes from: its window, a file, a message or the saved patch.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "objects/language/controls.h"
#include "objects/language/manuscript.h"
#include "objects/language/window.h"
#include "pd/file_watch.h"
#include "pd/patch.h"

namespace orrery::pd {

class Editor {
 public:
  // What the editor of a deleted box leaves to the box that replaces it, as when a box is retyped.
  struct Legacy {
    Manuscript manuscript;
    std::string played;
    std::string text_in_patch;
    bool was_open;
  };

  FileWatch watch;
  Window window;

  explicit Editor(Deck& deck)
      : watch(deck.host, [this](const std::string& path) { load_file(path); }),
        window(
            deck, [this] { return page(); },
            [this](std::string_view verb, std::string text) { obey(verb, std::move(text)); }),
        deck_(deck),
        host_(deck.host) {
    deck.is_being_edited = [this] { return window.is_open(); };
    deck.after_fault = [this](int line, const std::string& cause) {
      if (deck_.programs.playing().source == manuscript_.text()) point_out(line, 1, 0, cause);
    };
  }

  // The file is watched even if it has a mistake, so that saving the correction loads it.
  void read(t_symbol* name) {
    const std::string path = find_file(host_, name);
    watch.follow(path);
    load_file(path);
  }

  // The error is caught, so that the box is still created if its file has a mistake.
  void read_file_named_in_box(t_symbol* name) {
    host_.guard("read", [&] { read(name); });
    file_in_box_ = manuscript_.file();
  }

  void load_message_text(const std::string& source) {
    edit([&] { manuscript_.offer(source); });
    play(source);
  }

  bool has_typing() const { return manuscript_.is_typed(); }

  std::string document() const {
    editor::detail::KeptText kept{newest_source()};
    if (has_typing()) kept.typed = manuscript_.text();
    if (manuscript_.file() == file_in_box_ && !file_in_box_.empty())
      kept.file_fingerprint = manuscript_.file_fingerprint();
    // While the -file is missing, its old fingerprint is saved again. The patch then still knows
    // that its text came from that file.
    if (manuscript_.file().empty() && editor::detail::fingerprint(kept.played) == missing_file_)
      kept.file_fingerprint = missing_file_;
    return kept.document();
  }

  // Restores what the patch saved. If the box names a file, that file has already been read.
  void restore(std::string_view document) {
    const auto kept = editor::detail::KeptText::from(document);
    const bool has_file = !manuscript_.file().empty();
    const bool was_files = has_file && !kept.file_fingerprint.empty();
    const bool file_has_changed =
        has_file && kept.file_fingerprint != manuscript_.file_fingerprint();
    if (!has_file) missing_file_ = kept.file_fingerprint;
    edit([&] {
      if (kept.typed) {
        const std::string file_text = manuscript_.text();
        manuscript_.type(*kept.typed);
        if (file_has_changed && has_typing())
          manuscript_.differ_from_file(file_text, kept.file_fingerprint);
      } else if (!was_files && !kept.played.empty()) {
        has_file ? manuscript_.stand_in_for_file(kept.played) : manuscript_.offer(kept.played);
      }
    });
    // If the file has changed since the patch was saved, the file's program stays playing. The
    // saved program plays instead if the file has a mistake, or if the typist's own version was
    // playing.
    const bool typing_played =
        kept.typed && editor::detail::fingerprint(kept.played) != kept.file_fingerprint;
    if (was_files && file_has_changed && deck_.has_program() && !typing_played) return;
    if (was_files && file_has_changed && typing_played && has_typing()) {
      host_.warn("-file", base_name(manuscript_.file()), " has changed, but the text that was ",
                 "typed in this box plays: click the box to choose");
    }
    if (!kept.played.empty()) play(kept.played);
  }

  std::optional<Legacy> legacy() const {
    if (manuscript_.text().empty() && !window.is_open()) return std::nullopt;
    return Legacy{manuscript_, newest_source(), text_in_patch_, window.is_open()};
  }

  void inherit(const Legacy& legacy, Succession how) {
    if (legacy.was_open) window.open();
    const bool has_text = !manuscript_.text().empty();
    if (how == Succession::reloaded || (!legacy.manuscript.is_typed() && has_text)) return;
    const Manuscript own = manuscript_;
    edit([&] { manuscript_ = legacy.manuscript; });
    if (!file_in_box_.empty() && file_in_box_ != manuscript_.file())
      manuscript_.offer_file(file_in_box_, read_text(file_in_box_, Manuscript::max_file_bytes));
    if (!manuscript_.file().empty()) watch.follow(manuscript_.file());
    text_in_patch_ = how == Succession::retyped ? legacy.text_in_patch : own.text();
    if (text_in_patch_ != legacy.text_in_patch && own.text() != manuscript_.text() &&
        manuscript_.file().empty())
      manuscript_.differ_from_patch(own.text());
    if (!legacy.played.empty() && legacy.played != newest_source()) play(legacy.played);
  }

 private:
  const std::string& newest_source() const { return deck_.programs.newest().source; }

  // Makes a change to the manuscript, and has the window show it.
  template <class Change>
  void edit(Change&& change) {
    const std::string before = manuscript_.text();
    change();
    if (manuscript_.text() == before) return;
    window.replace_text();
    mistake_.clear();
  }

  // Returns true for a program that comes with the library. Such a file is only a starting point:
  // an edit of it is saved in the patch, and not in the file.
  bool is_shipped(const std::string& path) const {
    const auto within = path_within(library_folder(host_) + "/examples", path);
    return within && fsmd::detail::is_among(within->substr(0, within->find('/')),
                                            {"programs", "pieces", "parts"});
  }

  void load_file(const std::string& path) {
    parse_file(path, Manuscript::max_file_bytes, [&](const std::string& source) {
      edit([&] {
        is_shipped(path) ? manuscript_.offer(source) : manuscript_.offer_file(path, source);
      });
      play(source);
    });
  }

  void play(std::string_view source) {
    const bool is_shown = source == manuscript_.text();
    try {
      deck_.load(source);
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

  // Carries out a request from the window.
  void obey(std::string_view verb, std::string text) {
    if (verb == "typed") {
      note_typing([&] { manuscript_.type(std::move(text)); });
      mistake_.clear();
    } else if (verb == "take") {
      note_typing([&] { edit([&] { manuscript_.take_other(); }); });
    } else if (verb == "welcome") {
      edit([&] { manuscript_.offer(assistant::first_text(deck_)); });
    } else if (verb == "play") {
      play_typing();
    } else if (verb == "stop") {
      deck_.transport->pause();
    } else if (verb == "mute" || verb == "solo" || verb == "unmute") {
      controls::mark_voice(deck_, verb, text, manuscript_.text());
    } else if (verb == "save") {
      save();
    } else if (verb == "set" || verb == "drag") {
      if (controls::move_parameter(deck_, verb, text) && host_.keeps())
        note_typing([&] { host_.note_change(); });
    } else if (verb == "trouble") {
      host_.report("history", text.c_str());
    }
  }

  template <class Change>
  void note_typing(Change&& change) {
    if (!host_.has_unsaved_change()) text_in_patch_ = manuscript_.text();
    change();
    if (has_typing()) host_.note_change();
  }

  bool is_welcome() const {
    return !deck_.has_program() && !has_typing() &&
           manuscript_.text() == assistant::first_text(deck_);
  }

  // A mistake is shown in the window, and so is not sent to the console.
  void play_typing() {
    // An empty box opens on a welcome text. Once that text has been played, it counts as the user's
    // own typing.
    if (is_welcome()) {
      manuscript_ = {};
      manuscript_.type(assistant::first_text(deck_));
    }
    try {
      play(std::string(manuscript_.text()));
    } catch (const Error&) {
      return;
    }
    if (has_typing()) note_typing([] {});
    deck_.transport->start();
  }

  void save() {
    if (!manuscript_.may_save(patch_name(host_.canvas))) return;
    if (!manuscript_.file().empty()) {
      // The saved patch may hold this typing too, and on opening would put it in place of a later
      // version of the file. So the patch is marked as needing to be saved again.
      if (has_typing()) host_.note_change();
      return manuscript_.write_file(host_);
    }
    manuscript_.note_patch_saved();
    save_patch(host_.canvas);  // last, as the box may be gone afterwards
  }

  std::string status() const {
    const Programs& programs = deck_.programs;
    if (is_welcome()) return "empty\ttype a program";
    if (manuscript_.text() != newest_source()) {
      return deck_.has_program() ? "edited\tedited: the last program plays on"
                                 : "edited\tnot played yet";
    }
    if (programs.held() != nullptr && !programs.is_held_ready())
      return "waiting\treading the recordings";
    if (programs.held() != nullptr)
      return sentence("waiting\twaiting for sync: ", programs.ticks_until_swap(), " ticks to go");
    if (!deck_.has_program()) return "empty\ttype a program";
    if (deck_.programs.dialect() == fsmd::Dialect::fsmd && deck_.machine().is_halted())
      return "halted\thalted";
    if (!deck_.world.log.is_ticking(logical_ms()))
      return sentence("halted\t", deck_.transport->missing_clock());
    if (pd_getdspstate() == 0) return "edited\tticking, but DSP is off";
    return deck_.machine().is_halted() ? "halted\thalted" : "playing\tplaying";
  }

  // Returns the window's title. It has the file's name if there is a file. Otherwise it has the
  // box's patch and the program's first line.
  std::string title() const {
    const std::string start = std::string(host_.class_name) + "  ";
    if (!manuscript_.file().empty())
      return start + base_name(manuscript_.file()) + (has_typing() ? " *" : "");
    constexpr std::size_t most_bytes = 40;
    std::string_view opening = text::trim(newest_source());
    opening = text::trim(text::head(text::take_until(opening, "\n"), most_bytes));
    return start + patch_and_subpatches(host_.canvas) + (opening.empty() ? "" : ":  ") +
           std::string(opening);
  }

  Window::Page page() const {
    const Manuscript::Notice notice = manuscript_.notice();
    return {manuscript_.text(),
            title(),
            patch_name(host_.canvas),
            status(),
            notice.words.empty() ? "" : (notice.offers_text ? "1\t" : "0\t") + notice.words,
            mistake_};
  }

  Deck& deck_;
  Host host_;
  Manuscript manuscript_;
  std::string file_in_box_;    // the full path of the file that -file names
  std::string text_in_patch_;  // the text in the saved patch, while there is an unsaved change
  // The saved fingerprint of the -file's text, while that file cannot be found.
  std::string missing_file_;
  std::string mistake_;
};

}  // namespace orrery::pd
