// Keeps the notes within what the processor can do, by fading the oldest.
#pragma once

#include <algorithm>

#include "orrery/sound/engine/notes.h"

namespace orrery::sound::detail {

// The budget is half of a 2 GHz processor. Costs are worst cases, so real sounds take less.
constexpr double cycles_a_second = 1e9;

class Budget {
 public:
  int frames_a_pass = max_frames;
  double effects_cost = 0;  // in cycles a frame
  bool was_exceeded = false;

  double cost_alone(const Cost& cost) const { return cost.single + cost.pass / frames_a_pass; }

  // The share of the budget that is in use.
  double load(const Notes& notes, double rate) const {
    return (effects_cost + cost_of(notes, [](const Note&) { return true; })) * rate /
           cycles_a_second;
  }

  // Call after adding a note. Fades the oldest notes until the rest fit the budget. The new note is
  // dropped only if too many others are still fading out.
  void enforce(Notes& notes, double frame, double rate) {
    constexpr double allowance_for_fading = 1.5;
    const auto stays = [&](const Note& note) { return !note.is_fading(frame); };
    while (true) {
      const auto count = std::count_if(notes.all.begin(), notes.all.end(),
                                       [&](const Note* note) { return stays(*note); });
      const bool is_heavy = (effects_cost + cost_of(notes, stays)) * rate > cycles_a_second;
      if (count <= 1 || (count <= most_notes && !is_heavy)) break;
      was_exceeded = was_exceeded || is_heavy;
      const Note* oldest = *std::find_if(notes.all.begin(), notes.all.end(),
                                         [&](const Note* note) { return stays(*note); });
      notes.fade_if([&](const Note& note) { return &note == oldest; }, frame, fade_seconds * rate);
    }
    if (notes.all.size() > 1 && (!notes.has_room() || load(notes, rate) > allowance_for_fading)) {
      const Note* newest = notes.all.back();
      notes.remove_if([&](const Note& note) { return &note == newest && note.made == 0; });
    }
  }

 private:
  // Returns the cycles a frame of the notes that `counts` accepts. An instrument's notes run in
  // groups. The notes left over run as one more group or singly, whichever is cheaper.
  template <class Test>
  double cost_of(const Notes& notes, const Test& counts) const {
    constexpr double cost_of_mixing = 8;
    for (const Note* note : notes.all) note->instrument->tally = {};
    for (const Note* note : notes.all) {
      note->instrument->tally.notes += counts(*note);
      note->instrument->tally.glides |= note->glide_start > -never;
    }
    double total = 0;
    for (const Note* note : notes.all) {
      const auto [count, glides] = std::exchange(note->instrument->tally, {});
      const Code& code = note->instrument->code();
      const Cost& cost = glides ? code.cost_while_gliding : code.cost;
      const double group = cost.group + 2 * cost.pass / frames_a_pass;
      const int groups = count / group_size;
      total += groups * group + std::min(group, count % group_size * cost_alone(cost)) +
               count * cost_of_mixing * (1 + 16.0 / frames_a_pass);
    }
    return total;
  }
};

}  // namespace orrery::sound::detail
