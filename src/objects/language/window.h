// Keeps the editor's window up to date: from a clock, with what has changed, and only while open.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "objects/language/frames.h"
#include "pd/gui_link.h"

namespace orrery::pd {

class Window {
 public:
  // What is shown besides the machine.
  struct Page {
    std::string_view draft;
    std::string title, patch, status, notice, mistake;
  };

  Window(Deck& deck, std::function<Page()> page, GuiLink::Listener listener)
      : deck_(deck),
        page_(std::move(page)),
        listener_(std::move(listener)),
        clock_(deck.host, "editor", [this] { update(); }) {}

  bool is_open() const { return is_open_; }

  void open() {
    if (!has_gui())
      refuse("there is no GUI: keep the program in a file, and use 'read' and 'watch 1'");
    if (!link_)
      link_.emplace(deck_.host, "editor", [this](std::string_view verb, std::string text) {
        hear(verb, std::move(text));
      });
    link_->send("open", frames::words(deck_.programs.dialect()));
    link_->hurry();
    is_open_ = true;
    clock_.set();
  }

  // The window is only hidden, so it keeps its text and the steps that can be undone.
  void close() {
    if (is_open_) link_->send("close");
  }

  // Call when the text has changed other than by typing.
  void replace_text() { text_is_stale_ = map_is_stale_ = true; }

 private:
  static constexpr double frame_ms = 34;

  // The window numbers the typist's changes. What is sent to it carries the latest number that we
  // have seen, so it can drop a text or colours that are out of date.
  void hear(std::string_view verb, std::string text) {
    std::string_view rest = text;
    if (verb == "opened" || verb == "closed") {
      is_open_ = verb == "opened";
      clock_.set();
    } else if (verb == "view") {
      first_line_ = static_cast<int>(
          whole(text::to_number(text::take_until(rest, " ")).value_or(1)) % 10'000'000);
      last_line_ = static_cast<int>(whole(text::to_number(rest).value_or(1)) % 10'000'000);
      colours_are_stale_ = true;
    } else if (verb == "typed") {
      revision_ = text::take_until(rest, "\n");
      map_is_stale_ = true;
      text_is_stale_ = false;
      listener_(verb, std::string(rest));
    } else {
      if (verb == "play") shown_.erase("mistake");
      listener_(verb, std::move(text));  // last, as saving can delete the box
    }
  }

  void show(const char* verb, const std::string& text) {
    const auto [last, is_first] = shown_.try_emplace(verb, text);
    if (is_first || std::exchange(last->second, text) != text) link_->send(verb, text);
  }

  void update() {
    if (!is_open_ && link_->is_idle()) return;
    clock_.set(frame_ms);
    if (is_open_ && (link_->is_idle() || shown_.empty())) add_frame();
    link_->pump();
  }

  // A frame is one update of the window. Each of the slower jobs gets a frame to itself.
  void add_frame() {
    const Page page = page_();
    const LoadedProgram& playing = deck_.programs.playing();
    show("patch", page.patch);
    if (std::exchange(mapped_version_, deck_.programs.version()) != deck_.programs.version()) {
      map_is_stale_ = true;
      // The window puts its own text into the history. It knows nothing of any other.
      if (playing.source != page.draft) link_->send("played", playing.source);
    }
    if (std::exchange(text_is_stale_, false)) {
      link_->send("text", revision_ + '\n' + std::string(page.draft));
      shown_.erase("mistake");
    } else if (std::exchange(map_is_stale_, false)) {
      map_ = {playing.source, page.draft};
      colours_are_stale_ = true;
    } else if (std::exchange(drawn_version_, deck_.programs.version()) !=
               deck_.programs.version()) {
      show("diagram", deck_.has_program() ? frames::diagram(playing.machine->program()) : "");
    }
    if (!map_is_stale_ && std::exchange(colours_are_stale_, false)) {
      link_->send("colours",
                  revision_ + '\n' +
                      frames::colours(page.draft, deck_.programs.dialect(), map_, first_line_,
                                      std::min(last_line_, first_line_ + 200)));
    }
    show("title", page.title);
    show("status", page.status);
    show("notice", page.notice);
    show("mistake", page.mistake);
    add_place();
    add_values();
  }

  void add_place() {
    fsmd::Machine& machine = deck_.machine();
    std::string states, lines, sent;
    const auto light = [&](int state, int line) {
      states += std::to_string(state) + ' ';
      lines += std::to_string(map_.place_of(line)) + ' ';
    };
    machine.for_each_wait(light);
    if (const auto& all = machine.program().states;
        deck_.has_program() && deck_.state < static_cast<int>(all.size()))
      light(deck_.state, all[deck_.state].origin.line);
    show("place", states + '\t' + lines);
    machine.for_each_sent([&](int line) {
      const int place = map_.place_of(line);
      if (place >= first_line_ && place <= last_line_ && sent.size() < 1000)
        sent += std::to_string(place) + ' ';
    });
    if (!sent.empty()) link_->send("flash", sent);
  }

  void add_values() {
    std::vector<std::string> rows = frames::values(deck_.machine(), deck_.world);
    if (rows == values_) return;
    std::string changed = std::to_string(rows.size()) + '\n';
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (i >= values_.size() || rows[i] != values_[i])
        changed += std::to_string(i) + '\t' + rows[i] + '\n';
    }
    link_->send("values", changed);
    values_ = std::move(rows);
  }

  Deck& deck_;
  std::function<Page()> page_;
  GuiLink::Listener listener_;
  Clock clock_;
  std::optional<GuiLink> link_;
  bool is_open_ = false;

  std::string revision_ = "0";
  int first_line_ = 1, last_line_ = 60;  // in view
  editor::LineMap map_;
  bool text_is_stale_ = true, map_is_stale_ = true, colours_are_stale_ = false;
  int mapped_version_ = -1, drawn_version_ = -1;
  std::map<std::string, std::string> shown_;  // by verb
  std::vector<std::string> values_;
};

}  // namespace orrery::pd
