// Plays a machine in musical time, as live~ does. Only the constructor allocates memory.
//
// The host calls begin_tick() and play() on each tick, and play() again at the time that
// next_ms() returns.
#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include "orrery/language/live/keyboard.h"
#include "orrery/language/live/musical_time.h"
#include "orrery/language/live/placement.h"
#include "orrery/language/live/sounding_notes.h"
#include "orrery/language/live/turn.h"
#include "orrery/language/runtime/machine.h"

namespace orrery::fsmd::detail {

class Performance {
 public:
  MusicalTime time;

  // The machine's program is of Dialect::live.
  Performance(Machine& machine, Stage& stage)
      : machine_(&machine), stage_(stage), turn_(stage), notes_(stage) {}

  bool is_running() const { return is_running_; }
  // The state that was last executed, if the program has states.
  int state() const { return std::max(state_, 0); }

  // Moves to the start of a tick. A new program may take over before play() plays the tick.
  void begin_tick(std::int64_t step) {
    if (has_place_ && step == time.step + 1) {
      play_voices(last_moment);
      for (Voice& voice : voices()) voice.due -= 1;
      for (SoundingNote& note : notes_.all) note.time -= note.end == End::beat ? 1 : 0;
    } else {
      end_voices_notes();
      for (Voice& voice : voices()) {
        if (voice.phase == Voice::Phase::kept || !is_running_) voice.phase = Voice::Phase::lost;
      }
    }
    for (Voice& voice : voices()) voice.strand.credit.refill(work_a_block);
    time.begin_step(step);
    machine_->set_now(step);
    is_running_ = has_place_ = true;
    is_played_ = false;
  }

  // Plays all that is due by now.
  void play() {
    notes_.end_until(End::ms, time.ms() + 1e-6);
    notes_.end_until(End::free_time, time.free_ticks() + same_moment);
    if (is_running_) {
      if (!is_played_ && !machine_->program().is_timed()) play_state();
      place_voices();
      play_voices(std::min(time.fraction() + same_moment, last_moment));
      is_played_ = true;
      machine_->set_now(time.step + 1);
    }
    for (Reaction* next = handlers().earliest();
         next != nullptr && next->due <= time.free_ticks() + same_moment;
         next = handlers().earliest())
      take_turn(*next);
  }

  // Returns when play() is next needed before the next tick, or HUGE_VAL if nothing is due.
  double next_ms() {
    double fraction = notes_.earliest(End::beat), free_ticks = notes_.earliest(End::free_time);
    for (const Voice& voice : voices())
      fraction = voice.strand.is_playing() ? std::min(fraction, voice.due) : fraction;
    if (const Reaction* next = handlers().earliest()) free_ticks = std::min(free_ticks, next->due);
    return std::min(
        {is_running_ && fraction <= last_moment ? time.ms_of_fraction(fraction) : HUGE_VAL,
         time.ms_of_free_ticks(free_ticks), notes_.earliest(End::ms)});
  }

  // Call when the clock stops. If the clock resumes at the next step, the voices carry
  // on from there.
  void pause() {
    is_running_ = false;
    end_voices_notes();
  }

  void reset() {
    release_notes();
    machine_->reset(turn_);
    is_running_ = has_place_ = false;
    reset_at_ = time.ms();
  }

  void release_notes() {
    notes_.end_if([](const SoundingNote&) { return true; });
  }

  // The second stop within two seconds also ends the handlers, whose echoes may be playing on.
  // Gives true if this was such a stop.
  bool stop() {
    release_notes();
    const bool is_second = time.ms() - std::exchange(stopped_at_, time.ms()) < 2000;
    if (is_second) handlers().stop_all();
    return is_second;
  }

  // Call when `heir` has taken over from the present machine, and then call play().
  void go_on_with(Machine& heir, const Handover& handover) {
    machine_ = &heir;
    notes_.hand_over(handover);
  }

  // Call after changing a voice's `is_muted` or `is_solo`.
  void end_unheard_notes() {
    notes_.end_if([&](const SoundingNote& note) {
      return note.voice >= 0 && !is_heard(voices()[note.voice]);
    });
  }

  void handle(int handler, const double* values, int count, std::optional<int> key = std::nullopt) {
    Reaction& reaction = handlers().begin(handler, values, count, data());
    end_orphans();
    reaction.due = time.free_ticks();
    reaction.key = key;
    take_turn(reaction);
  }

