// Keeps a transport in step with a host's count of beats, through its loops, jumps and stops.
//
// Between two counts the transport runs by itself, but it stops short of the position at which the
// next count is expected.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "orrery/rhythm/beat_count.h"
#include "orrery/rhythm/transport.h"

namespace orrery::rhythm::detail {

// Times are in milliseconds, positions in steps, and speeds in steps a millisecond.
class CountFollower {
 public:
  ShownTempo shown_tempo;

  CountFollower(double tempo, double speed_a_bpm, double fastest_bpm)
      : shown_tempo(tempo), speed_a_bpm_(speed_a_bpm), fastest_(fastest_bpm * speed_a_bpm) {}

  // True if a count has come within `patience`, or within the time that this host usually takes.
  bool is_hearing(double now, double patience) const {
    return count_ && now - count_->heard_at() < std::max(patience, 1.5 * count_->interval());
  }

  // If a count arrives at the same moment as a start, the host is known to be playing.
  void note_start(double now) {
    is_stopped_ = false;
    started_at_ = now;
  }
  void note_stop() { is_stopped_ = true; }

  // Decides whether the loop applies. A DAW that is already past the loop's end plays on without
  // looping. A count that only ever rises, as Link's does, is folded into the loop.
  void note_loop(Transport& transport) const {
    if (transport.lead != 0) transport.lose_place_in(Leader::beats);
    const bool is_leading = transport.leader == Leader::beats || !transport.is_running();
    const double last_played = transport.at.position_of(transport.at.step - 1);
    transport.has_passed_loop = transport.loop && count_ && host_is_a_daw_ && is_leading &&
                                std::max(count_->position(), last_played) >= transport.loop->end;
  }

  void hear(Transport& transport, double now, double position) {
    if (!count_) {
      count_.emplace(now, position, fastest_);
      return follow(transport, now, now + BeatCount::longest_block);
    }
    if (count_->is_repeated_by(position)) return hear_repeat(transport, now);
    std::optional<Loop>& loop = transport.loop;
    if (loop && loop->source != Loop::Source::told && position >= loop->end) {
      loop.reset();
      note_loop(transport);
    }
    const double speed = transport.timeline.speed_at(now);
    if (count_->leads_to(now, position, speed)) return hear_advance(transport, now, position, 0);
    if (loop && !transport.has_passed_loop && position >= loop->start - Transport::tiny &&
        count_->leads_to(now, position + loop->length(), speed))
      return hear_advance(transport, now, position, loop->length());
    hear_jump(transport, now, position);
  }

 private:
  void hear_repeat(Transport& transport, double now) {
    const bool is_held = transport.leader == Leader::beats && transport.held_until > now;
    if (now == started_at_ && (!transport.is_running() || is_held)) {
      count_->note_start(now);
      return follow(transport, now, Transport::not_held);
    }
    count_->note_repeat(now);
    if (is_held) transport.held_until = Transport::held_until_it_moves;
    if (!count_->stands() && transport.placed_by == Leader::beats) return;
    host_is_a_daw_ = host_is_a_daw_ || count_->stands();
    // The step on which the host has landed is played when the host plays from there.
    if (has_just_landed_) transport.lose_place_in(Leader::beats);
    follow(transport, now, Transport::held_until_it_moves);
  }

  // `lap` is the length of the loop, if the host has gone round it on the way.
  void hear_advance(Transport& transport, double now, double position, double lap) {
    const bool is_next_block = now - count_->heard_at() < 2 * BeatCount::longest_block;
    if (!transport.is_running()) began_from_ = count_->position();
    const double speed = transport.timeline.speed_at(now);
    const double moved = position + lap - count_->position();
    if (const auto found = count_->note_advance(now, position, moved, speed)) {
      if (!is_stopped_ && (found->is_sure || !found->allows(speed)))
        transport.timeline.change_speed(now, found->likeliest);
      shown_tempo.revise(moved / found->likeliest, *found, 1 / speed_a_bpm_);
    }
    if (lap != 0) {
      if (transport.placed_by == Leader::beats) transport.lead -= lap;
      host_is_a_daw_ = true;
      if (transport.has_loop(Loop::Source::suspected))
        transport.loop->source = Loop::Source::learnt;
    }
    // Steps that were missed within one block are played late. Steps missed over a longer gap are
    // skipped.
    if ((is_stopped_ || !is_next_block) &&
        transport.at.step_at(position - transport.lead) > transport.at.step)
      transport.lose_place_in(Leader::beats);
    follow(transport, now, Transport::not_held);
    has_just_landed_ = false;
  }

