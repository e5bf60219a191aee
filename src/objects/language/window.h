// Keeps the editor's window up to date. While the window is open, a clock sends it whatever has
// changed.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "objects/language/assistant.h"
#include "objects/language/monitor.h"
#include "pd/gui_link.h"

namespace orrery::pd {

class Window {
 public:
  // What the window shows apart from the running machine.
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
    if (page_().draft.empty() && !deck_.has_program() && !std::exchange(has_welcomed_, true))
      listener_("welcome", "");
    link_->send("open", sentence(deck_.host.class_name, '\t',
                                 assistant::standard_sound_names(deck_), '\n') +
                            frames::words(deck_.programs.dialect()));
    deck_.world.log.open();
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

  // Handles a message from the window. The window gives each change to the text a revision number.
  // Our messages to it carry the latest revision that we have seen, so that it can drop a text or
  // colours that are out of date.
  void hear(std::string_view verb, std::string text) {
    std::string_view rest = text;
    if (verb == "opened" || verb == "closed") {
      is_open_ = verb == "opened";
      is_open_ ? deck_.world.log.open() : deck_.world.log.close();
      // Closing the window ends a pause. Otherwise the box would stay silent for a reason that the
      // user could no longer see.
      if (!is_open_) deck_.is_paused = false;
      clock_.set();
    } else if (verb == "view") {
      first_line_ = static_cast<int>(
          whole(text::to_number(text::take_until(rest, " ")).value_or(1)) % 10'000'000);
      last_line_ = static_cast<int>(whole(text::to_number(rest).value_or(1)) % 10'000'000);
      colours_are_stale_ = true;
    } else if (verb == "complete") {
      completion_wanted_ = std::move(text);
    } else if (verb == "sound") {
      link_->send("sound",
                  text + '\n' + editor::detail::standard_source(text, std::string(page_().draft)));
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
      monitor_.take_program();
      knobs_ = frames::knobs(playing);
      // The window keeps a history of the programs that were played, and adds its own text to that.
      // A program that came from elsewhere has to be sent to the window, to be added too.
      if (playing.source != page.draft) link_->send("played", playing.source);
    }
    if (std::exchange(text_is_stale_, false)) {
      const bool is_welcome = page.draft == assistant::first_text(deck_) && !deck_.has_program();
      link_->send(is_welcome ? "welcome" : "text", revision_ + '\n' + std::string(page.draft));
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
      link_->send("hints",
                  revision_ + '\n' + assistant::hints(page.draft, deck_, first_line_, last_line_));
    }
    if (const auto request = std::exchange(completion_wanted_, std::nullopt))
      link_->send("completions",
                  revision_ + '\n' + assistant::completions(page.draft, deck_, *request));
    show("title", page.title);
    show("status", page.status);
    show("notice", page.notice);
    show("mistake", page.mistake);
    add_performance();
    add_place();
    add_values();
  }

  void add_performance() {
    const std::string roll = monitor_.roll();  // first, as it may find a new lane
    show("lanes", monitor_.lanes());
    show("roll", roll);
    if (!map_is_stale_) show("words", revision_ + '\n' + monitor_.lit_words(map_));
    show("time", monitor_.time());
    show("meters", monitor_.meters());
  }

  void add_place() {
    fsmd::Machine& machine = deck_.machine();
    std::string states, lines, sent;
    const auto light = [&](int state, int line) {
      states += std::to_string(state) + ' ';
      if (!monitor_.has_pattern(line)) lines += std::to_string(map_.place_of(line)) + ' ';
    };
    machine.for_each_wait(light);
    if (const auto& all = machine.program().states;
        deck_.has_program() && deck_.state < static_cast<int>(all.size()))
      light(deck_.state, all[deck_.state].origin.line);
    show("place", states + '\t' + lines);
    machine.for_each_sent([&](int line) {
      const int place = monitor_.has_pattern(line) ? 0 : map_.place_of(line);
      if (place >= first_line_ && place <= last_line_ && sent.size() < 1000)
        sent += std::to_string(place) + ' ';
    });
    if (!sent.empty()) link_->send("flash", sent);
  }

  void add_values() {
    std::vector<std::string> rows = frames::values(deck_.machine(), deck_.world, knobs_);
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
  bool is_open_ = false, has_welcomed_ = false;
  Monitor monitor_{deck_};
  frames::Knobs knobs_;
  std::optional<std::string> completion_wanted_;

  std::string revision_ = "0";
  int first_line_ = 1, last_line_ = 60;  // the lines that are in view
  editor::LineMap map_;
  bool text_is_stale_ = true, map_is_stale_ = true, colours_are_stale_ = false;
  int mapped_version_ = -1, drawn_version_ = -1;
  std::map<std::string, std::string> shown_;  // the text that was last sent with each verb
  std::vector<std::string> values_;
};

}  // namespace orrery::pd
