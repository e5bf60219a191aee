// The interface that [euclid] and [bjorklund] share.
#pragma once

#include <cstdint>
#include <optional>

#include "orrery/rhythm/sequencer.h"
#include "pd/array.h"
#include "pd/declaration.h"
#include "pd/views.h"

namespace orrery::pd {

template <class Pattern>
struct EvenRhythm : Object {
  using Sequencer = rhythm::Sequencer<Pattern>;

  Sequencer sequencer;
  Outlet hit, rest, level, info;

  Views views;
  std::int64_t changes_seen = 0;

  EvenRhythm(const Host& host, int steps, int hits, std::int64_t rotation)
      : sequencer({steps, {hits, rotation}, {}}),
        views(host, 3, "rhythm.view", [this](const Views::View& view) {
          view.send("pattern", atoms(sequencer.playing().levels()));
        }) {}

  void send(typename Sequencer::Step step) {
    note_changes();
    info.tagged("step", step.index);
    level.number(static_cast<int>(step.level));
    (step.level == rhythm::Level::rest ? rest : hit).bang();
  }

  // Refreshes the views if the rhythm that plays has changed. Each step has to check this, because
  // under `sync` a change takes effect later than its message.
  void note_changes() {
    if (std::exchange(changes_seen, sequencer.changes_taken()) != sequencer.changes_taken())
      views.refresh();
  }

  void set_rhythm(int steps, int hits, std::int64_t rotation) {
    sequencer.change({steps, {hits, rotation}, sequencer.settings().accents});
    note_changes();
  }
  void set_steps(int steps) { set_rhythm(steps, beat().hits, beat().rotation); }
  void set_hits(int hits) { set_rhythm(sequencer.settings().steps, hits, beat().rotation); }
  void set_rotation(std::int64_t by) { set_rhythm(sequencer.settings().steps, beat().hits, by); }
  void set_accents(int count, std::int64_t rotation) {
    sequencer.change({sequencer.settings().steps, beat(), {count, rotation}});
    note_changes();
  }

  void play_list(std::int64_t step, int steps, std::optional<int> hits,
                 std::optional<std::int64_t> rotation) {
    set_rhythm(steps, hits.value_or(beat().hits), rotation.value_or(beat().rotation));
    send(sequencer.play(step));
  }

  rhythm::Layer beat() const { return sequencer.settings().beat; }
};

template <class Pattern>
Declare<EvenRhythm<Pattern>> declare_even_rhythm(const char* name, const char* summary) {
  using Self = EvenRhythm<Pattern>;
  const auto steps = integer("steps", 1, rhythm::max_steps);
  const auto hits = integer("hits", -largest_exact_count, largest_exact_count);
  const auto rotation = any_integer("rotation");

  Declare<Self> object(name, summary);
  object.takes(
      Argument{with_default(steps, 8), "the length of the pattern, in steps"},
      Argument{with_default(hits, 3),
               "how many of the steps are hits, which sound. The others are rests. The hits are "
               "spread as evenly as possible. [euclid] and [bjorklund] make the same rhythm, but "
               "may begin it at different places. A negative number swaps the hits and the rests"},
      Argument{with_default(rotation, 0),
               "how many steps to rotate the pattern to the left, so that its hits come earlier"});
  object.message_inlet();
  object.inlet("steps", "the number of steps");
  object.inlet("hits", "the number of hits");
  object.inlet("rotation", "the rotation");
  object.outlet(&Self::hit, "bang", "a bang when the step is a hit");
  object.outlet(&Self::rest, "bang", "a bang when the step is a rest");
  object.outlet(&Self::level, "float",
                "the step's level: 0 for a rest, 1 for a hit, 2 for an accented hit");
  object.outlet(&Self::info, "info",
                "'step I' with each step, where I counts from 0. The answers to get and gaps come "
                "out here too");

  object.message("bang", "play the next step",
                 [](Self& self) { self.send(self.sequencer.play_next()); });
  const auto play = [](Self& self, std::int64_t step) { self.send(self.sequencer.play(step)); };
  object.message("at",
                 "play the step with this number. Numbers beyond the end wrap round, so step 9 of "
                 "an 8-step pattern is step 1",
                 play, any_integer("step"));
  object.message("float", "play the step with this number, as 'at' does", play,
                 any_integer("step"));
  object.message("list",
                 "set the steps, the hits and the rotation, and then play STEP. As usual in Pd, "
                 "each number of the list goes to one inlet",
                 &Self::play_list, any_integer("step"), steps, optional(hits), optional(rotation));
  object.message("steps", "set the length of the pattern, in steps", &Self::set_steps, steps);
  object.message("hits", "set the number of hits", &Self::set_hits, hits);
  object.message("rotation", "set the rotation. A positive number moves the pattern to the left",
                 &Self::set_rotation, rotation);
  object.message("rhythm", "set the steps, the hits and the rotation at once", &Self::set_rhythm,
                 steps, hits, with_default(rotation, 0));
  object.message("accents",
                 "lay a second Euclidean pattern of the same length over the first. Where both "
                 "have a hit, the hit is accented and has level 2",
                 &Self::set_accents, hits, with_default(rotation, 0));
  object.message(
      "sync", "while on, a change to the rhythm waits until the pattern next reaches step 0",
      [](Self& self, bool on) {
        self.sequencer.set_sync(on);
        self.note_changes();
      },
      toggle());
  object.message("reset", "go back to the start, so that the next bang plays step 0",
                 [](Self& self) {
                   self.sequencer.reset();
                   self.note_changes();
                 });
  object.message("get",
                 "send 'pattern' and the level of every step in the pattern that is now playing",
                 [](Self& self) {
                   self.info.tagged_list("pattern", atoms(self.sequencer.playing().levels()));
                 });
  object.message(
      "gaps", "send 'gaps' and the number of steps from each hit to the next",
      [](Self& self) { self.info.tagged_list("gaps", atoms(self.sequencer.playing().gaps())); });
  object.message(
      "toarray", "write the level of every step to an array, which is resized to fit",
      [](Self& self, t_symbol* array) { Array::write(array, self.sequencer.playing().levels()); },
      array_name());
  return object;
}

}  // namespace orrery::pd
