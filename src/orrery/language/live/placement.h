// Puts a voice in phase: moves it to where it would be if it had been playing all along. The voice
// is run silently, on a copy of the program's values. "In phase" in docs/live.md has the rules.
#pragma once

#include <algorithm>
#include <cmath>

#include "orrery/language/live/stage.h"
#include "orrery/language/runtime/scheduler.h"

namespace orrery::fsmd::detail {

// Two times that are closer than this, in ticks, are one moment.
constexpr double same_moment = 1e-7;

// Returns the time at which a voice of live~ is due again. The voice has just run at `time`, and
// asked to wait for `ticks`. A lap is one run through the voice's body. A lap that took no time
// waits for the next tick.
inline double due_after(Voice& voice, double time, double ticks) {
  if (voice.strand.wait() || !voice.strand.is_playing()) {
    voice.lap_has_waited = voice.lap_has_waited || ticks > 0;
    return after_waiting(time, ticks);
  }
  return std::exchange(voice.lap_has_waited, false) ? time : std::floor(time + same_moment) + 1;
}

class Placement {
 public:
  // The present time is `step` + `fraction`. `is_played` is true if the other voices have had their
  // turn at this very moment. What is due at this moment then counts as past.
  Placement(Datapath& real, Datapath& scratch, Stage& stage, double step, double fraction,
            bool is_played)
      : real_(real),
        scratch_(scratch),
        silence_{{stage}},
        step_(step),
        past_(step +
              std::min(fraction + (is_played ? same_moment : -same_moment), 1 - same_moment)) {}

  void place(Voice& voice) {
    const bool is_new = std::exchange(voice.phase, Voice::Phase::kept) == Voice::Phase::is_new;
    const bool is_steady = (voice.strand.routine().timing & unsteady) == 0;
    const Strand::Status before = voice.strand.status;
    if (before == Strand::Status::failed || (before == Strand::Status::halted && voice.is_cued))
      return;
    const double bar = real_.code().bar,
                 last_bar = bar * std::floor((past_ + 2 * same_moment) / bar);
    // A cued voice is one that was told to start at a bar line, such as a new voice that plays
    // once and halts. If it has not begun yet, it is cued again, so that a jump of the clock
    // does not skip it.
    bool needs_cue = voice.is_cued && !voice.strand.wait();
    if (!needs_cue) {
      const bool was_cued = voice.is_cued;
      Reached reached = is_steady ? run_from_step_0(voice) : Reached::too_heavy;
      if (reached == Reached::too_heavy && before == Strand::Status::halted && last_bar > 0) {
        voice.strand.status = before;
      } else if (reached == Reached::too_heavy) {
        reached = run_from(voice, last_bar, Until::present);
        needs_cue = reached == Reached::too_heavy;
      }
      needs_cue = needs_cue || (reached == Reached::halt && is_new);
      voice.is_cued = was_cued;
    }
    if (needs_cue) voice.start(bar * std::ceil(past_ / bar)), voice.is_cued = true;
    voice.due = after_waiting(-step_, voice.due);
    voice.strand.credit = {};
  }

 private:
  enum class Reached { present, end_of_lap, halt, too_heavy };
  enum class Until { present, end_of_lap };
  static constexpr std::int64_t most_work = work_a_block / 2;
  static constexpr int work_a_turn = 20;
  static constexpr std::size_t large_memory = 1 << 14;

  // A voice's timing is steady if it depends on nothing that changes as the program plays. Such a
  // voice has laps of equal length, so it is enough to run the first and the last.
  Reached run_from_step_0(Voice& voice) {
    const Reached reached = run_from(voice, 0, Until::end_of_lap);
    if (reached != Reached::end_of_lap) return reached;
    const double lap = voice.due;
    return run_from(voice, after_waiting(0, lap * std::floor(std::max(past_, 0.0) / lap)),
                    Until::present);
  }

  // Leaves the voice's `due` counted from step 0.
  Reached run_from(Voice& voice, double start, Until until) {
    // Large tables take too long to copy again for each voice.
    if (!std::exchange(has_copied_, true) || real_.memory.size() < large_memory)
      std::copy(real_.memory.begin(), real_.memory.end(), scratch_.memory.begin());
    scratch_.random = real_.random;
    Random stream = voice.stream;
    OneTurn once;
    voice.start(start);
    for (voice.strand.credit.left = most_work; voice.due < past_;
         voice.strand.credit.left -= work_a_turn) {
      scratch_.memory[scratch_.code().now] = voice.due;
      voice.due =
          due_after(voice, voice.due, voice.strand.resume(scratch_, stream, silence_, once));
      if (voice.strand.status == Strand::Status::halted) return Reached::halt;
      if (!voice.strand.is_playing() || voice.strand.credit.left < 0) return Reached::too_heavy;
      if (until == Until::end_of_lap && !voice.strand.wait()) return Reached::end_of_lap;
    }
    return Reached::present;
  }

  struct Silence : DryRun<Stage> {
    using WholeEvents = void;
    void play(const Event& /*event*/) {}
  };

  Datapath& real_;
  Datapath& scratch_;
  Silence silence_;
  double step_;
  double past_;  // all that is due before this time has been played
  bool has_copied_ = false;
};

}  // namespace orrery::fsmd::detail
