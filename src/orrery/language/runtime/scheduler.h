// Keeps the time of a timed program: when each voice is due, and whose turn it is.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "orrery/language/runtime/handlers.h"

namespace orrery::fsmd::detail {

// Adds a wait to a time. A sum that comes within rounding of a whole tick is that tick, so thirds
// and tenths never drift.
inline double after_waiting(double time, double ticks) {
  if (ticks <= 0) return time;
  time += ticks;
  const double error = time - round_down(time + 0.5);
  return error != 0 && std::abs(error) < 1e-9 ? time - error : time;
}

struct Voice {
  Strand strand;
  // When the voice next runs, in ticks from the start of the present tick. It may lie between two
  // ticks. For a voice that has stopped, this is when it stopped.
  double due = 0;

  bool is_muted = false, is_solo = false;

  // The rest is for live~ alone. A voice is `kept` while it is in phase with the clock. A `lost` or
  // new voice has to be put in phase: see live/placement.h.
  enum class Phase { kept, lost, is_new };
  Phase phase = Phase::lost;
  Random stream{};
  bool lap_has_waited = false;
  bool is_cued = false;  // told to start at a bar line, and so not put in phase from step 0

  void start(double delay = 0) {
    strand.go_to_top();
    due = delay;
    lap_has_waited = is_cued = false;
  }
};

// A world that can mute a voice has note_turn().
template <class World, class = void>
inline constexpr bool notes_turns = false;
template <class World>
inline constexpr bool notes_turns<World, std::void_t<decltype(&World::note_turn)>> = true;

class Scheduler {
 public:
  std::vector<Voice> voices;  // in reading order
  Handlers handlers;

  // Identifies whose turn it is. `voice` is null during a handler's turn.
  struct Runner {
    const Scheduler* scheduler = nullptr;
    const Strand* strand = nullptr;
    const Voice* voice = nullptr;

    bool is_heard() const { return voice == nullptr || scheduler->is_heard(*voice); }
  };

  explicit Scheduler(const Datapath& data) : handlers(data) {
    for (const Routine& voice : data.program().voices)
      voices.push_back({{voice, data.code().voices[voices.size()], data.code()}});
  }

  bool any(Strand::Status status) const {
    return std::any_of(voices.begin(), voices.end(),
                       [&](const Voice& voice) { return voice.strand.status == status; });
  }

  bool is_heard(const Voice& voice) const {
    return !voice.is_muted &&
           (voice.is_solo || std::none_of(voices.begin(), voices.end(),
                                          [](const Voice& each) { return each.is_solo; }));
  }

  void start_all() {
    for (Voice& voice : voices) {
      voice.start();
      voice.strand.credit = {};
      voice.phase = Voice::Phase::lost;
    }
  }

  // Restarts the voices of a program that loops. A voice that was stopped for running away
  // stays stopped.
  void start_again(double delay) {
    for (Voice& voice : voices) {
      if (voice.strand.status != Strand::Status::failed) voice.start(delay);
    }
  }

  // When the last voice halted, measured from the tick that has just been played: 0, or up to a
  // tick before it.
  double time_of_halt() const {
    double latest = -1;
    for (const Voice& voice : voices) {
      if (voice.strand.status == Strand::Status::halted) latest = std::max(latest, voice.due + 1);
    }
    return latest > -1 ? latest : 0;
  }

  // Plays ticks until `loop` has run out of them, and returns true. Returns false as soon as every
  // voice has stopped, unless the program has handlers. A voice that is due between two ticks runs
  // at the later one.
  template <class World, class Loop>
  bool play_ticks(Datapath& data, World& world, Loop& loop) {
    // Handlers and the ends of notes need a look at every tick.
    const bool has_only_voices =
        handlers.reactions.empty() && data.code().patterns.empty() && data.notes.is_empty();
    while (!loop.is_over()) {
      loop.begin_tick();
      if (!has_only_voices) begin_tick(data, world);
      const auto playing = std::count_if(voices.begin(), voices.end(), [](const Voice& voice) {
        return voice.strand.is_playing();
      });
      for (Voice& voice : voices) {
        voice.strand.credit.refill(data.work_a_tick);
        if (voice.strand.is_playing() && voice.due <= 0)
          take_turn(voice, playing == 1 && has_only_voices, data, world, loop);
      }
      pass_tick(data);
      const int shown = state_shown(data);
      loop.end_tick(shown);
      if (shown == 0 && !any(Strand::Status::playing) && handlers.reactions.empty()) {
        data.notes.end_all(data.code(), world);
        return false;
      }
    }
    return true;
  }

  // Runs a handler at once. Its waits count from the tick that was last played.
  template <class World>
  void react(int handler, const double* values, int count, Datapath& data, World& world) {
    handlers.refill(work_a_block);
    Reaction& reaction = handlers.begin(handler, values, count, data);
    reaction.due = -1;
    take_turn(reaction, -1, data, world);
  }

  // Gives the state number of the wait at which the voice stands, or 0 if it stands at none.
  static int state_of(const Voice& voice, const Datapath& data) {
    const auto wait = voice.strand.wait();
    return wait ? data.code().instructions[*wait].b() : 0;
  }

 private:
  template <class World>
  [[gnu::noinline]] void begin_tick(Datapath& data, World& world) {
    data.notes.end_due(data.code(), world);
    handlers.refill(data.work_a_tick);
    for (Reaction* next = handlers.earliest(); next != nullptr && next->due <= 0;
         next = handlers.earliest())
      take_turn(*next, 0, data, world);
  }

  template <class World>
  void take_turn(Reaction& reaction, double until, Datapath& data, World& world) {
    begin_turn(world);
    if constexpr (notes_turns<World>) world.note_turn({this, &reaction.strand, nullptr});
    while (reaction.strand.is_playing() && reaction.due <= until) {
      data.notes.moment = reaction.due;
      reaction.due =
          after_waiting(reaction.due, handlers.resume(reaction, data, data.random, world));
    }
  }

  // `is_alone` means that no other voice, handler or note needs attention at each tick. If such a
  // voice is due exactly on the tick, the interpreter may go from tick to tick without returning.
  template <class World, class Loop>
  void take_turn(Voice& voice, bool is_alone, Datapath& data, World& world, Loop& loop) {
    begin_turn(world);
    if constexpr (notes_turns<World>) world.note_turn({this, &voice.strand, &voice});
    while (voice.strand.is_playing() && voice.due <= 0) {
      loop.open_until = is_alone && voice.due == 0 ? loop.end : 0;
      data.notes.moment = voice.due;
      const double ticks = voice.strand.resume(data, data.random, world, loop);
      voice.due = after_waiting(voice.due, ticks);
    }
  }

  void pass_tick(Datapath& data) {
    for (Voice& voice : voices) voice.due -= 1;
    for (Reaction& each : handlers.reactions) each.due -= 1;
    data.notes.pass_tick();
    data.memory[data.code().now] += 1;
    data.work += 2 * static_cast<std::int64_t>(voices.size());
  }

  int state_shown(const Datapath& data) const {
    for (const Voice& voice : voices) {
      if (const int state = state_of(voice, data)) return state;
    }
    return 0;
  }
};

}  // namespace orrery::fsmd::detail