  // A handler with no velocity parameter cannot tell a release from a press, so it
  // gets only presses.
  void hear_key(double pitch, double velocity, double channel) {
    const int key = Keyboard::key_of(pitch, channel);
    keyboard_.set_key(key, velocity > 0);
    end_released_keys();
    const std::vector<Routine>& all = machine_->program().handlers;
    const std::array values{pitch, velocity, channel};
    if (const auto found = find_routine(all, "notein");
        found && (velocity > 0 || all[*found].parameters > 1))
      handle(*found, values.data(), 3, key);
  }

  void hear_pedal(bool is_down, double channel) {
    keyboard_.set_pedal(channel, is_down);
    end_released_keys();
  }

  // Plays a message from the patch that names an instrument or an effect. The note is not sent back
  // out to the patch, unless its tag is `noteout`.
  void play_instrument(std::string_view tag, const Event& event) {
    notes_.sound(cue_for(tag, event, {}), {}, time.ms(), tag == "noteout");
  }

  // Returns the language's `now` at the host's time `ms`, which must be near the present.
  double ticks_at(double ms) const {
    return has_place_ ? static_cast<double>(time.step) + std::min(time.fraction_at(ms), 1.0) : 0;
  }

 private:
  using End = SoundingNote::End;
  static constexpr double last_moment = 1 - same_moment;  // of a tick
  static constexpr int work_a_turn = 100;

  Datapath& data() { return machine_->parts().data; }
  std::vector<Voice>& voices() { return machine_->parts().scheduler.voices; }
  Handlers& handlers() { return machine_->parts().scheduler.handlers; }

  bool is_heard(const Voice& voice) { return machine_->parts().scheduler.is_heard(voice); }

  void end_voices_notes() {
    notes_.end_if(
        [](const SoundingNote& note) { return note.voice >= 0 || note.end == End::beat; });
  }
  void end_released_keys() {
    notes_.end_if([&](const SoundingNote& note) {
      return note.end == End::key && !keyboard_.holds(note.key);
    });
  }
  // Ends the notes that are waiting for a run of a handler to wake, if a newer run has
  // taken its strand.
  void end_orphans() {
    const std::vector<Reaction>& all = handlers().reactions;
    notes_.end_if([&](const SoundingNote& note) {
      return note.end == End::wake && note.reaction != 0 &&
             std::none_of(all.begin(), all.end(),
                          [&](const Reaction& each) { return each.serial == note.reaction; });
    });
  }

  void place_voices() {
    const auto step = static_cast<double>(time.step);
    std::optional<Placement> placement;
    for (Voice& voice : voices()) {
      if (voice.phase == Voice::Phase::kept ||
          (voice.strand.routine().name.empty() && prepare_main(voice)))
        continue;
      if (!placement)
        placement.emplace(data(), machine_->parts().scratch(), stage_, step, time.fraction(),
                          is_played_);
      placement->place(voice);
    }
  }

  // The main part (the statements outside the voices) often begins by filling tables. So its start
  // is run on the real memory, and not on the copy that Placement uses. Returns true if the main
  // part never waits, and so needs no placing.
  bool prepare_main(Voice& main) {
    const bool has_begun = main.strand.wait() || !main.strand.is_playing();
    const bool waits = main.strand.routine().waits;
    if (!waits) main.phase = Voice::Phase::kept;
    if (has_begun || (waits && time.step <= 0 && !is_played_)) return !waits;
    main.due = time.fraction();
    take_turn(main, !waits);
    if (main.strand.status == Strand::Status::halted && waits) main.start();
    return !waits;
  }

  // Plays up to this fraction of the tick. At each moment, notes end before others begin.
  void play_voices(double until) {
    const auto is_ready = [](const Voice& voice) {
      return voice.strand.is_playing() && voice.phase == Voice::Phase::kept;
    };
    while (true) {
      double moment = notes_.earliest(End::beat);
      for (const Voice& voice : voices())
        moment = is_ready(voice) ? std::min(moment, voice.due) : moment;
      if (moment > until) return;
      moment += same_moment;
      notes_.end_if([&](const SoundingNote& note) {
        const bool awaits_voice = note.voice >= 0 && (note.end == End::wake || note.is_outdated);
        return (note.end == End::beat && note.time <= moment) ||
               (awaits_voice && is_ready(voices()[note.voice]) &&
                voices()[note.voice].due <= moment);
      });
      for (Voice& voice : voices()) {
        while (is_ready(voice) && voice.due <= moment)
          take_turn(voice, is_running_ && is_heard(voice));
      }
    }
  }