  void hear_jump(Transport& transport, double now, double position) {
    const double from = count_->position();
    const std::optional<Loop> loop = guess_loop_from_jump(transport, now, position);
    if (!loop) finish_block(transport, now);
    if (position < from || transport.lead != 0 ||
        transport.at.step_at(position) >= transport.at.step)
      transport.lose_place_in(Leader::beats);
    count_->note_jump(now, position);
    host_is_a_daw_ = true;
    if (loop) transport.loop = loop;

    // When a DAW stops, it often jumps at the same moment, to a bar line or to where it began. Only
    // the next count tells whether the DAW is playing from there.
    const bool may_have_stopped = (position == std::round(position) || position == began_from_) &&
                                  count_->interval() < BeatCount::longest_block;
    const double next_count_by = now + 1.5 * count_->interval() + count_->slack();
    follow(transport, now, may_have_stopped ? next_count_by : Transport::not_held);
    if (loop) transport.at.move_to(loop->start);
  }

  std::optional<Loop> guess_loop_from_jump(const Transport& transport, double now,
                                           double position) const {
    if (transport.leader != Leader::beats || transport.has_loop(Loop::Source::told) ||
        transport.lead != 0)
      return std::nullopt;
    const double speed = transport.timeline.speed_at(now);
    return guess_loop(count_->position(), count_->expected(now, speed), position,
                      speed * count_->slack(), transport.at.steps_a_beat);
  }

  // Before the jump, the host may have passed a step that the transport was holding back, or that
  // was nearly due. That step is still played.
  void finish_block(Transport& transport, double now) const {
    const double next = transport.at.step_position();
    const double reached = transport.timeline.position_at(now + count_->slack());
    if (transport.leader == Leader::beats && next < std::min(reached, transport.limit) &&
        transport.held_until != Transport::held_until_it_moves && !transport.is_past_loop(next))
      transport.owed_step = transport.at.step++;
  }

  // Sets the transport to the latest count.
  void follow(Transport& transport, double now, double held_until) {
    if (is_stopped_) return;
    const bool is_known_to_play = now == started_at_;
    if (transport.placed_by != Leader::beats) land(transport, now);
    if (is_known_to_play && count_->stands()) count_->note_start(now);
    if (count_->stands()) return transport.pause();

    transport.run(Leader::beats);
    if (!is_known_to_play) transport.held_until = held_until;
    const double position = count_->position() - transport.lead;
    const double speed = transport.timeline.speed_at(now);
    transport.timeline.place(now - transport.anticipation, position);
    transport.limit =
        position + std::max(count_->reach(speed) + transport.anticipation * speed, Transport::tiny);
    // At the end of a loop that is only suspected, the next count decides.
    if (transport.has_loop(Loop::Source::suspected) && position < transport.loop->end)
      transport.limit = std::min(transport.limit, transport.loop->end - Transport::tiny);
  }

  // Moves the transport to the count's position. The step at that position is played, unless it is
  // half over or has just been played.
  void land(Transport& transport, double now) {
    const double ours = transport.timeline.position_at(now - transport.anticipation);
    has_just_landed_ =
        !transport.is_running() || count_->stands() || std::abs(ours - count_->position()) >= 0.5;
    const std::int64_t next = transport.at.step;
    transport.at.move_to(count_->position(), 0.5);
    if (!has_just_landed_) transport.at.step = std::max(transport.at.step, next);
    transport.lead = 0;
    transport.placed_by = Leader::beats;
    transport.leader = transport.has_started ? Leader::beats : Leader::none;
    note_loop(transport);
  }

  double speed_a_bpm_, fastest_;
  std::optional<BeatCount> count_;
  bool is_stopped_ = false;       // the patch stopped us, so counts are heard but not followed
  bool has_just_landed_ = false;  // the count has not moved since land()
  bool host_is_a_daw_ = false;    // the count has stood still or jumped
  double started_at_ = -HUGE_VAL;
  double began_from_ = 0;  // the position from which the host last began to play
};

}  // namespace orrery::rhythm::detail
