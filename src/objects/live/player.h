// The part of [live~] that keeps time: by its own clock, or by the steps of another.
#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "objects/language/handling.h"
#include "objects/live/leader.h"
#include "objects/live/note_message.h"
#include "objects/live/stage.h"
#include "orrery/language/live/performance.h"
#include "pd/last_cords.h"

namespace orrery::pd {

class LivePlayer final : private Transport {
 public:
  LivePlayer(Deck& deck, Speakers& speakers, int info_outlet)
      : deck_(deck),
        speakers_(speakers),
        stage_(deck, speakers),
        performance_(deck.machine(), stage_),
        cords_(deck.host, info_outlet),
        clock_(deck.host, "clock", [this] { wake(); }),
        news_(deck.host, StepNews::receive_name, [this](Cursor in) { hear_news(in); }),
        midi_(deck.host, [this](std::string_view name, const HandlerArguments& given) {
          hear_midi(name, given);
        }) {
    deck.after_swap = [this] {
      const LoadedProgram& playing = deck_.programs.playing();
      if (playing.handover) performance_.go_on_with(deck_.machine(), *playing.handover);
      clock_.set();
    };
    PlayedNews::reserve_name();
    deck.transport = this;
    deck.is_stopped = [this] { return !performance_.is_running(); };
  }
  LivePlayer(const LivePlayer&) = delete;
  LivePlayer& operator=(const LivePlayer&) = delete;

  ~LivePlayer() {
    cords_.with_cords([this] {
      performance_.release_notes();
      stage_.send_midi();
      deck_.outbox.send_all();
    });
  }

  void set_running(bool on) {
    deck_.is_paused = false;
    act([&] {
      if (on && !leads_) {
        leader_.forget();
        begin_tick(deck_.machine().now());
      }
      on ? speakers_.engine.wake() : pause_voices();
      leads_ = on;
    });
    if (on) deck_.can_tick();
  }

  void follow(std::int64_t step) {
    if (deck_.is_paused) return;
    act([&] {
      leads_ = false;
      const auto [ms, straight_ms] = leader_.step_at(time().ms(), {straight_ms_, straight_ms_});
      begin_tick(step);
      set_lengths(ms, straight_ms);
    });
    deck_.can_tick();
  }

  void reset() {
    act([&] {
      deck_.swap();
      performance_.reset();
      speakers_.engine.stop_recordings(time().ms(), quick_fade_ms);
      speakers_.engine.restore_settings();
    });
  }

  void stop() {
    act([&] {
      speakers_.engine.stop_recordings(time().ms(), quick_fade_ms);
      if (performance_.stop()) speakers_.engine.silence(time().ms());
    });
  }

  void mark_voice(const t_symbol* name, bool fsmd::detail::Voice::*mark, bool on) {
    deck_.voice_named(name->s_name).*mark = on;
    end_unheard_notes();
  }

  // A message that names neither a handler nor a sound is dropped, so any info outlet can be
  // patched in.
  void take(std::string_view selector, Cursor in) {
    if (const auto handler = fsmd::find_routine(deck_.machine().program().handlers, selector)) {
      const HandlerArguments given(in);
      return act([&] { performance_.handle(*handler, given.values.data(), given.count); });
    }
    const std::string tag(text::take_until(selector, ":"));
    if (tag != "ctlout" && stage_.role_of(tag) == fsmd::detail::Role::message) return;
    const auto variant =
        static_cast<int>(std::clamp(text::to_number(selector).value_or(0), 0.0, 1e6));
    const NoteMessage message(tag, in, *speakers_.engine.playing());
    act([&] { performance_.play_instrument(tag, message.event(variant)); });
  }

  // What the program's `now` is at this time, which lies near the present.
  double ticks_at(double ms) const { return performance_.ticks_at(ms); }

  // Call after a parameter has been set, as it may be the tempo.
  void look_again() { clock_.set(); }

 private:
  static constexpr double quick_fade_ms = 50, slow_fade_ms = 600;  // fade-out times for recordings

  void pause_voices() {
    performance_.pause();
    speakers_.engine.stop_recordings(time().ms(), slow_fade_ms);
  }

  void start() override {
    if (pd_getdspstate() == 0) {
      const t_atom on = atom(1);
      pd_typedmess(gensym("pd")->s_thing, gensym("dsp"), 1, const_cast<t_atom*>(&on));
    }
    deck_.is_paused = false;
    speakers_.engine.wake();
    if (!leader_.has_led()) set_running(true);
  }

  void pause() override {
    deck_.is_paused = leader_.has_led();
    leads_ = false;
    performance_.pause();
    stop();
  }

  void end_unheard_notes() override {
    act([&] {
      performance_.end_unheard_notes();
      const fsmd::detail::Scheduler& scheduler = deck_.machine().parts().scheduler;
      for (const fsmd::detail::Voice& voice : scheduler.voices) {
        if (!scheduler.is_heard(voice))
          speakers_.engine.stop_recordings(time().ms(), slow_fade_ms, voice.strand.routine().name);
      }
    });
  }

  const char* missing_clock() const override {
    return leader_.has_led() && !deck_.is_paused ? "stopped: start its conductor, or send the box 1"
                                                 : "stopped: press Ctrl+Enter";
  }