  void take_turn(Voice& voice, bool is_audible) {
    const double moment = voice.due;
    data().memory[data().code().now] = static_cast<double>(time.step) + moment;
    OneTurn once;
    turn_.begin_turn();
    voice.strand.credit.left -= work_a_turn;
    voice.due = due_after(voice, moment, voice.strand.resume(data(), voice.stream, turn_, once));
    if (voice.strand.is_playing() && voice.strand.credit.left < 0) {
      voice.strand.status = Strand::Status::failed;
      turn_.stop({Fault::Kind::overworked, voice.strand.routine().line, &voice.strand.routine()});
    }
    SoundingNote owned{};
    owned.voice = static_cast<int>(&voice - voices().data());
    owned.end = End::wake;
    if (is_audible) sound_turn(owned, End::beat, moment);
    turn_.clear();
    if (!voice.strand.is_playing())
      notes_.let_ring([&](const SoundingNote& note) { return note.voice == owned.voice; },
                      End::beat, moment);
  }

  void take_turn(Reaction& reaction) {
    notes_.end_if([&](const SoundingNote& note) {
      return note.end == End::wake && note.reaction == reaction.serial;
    });
    const double moment = reaction.due, fraction = is_running_ ? time.fraction() : 1;
    data().memory[data().code().now] =
        has_place_ ? after_waiting(static_cast<double>(time.step), fraction) : 0;
    // The handlers' credit of work is refilled as time passes, as a voice's is.
    constexpr double ms_for_full_credit = 10;
    handlers().refill(
        whole(work_a_block *
              std::min((time.ms() - std::exchange(handled_at_, time.ms())) / ms_for_full_credit,
                       1.0)) +
        work_a_block / 64);
    turn_.begin_turn();
    // Without a shortest wait, a handler could leave the host no time to compute its audio.
    constexpr double shortest_wait = 1.0 / 1024;
    double ticks = 0;
    while (reaction.strand.is_playing() && ticks <= 0)
      ticks = handlers().resume(reaction, data(), data().random, turn_);
    reaction.due += std::max(ticks, shortest_wait);
    SoundingNote owned{};
    owned.handler = reaction.handler;
    owned.reaction = reaction.serial;
    owned.key = reaction.key.value_or(SoundingNote::none);
    owned.end = !reaction.key                    ? End::note_off
                : keyboard_.holds(*reaction.key) ? End::key
                                                 : End::wake;
    sound_turn(owned, End::free_time, moment);
    turn_.clear();
    if (!reaction.strand.is_playing())
      notes_.let_ring([&](const SoundingNote& note) { return note.reaction == reaction.serial; },
                      End::free_time, moment);
  }

  // A program of states has no voices. Its notes last until its next tick.
  void play_state() {
    notes_.end_until(End::beat, same_moment);
    state_ = machine_->tick(turn_);
    SoundingNote owned{};
    owned.end = End::beat;
    owned.time = 1;
    sound_turn(owned, End::beat, 0);
    turn_.clear();
  }

  Cue cue_for(std::string_view tag, const Event& event, const SoundingNote& owned) const {
    const Program& program = machine_->program();
    Cue cue{tag, event};
    if (owned.voice >= 0) cue.owner = program.voices[owned.voice].name;
    if (owned.handler >= 0) cue.owner = program.handlers[owned.handler].name;
    cue.moment = is_running_ ? ticks_at(time.ms()) : time.ms() - reset_at_;
    return cue;
  }

  // Sounds the events of the turn that has just run. `owned` is a template for the notes: it has
  // their voice or handler, and what ends a note that has no length.
  void sound_turn(const SoundingNote& owned, End clock, double moment) {
    for (const Event& event : turn_.events()) {
      SoundingNote note = owned;
      if (event.ticks) note.end = clock, note.time = moment + *event.ticks;
      const Cue cue = cue_for(machine_->program().tags[event.tag], event, owned);
      if (!notes_.sound(cue, note, time.ms())) stage_.emit(event.tag, event.values, event.count);
    }
    for (const WordRead& word : turn_.words()) stage_.light(word);
  }

  Machine* machine_;
  Stage& stage_;
  Turn turn_;
  SoundingNotes notes_;
  Keyboard keyboard_;
  int state_ = 0;
  double stopped_at_ = -HUGE_VAL, handled_at_ = 0, reset_at_ = 0;
  bool is_running_ = false;
  bool has_place_ = false;  // a tick has come since the last reset
  bool is_played_ = false;  // play() has played the start of the present tick
};

}  // namespace orrery::fsmd::detail
