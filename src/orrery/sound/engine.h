// The sound engine of live~. The host gives it programs and notes, and asks it for samples.
//
// Times are milliseconds on the host's clock. A note starts on the exact sample of its time, so
// begin() has to be called before that sample is rendered. Only prepare() and hold() allocate
// or free memory.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "orrery/sound/engine/budget.h"
#include "orrery/sound/engine/editions.h"
#include "orrery/sound/engine/flush_denormals.h"
#include "orrery/sound/engine/note_starter.h"
#include "orrery/sound/engine/output_stage.h"

namespace orrery::sound::detail {

class Engine {
 public:
  using Role = fsmd::detail::Role;

  // What the host knows of one block of samples.
  struct Block {
    double start_ms;
    int frames;
    double ticks_at_end, tick_ms;
  };

  Engine(double rate, int inputs) : editions_(rate) {
    ambience_.inputs.resize(inputs);
    output_.set_rate(ambience_.rate = rate);
    for (const auto& each : editions_.house.instruments) runner_.make_room_for(each->code());
  }

  const Notes& notes() const { return notes_; }
  const Effects& effects() const { return effects_; }
  double load() const { return budget_.load(notes_, rate()); }
  double take_peak() { return std::exchange(output_.peak, 0); }

  // A new sample rate ends all that is sounding.
  void prepare(double new_rate, int block) {
    block_ = block;
    budget_.frames_a_pass = std::min(block, max_frames);
    count_effects();
    if (new_rate == rate()) return;
    notes_.remove_if([](const Note&) { return true; });
    effects_.dismiss_if([](const Instrument&) { return true; }, 0, 0);
    effects_.remove_faded(never);
    editions_.for_each_instrument([&](Instrument& each) { each.set_rate(new_rate); });
    output_.set_rate(ambience_.rate = new_rate);
  }

  // Compiles the next program's sounds, and holds them until swap(). If the program has a mistake,
  // this throws and changes nothing.
  void hold(std::shared_ptr<fsmd::Machine> machine, Edition::ArrayFinder arrays, double ms) {
    forget_stale(frame_at(ms));
    editions_.forget_unused(notes_);
    editions_.hold(std::move(machine), std::move(arrays), rate());
    for (const Body& body : editions_.held()->bodies) runner_.make_room_for(*body.code);
  }
  Edition* held() const { return editions_.held(); }
  const Edition* playing() const { return editions_.playing(); }

  void swap(double ms) {
    constexpr int edits_that_a_note_outlives = 2;
    const Edition* before = playing();
    editions_.swap();
    const double frame = frame_at(ms);
    notes_.fade_if(
        [](const Note& note) { return note.instrument->edits_ago > edits_that_a_note_outlives; },
        frame, fade_seconds * rate());
    effects_.dismiss_if([](const Instrument& each) { return each.edits_ago > 0; }, frame_, rate());
    playing()->restore_released_registers(frame_, rate());
    for (const Instrument* effect : playing()->effects) {
      if (effect->home == nullptr ||
          (before != nullptr && before->own(effect->body->name) != nullptr))
        continue;
      // This effect is new, and its bus may have been another effect's. So the old
      // sends are cleared.
      for (Note* note : notes_.all)
        note->routing.set(effect->bus, {}), note->old_routing.set(effect->bus, {});
    }
    has_master_ = playing()->own("master") != nullptr && playing()->own("master")->body->is_effect;
    budget_.was_exceeded = has_told_of_budget_ = false;
    count_effects();
    wake();
  }

  Role role_of(std::string_view tag) const {
    const Sound sound = playing()->find(tag);
    if (sound.takes != nullptr) return Role::unpitched;
    if (sound.instrument == nullptr) return tag == "noteout" ? Role::pitched : Role::message;
    const Body& body = *sound.instrument->body;
    return body.is_effect ? Role::effect : body.takes_pitch() ? Role::pitched : Role::unpitched;
  }

  void begin(const Cue& cue, double ms, double tick_ms) {
    const Sound sound = playing()->find(cue.tag);
    const double frame = frame_at(ms);
    if (sound.instrument != nullptr && sound.instrument->body->is_effect) {
      take_arguments(cue, *sound.instrument->body, sound.instrument->settings.data());
      effects_.follow_settings(*sound.instrument, frame_, rate());
    } else if (sound.instrument != nullptr || sound.takes != nullptr) {
      wake();
      forget_stale(frame);
      if (!notes_.has_room()) return;
      follow_controls();  // the note's initial values read the variables as they are now
      NoteStarter(notes_, *playing(), editions_.house, rate(), tick_ms).start(cue, sound, frame);
      budget_.enforce(notes_, frame, rate());
    }
  }