  Meters read_meters() override { return {speakers_.engine.take_peak(), speakers_.engine.load()}; }

  fsmd::detail::MusicalTime& time() { return performance_.time; }

  // Every change to the performance goes through here. Nothing is sent to the patch until the
  // change is complete, so the patch may safely answer an outlet with a message to the box.
  template <class Change>
  void act(const Change& change) {
    time().move_to(speakers_.now_ms());
    deck_.world.forget_arrays();
    deck_.world.ticking = true;
    change();
    read_tempo();
    performance_.is_running()
        ? deck_.world.log.move(ticks_at(time().ms()), logical_ms(),
                               time().ms_of_fraction(1) - time().ms_of_fraction(0))
        : deck_.world.log.stop();
    if (performance_.is_running()) announce_time();
    performance_.play();
    read_tempo();
    deck_.state = performance_.state();
    const double next =
        std::min(performance_.next_ms(), leads_ ? time().ms_of_fraction(1) : giving_up_at());
    next == HUGE_VAL ? clock_.cancel() : clock_.set(std::max(next - time().ms(), 0.0));
    cords_.remember();
    deck_.world.flush_printing();
    deck_.report_faults();
    stage_.send_midi();
    deck_.outbox.send_all();
  }

  void announce_time() {
    const std::int64_t step = time().step;
    const bool is_beat = std::exchange(is_new_tick_, false) && step % 4 == 0;
    PlayedNews::of_bar(this, whole(deck_.machine().program().bar())).announce();
    if (leads_) PlayedNews::of_clock(this, is_beat, step / 4, 15000 / straight_ms_, 4).announce();
  }

  // Returns the time at which the outside clock counts as stopped, if no step has come by then.
  // This is needed because only a conductor says when it stops.
  double giving_up_at() {
    return performance_.is_running() ? time().ms_of_fraction(2) + 500 : HUGE_VAL;
  }

  void wake() {
    act([&] {
      if (leads_ && time().fraction() >= 1 - fsmd::detail::same_moment)
        begin_tick(deck_.machine().now());
      if (!leads_ && time().ms() >= giving_up_at() - 1e-6) performance_.pause();
    });
  }

  void begin_tick(std::int64_t step) {
    // A looping clock may never reach a multiple of `sync`. So a waiting program also takes over
    // when the step jumps back.
    const bool goes_back = step < deck_.machine().now();
    performance_.begin_tick(step);
    is_new_tick_ = true;
    if (goes_back || deck_.programs.ticks_until_swap() == 0) deck_.swap();
  }

  void set_lengths(double ms, double straight_ms) {
    constexpr double shortest = 0.01;
    time().set_tick_ms(std::max(ms, shortest));
    straight_ms_ = straight_ms;
  }

  double setting(std::string_view name, double otherwise) const {
    const auto variable = deck_.machine().program().find_variable(name);
    return variable ? deck_.machine().value(*variable) : otherwise;
  }

  // While no clock runs, handlers keep the last tempo that was followed, or else the program's.
  void read_tempo() {
    const bool is_running = performance_.is_running();
    if (leads_ || !leader_.has_led()) {
      const double tempo = setting("tempo", 120),
                   swing = std::clamp(setting("swing", 0.5), 0.1, 0.9);
      straight_ms_ = 15000 / std::clamp(tempo, 1.0, 3000.0);
      set_lengths(straight_ms_ * 2 *
                      (!leads_                ? 0.5
                       : time().step % 2 == 0 ? swing
                                              : 1 - swing),
                  straight_ms_);
    } else if (!is_running) {
      set_lengths(straight_ms_, straight_ms_);
    }
    deck_.machine().set_tick_ms(straight_ms_);
  }

  void hear_news(Cursor in) {
    const StepNews* news = StepNews::from(in);
    if (news == nullptr || !leader_.hear(*news) || leads_) return;
    if (news->kind == StepNews::Kind::stopped) {
      deck_.is_paused = false;
      act([&] { pause_voices(); });
    }
    if (news->kind != StepNews::Kind::new_tempo || !leader_.is_told()) return;
    act([&] {
      const double left = 1 - time().fraction();
      if (left > fsmd::detail::same_moment) set_lengths(news->ms_left / left, news->straight_ms);
    });
  }

  void hear_midi(std::string_view name, const HandlerArguments& given) {
    constexpr int sustain_pedal = 64;
    const auto& values = given.values;
    act([&] {
      if (name == "notein") return performance_.hear_key(values[0], values[1], values[2]);
      if (name == "ctlin" && values[1] == sustain_pedal)
        performance_.hear_pedal(values[0] >= 64, values[2]);
      if (const auto handler = fsmd::find_routine(deck_.machine().program().handlers, name))
        performance_.handle(*handler, values.data(), given.count);
    });
  }

  Deck& deck_;
  Speakers& speakers_;
  PatchStage stage_;
  fsmd::detail::Performance performance_;
  LastCords cords_;
  Clock clock_;
  Receiver news_;
  MidiInput midi_;
  Leader leader_;
  double straight_ms_ = 125;
  bool is_new_tick_ = false;
  bool leads_ = false;  // its own clock is running
};

}  // namespace orrery::pd
