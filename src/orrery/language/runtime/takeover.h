// Lets a new machine go on from where an old one is. It allocates nothing, so it can happen at any
// tick. "Changing a program while it plays" in docs/language.md has the rules.
#pragma once

#include <algorithm>
#include <tuple>
#include <vector>

#include "orrery/language/runtime/handover.h"
#include "orrery/language/runtime/machine_state.h"

namespace orrery::fsmd::detail {

class Takeover {
 public:
  Takeover(const MachineState& old, MachineState& heir, const Handover& handover)
      : old_(old), heir_(heir), handover_(handover) {}

  // A changed voice starts from its top: at once, or when the old one's wait would have ended.
  template <class World>
  void carry_out(World& world, bool changed_voices_start_at_once) {
    take_place();
    take_values(world);
    heir_.has_failed = false;
    heir_.has_ticked = !had_ended_;
    heir_.restart_delay = old_.restart_delay;
    for (std::size_t i = 0; i < heir_.scheduler.voices.size() && !had_ended_; ++i) {
      const auto& [before, is_unchanged] = handover_.voices[i];
      if (before)
        take_voice(heir_.scheduler.voices[i], old_.scheduler.voices[*before], is_unchanged,
                   changed_voices_start_at_once);
    }
    take_marks();
    take_reactions();
    if (heir_.data.program().dialect == Dialect::live) take_phases();
  }

 private:
  using Status = Strand::Status;

  void take_place() {
    heir_.control = old_.control;
    heir_.now = old_.now;
    heir_.data.random = old_.data.random;
    heir_.data.work = old_.data.work;
    heir_.data.work_a_tick = old_.data.work_a_tick;
    heir_.data.memory[heir_.data.code().tick_ms] = old_.data.memory[old_.data.code().tick_ms];
    // If the old machine was about to loop, the new one does so too, and so loads its registers.
    if (!old_.has_failed && old_.control.restarts() && !old_.control.holds()) return;
    const bool starts_at_top = old_.is_halted() || old_.data.program().is_timed();
    heir_.jump(starts_at_top ? 0 : handover_.states[old_.control.next()]);
  }

  // New initial values may depend on the carried parameters, so they are computed again. This is a
  // dry run, because their side effects reached the world when the new machine was made.
  template <class World>
  void take_values(World& world) {
    Datapath& data = heir_.data;
    const bool is_timed = data.program().is_timed();
    data.memory[data.code().sample_rate] = old_.data.memory[old_.data.code().sample_rate];
    heir_.show_now();
    carry(handover_.parameters);
    for (const Handover::Carried& each : handover_.parameters) {
      const Variable& declared = data.program().variables[each.to];
      data.memory[each.to] = std::clamp(data.memory[each.to], declared.low, declared.high);
    }
    if (data.code().note_tag && is_timed) data.notes = old_.data.notes;
    DryRun<World> dry_run{world};
    bool is_sound = heir_.loader.load_after(old_.loader, handover_.old_initializers, data, dry_run);
    if (!had_ended_ || !is_timed) carry(handover_.registers);
    if (!had_ended_ && !old_.control.restarts()) carry(handover_.kept_lets);
    carry(handover_.tables);
    for (const Definition& each : handover_.definitions) {
      if (is_sound && !had_ended_ && (is_timed || each.state < heir_.control.next()))
        is_sound = heir_.loader.define(each, data, dry_run);
    }
    data.work_out_invariants();
    heir_.define_first_lets(dry_run);
  }

  void carry(const std::vector<Handover::Carried>& all) {
    for (const auto& [from, to, count] : all)
      std::copy_n(&old_.data.memory[from], count, &heir_.data.memory[to]);
  }

  void take_voice(Voice& voice, const Voice& old, bool is_unchanged, bool starts_at_once) const {
    if (!is_unchanged || old.strand.status == Status::failed)
      return voice.start(old.strand.is_playing() && !starts_at_once ? old.due : 0);
    voice.strand.stand_in_for(old.strand, [&](int address) { return handover_.moved(address); });
    voice.due = old.due;
  }

  // Carries over the running handlers. The reactions of a handler that has changed are dropped.
  void take_reactions() {
    Handlers& pool = heir_.scheduler.handlers;
    pool.begun = old_.scheduler.handlers.begun;
    auto next = pool.reactions.begin();
    for (const Reaction& old : old_.scheduler.handlers.reactions) {
      for (std::size_t i = 0; i < handover_.handlers.size() && old.strand.is_playing(); ++i) {
        if (handover_.handlers[i].old_voice != old.handler || !handover_.handlers[i].unchanged)
          continue;
        next->strand.turn_to(heir_.data.program().handlers[i], heir_.data.code().handlers[i]);
        next->strand.stand_in_for(old.strand,
                                  [&](int address) { return handover_.moved(address); });
        std::tie(next->handler, next->due, next->serial, next->key) =
            std::tuple(static_cast<int>(i), old.due, old.serial, old.key);
        ++next;
      }
    }
  }

  void take_marks() {
    for (std::size_t i = 0; i < heir_.scheduler.voices.size(); ++i) {
      if (const auto before = handover_.voices[i].old_voice) {
        heir_.scheduler.voices[i].is_muted = old_.scheduler.voices[*before].is_muted;
        heir_.scheduler.voices[i].is_solo = old_.scheduler.voices[*before].is_solo;
      }
    }
  }

  // Marks the voices that have to be put in phase. That includes a voice whose text is unchanged,
  // if its timing depends on a name that the edit has changed.
  void take_phases() {
    heir_.rewind_streams();
    for (std::size_t i = 0; i < heir_.scheduler.voices.size(); ++i) {
      Voice& voice = heir_.scheduler.voices[i];
      const auto& [before, is_unchanged] = handover_.voices[i];
      voice.phase = Voice::Phase::is_new;
      if (!before) continue;
      const Voice& old = old_.scheduler.voices[*before];
      voice.stream = old.stream;
      if (!is_unchanged || old.strand.status == Status::failed) continue;
      const Sources timing = voice.strand.routine().timing;
      const bool has_moved = (timing & unsteady) == 0 &&
                             (timing & handover_.changed_sources) != 0 && old.strand.is_playing();
      voice.phase = has_moved && old.phase == Voice::Phase::kept ? Voice::Phase::lost : old.phase;
      voice.lap_has_waited = old.lap_has_waited;
      voice.is_cued = old.is_cued;
    }
  }

  const MachineState& old_;
  MachineState& heir_;
  const Handover& handover_;
  // True if the old program had come to its end by itself. The new one then starts afresh.
  const bool had_ended_ =
      old_.is_halted() && !old_.has_failed && !old_.scheduler.any(Status::failed);
};

}  // namespace orrery::fsmd::detail