  void end(std::uint64_t serial, double ms) {
    for (Note* note : notes_.all) {
      if (note->serial == serial) note->release_at(frame_at(ms), rate());
    }
  }

  // Fades out the recordings, which would otherwise play to their ends. If `voice` is given, only
  // the recordings of that voice are faded.
  void stop_recordings(double ms, double fade_ms,
                       std::optional<std::string_view> voice = std::nullopt) {
    notes_.fade_if(
        [&](const Note& note) {
          return note.plays_out && (!voice || note.owner == fingerprint_of(*voice));
        },
        frame_at(ms), fade_ms * rate() / 1000);
  }

  // Fades everything out. The effects start again, empty, at the next wake() or note.
  void silence(double ms) {
    notes_.fade_if([](const Note&) { return true; }, frame_at(ms), fade_seconds * rate());
    effects_.dismiss_if([](const Instrument&) { return true; }, frame_, rate());
    effects_.is_hushed = true;
  }
  void wake() { effects_.is_hushed = false; }

  void restore_settings() {
    editions_.for_each_instrument([&](Instrument& each) {
      each.restore_settings();
      effects_.follow_settings(each, frame_, rate());
    });
  }

  // `inputs[i]` may be the same memory as `left` or `right`.
  template <class Sample>
  void render(const Block& block, const Sample* const* inputs, Sample* left, Sample* right) {
    const FlushDenormals flush;
    begin_block(block);
    for (int done = 0; done < block.frames; done += ambience_.frames) {
      ambience_.frame = frame_;
      ambience_.frames = std::min(block.frames - done, max_frames);
      for (std::size_t i = 0; i < ambience_.inputs.size(); ++i) {
        std::transform(inputs[i] + done, inputs[i] + done + ambience_.frames,
                       ambience_.inputs[i].begin(), finite_or_zero);
      }
      mix();
      output_.pass(buses_[mix_bus], left + done, right + done, ambience_.frames);
      for (Bus& bus : buses_) bus.clear();
      frame_ += ambience_.frames;
      is_under_way_ = true;
    }
    next_ms_ = block.start_ms + 1000 * block.frames / rate();
  }

  bool has_troubles() const {
    bool has_any = budget_.was_exceeded && !has_told_of_budget_;
    editions_.for_each_instrument([&](const Instrument& each) {
      has_any = has_any || each.trouble == Instrument::Trouble::blown_up;
    });
    return has_any;
  }

  // Calls tell(line, words) for each overload or blown-up sound, once for each version of the
  // program. The line is 0 if no line of the playing program is to blame.
  template <class Tell>
  void report_troubles(const Tell& tell) {
    if (budget_.was_exceeded && !std::exchange(has_told_of_budget_, true))
      tell(0, "the notes are too much work for the processor, so the oldest are being faded out");
    editions_.for_each_instrument([&](Instrument& each) {
      if (each.trouble != Instrument::Trouble::blown_up) return;
      each.trouble = Instrument::Trouble::reported;
      tell(each.home == playing() ? each.body->line : 0,
           sentence(text::quote(each.body->name),
                    " blew up, to more than 1,000 times full scale, and was ",
                    each.body->is_effect ? "started again" : "silenced"));
    });
  }

 private:
  double rate() const { return ambience_.rate; }

  double frame_at(double ms) const {
    return frame_ + std::max(std::round((ms - next_ms_) * rate() / 1000), 0.0);
  }

  // While the host asks for no samples, notes must not pile up.
  void forget_stale(double frame) {
    const double long_ago = frame - block_ - 0.25 * rate();
    if (long_ago < frame_) return;
    notes_.remove_if([&](const Note& note) {
      return note.made == 0 ? note.start < long_ago : note.has_faded(long_ago);
    });
    effects_.remove_faded(long_ago);
  }

  void count_effects() {
    budget_.effects_cost = 0;
    for (std::size_t i = 0; playing() != nullptr && i < playing()->bodies.size(); ++i) {
      const Body& body = playing()->bodies[i];
      if (body.is_effect) budget_.effects_cost += budget_.cost_alone(body.code->cost_while_gliding);
    }
    for (const Instrument* standard : editions_.house.effects)
      budget_.effects_cost += budget_.cost_alone(standard->code().cost);
  }

  void begin_block(const Block& block) {
    if (const double frame = frame_at(block.start_ms); frame > frame_ + 1) resume_at(frame);
    follow_now(block);
    ambience_.tick_ms.aim(block.tick_ms, frame_, is_under_way_ ? 0.1 * rate() : 0);
    editions_.for_each_instrument([](Instrument& each) {
      for (std::size_t i = 0; i < each.tables.size() && each.home != nullptr; ++i)
        each.tables[i] = each.home->table(each.body->tables[i]);
    });
  }

  // Catches up after the host has rendered nothing for a while. A note that was due in the last 50
  // ms starts now, and an older one that never started is dropped.
  void resume_at(double frame) {
    frame_ = frame;
    is_under_way_ = false;
    notes_.remove_if(
        [&](const Note& note) { return note.made == 0 && note.start < frame - 0.05 * rate(); });
    for (Note* note : notes_.all) {
      if (note->made > 0) continue;
      note->start = std::max(note->start, frame);
      note->release = std::max(note->release, note->start);
    }
  }

  // Makes the sounds' `now` follow the host's clock. After a small jump, `now` speeds up to catch
  // up. After a larger jump, sounding notes keep their own time, and effects crossfade to the new
  // time. Each crossfade finishes before the next begins.
  void follow_now(const Block& block) {
    constexpr double greatest_hurry = 8;
    const double expected = 1000 * block.frames / rate() / block.tick_ms;
    const double before = ambience_.now.to, passed = block.ticks_at_end - before;
    const bool jumps = passed < -0.25 || passed > 2 * expected + 1 || !is_under_way_;
    const double from = jumps ? block.ticks_at_end - expected : before;
    ambience_.now = {from, std::clamp(block.ticks_at_end, from, from + greatest_hurry * expected),
                     frame_, static_cast<double>(block.frames)};
    for (Note* note : notes_.all) note->now_offset -= note->made > 0 ? from - before : 0;
    effects_.now_offset = is_under_way_ ? effects_.now_offset - (from - before) : 0;
    if (effects_.now_offset == 0 || !ambience_.leap_left.is_over(frame_)) return;
    ambience_.leap = -std::exchange(effects_.now_offset, 0);
    ambience_.leap_left = {1, 0, frame_, glide_seconds * rate()};
  }

  // Glides each control to its variable's value. A parameter glides slowly, so that dragging it
  // sounds smooth. A register glides for 64 frames, so it arrives before its next value. A control
  // that no sound is reading jumps.
  void follow_controls() {
    const Edition& edition = *playing();
    for (const Edition::Heard& each : edition.heard) {
      const bool is_parameter =
          edition.program().variables[each.variable].kind == fsmd::Variable::Kind::parameter;
      const double value = edition.machine->value(each.variable);
      if (each.control->read_until < frame_) each.control->glide = {value, value};
      each.control->glide.aim(value, frame_, is_parameter ? glide_seconds * rate() : max_frames);
    }
  }

  void mix() {
    follow_controls();
    notes_.render(ambience_, runner_, buses_);
    for (Instrument* standard : editions_.house.effects) {
      if (buses_[standard->bus].is_used) effects_.keep_running(*standard, ambience_, false);
    }
    for (const auto& each : playing()->instruments) {
      if (each->body->is_effect)
        effects_.keep_running(*each, ambience_,
                              is_under_way_ && !(was_hushed_ && each->body->inputs > 0));
    }
    was_hushed_ = effects_.is_hushed && effects_.copies.empty();
    effects_.render(ambience_, runner_, buses_, has_master_, is_under_way_);
  }

  Editions editions_;
  Ambience ambience_;
  Runner runner_;
  Notes notes_;
  Effects effects_;
  Budget budget_;
  Buses buses_{};
  OutputStage output_;
  double frame_ = 0, next_ms_ = 0;  // the next frame to render, and its time
  int block_ = max_frames;
  bool is_under_way_ = false;  // true if the frame just before `frame_` was rendered
  bool was_hushed_ = false, has_master_ = false, has_told_of_budget_ = false;
};

}  // namespace orrery::sound::detail
