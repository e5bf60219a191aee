// All the notes that are sounding, oldest first. Only the constructor allocates memory.
#pragma once

#include <algorithm>
#include <bitset>
#include <vector>

#include "orrery/sound/engine/group_buses.h"

namespace orrery::sound::detail {

class Notes {
 public:
  std::vector<Note*> all;

  Notes() : pool_(most_notes_with_fading) {
    all.reserve(pool_.size());
    for (Note& note : pool_) free_.push_back(&note);
  }

  bool has_room() const { return !free_.empty(); }

  Note& add(Instrument& instrument, const double* arguments, std::uint64_t seed, double frame) {
    Note& note = *free_.back() = {};
    free_.pop_back();
    note.instrument = &instrument;
    note.start = frame;
    instrument.admit(note, arguments, seed);
    return *all.emplace_back(&note);
  }

  template <class Test>
  void remove_if(const Test& is_gone) {
    const auto leaves = [&](Note* note) {
      if (!is_gone(*note)) return false;
      note->instrument->dismiss(*note);
      free_.push_back(note);
      return true;
    };
    all.erase(std::remove_if(all.begin(), all.end(), leaves), all.end());
  }

  // Fades out the notes that `is_chosen` accepts. A note that has not begun by `frame` is removed.
  template <class Test>
  void fade_if(const Test& is_chosen, double frame, double frames) {
    remove_if([&](Note& note) {
      if (!is_chosen(note)) return false;
      note.fade_at(frame, frames);
      return note.made == 0 && note.start >= frame;
    });
  }

  // Renders `ambience.frames` frames of every note, and adds them to the buses. The notes of one
  // instrument run through its code in groups.
  void render(const Ambience& ambience, Runner& runner, Buses& buses) {
    const auto skipped = [&](const Note& note) {
      return static_cast<int>(std::clamp<double>(note.start - ambience.frame, 0, ambience.frames));
    };
    std::bitset<most_notes_with_fading> is_done;
    for (std::size_t first = 0; first < all.size(); ++first) {
      Note& leader = *all[first];
      if (is_done[first] || skipped(leader) == ambience.frames) continue;
      Pass pass = leader.instrument->begin_pass(ambience);
      pass.skipped = skipped(leader);
      for (std::size_t i = first; i < all.size() && pass.count < group_size; ++i) {
        Note& note = *all[i];
        if (note.instrument != leader.instrument || is_done[i] ||
            (note.made == 0) != (leader.made == 0) || skipped(note) != pass.skipped ||
            note.is_gliding(ambience.frame) != leader.is_gliding(ambience.frame))
          continue;
        is_done[i] = true;
        pass.players[pass.count++] = &note;
      }
      render(pass, runner, buses);
    }
    group_buses_.pour_into(buses, ambience.frames);
    remove_if(
        [end = ambience.frame + ambience.frames](const Note& note) { return note.has_faded(end); });
  }

 private:
  void render(Pass pass, Runner& runner, Buses& buses) {
    const Cost& cost = pass.code.cost;
    const double alone = cost.single * pass.frames() + cost.pass;
    const bool are_quicker_apart = pass.count * alone <= cost.group * pass.frames() + cost.pass;
    const auto players = pass.players;
    const int passes = are_quicker_apart ? std::exchange(pass.count, 1) : 1;
    for (int i = 0; i < passes; ++i) {
      pass.players[0] = players[i];
      runner.run(pass);
      if (pass.count > 1 && mix_as_one(pass, runner)) continue;
      for_width<4>(runner.width, [&](auto vector) {
        run_with<typename decltype(vector)::Type>([&]() ORRERY_KERNEL {
          for (int lane = 0; lane < pass.count; ++lane) mix(pass, lane, runner, buses);
        });
      });
    }
  }

  // Mixes a whole group at once. Returns false, and mixes nothing, if any note starts late, is
  // fading, is gliding or has blown up.
  bool mix_as_one(const Pass& pass, const Runner& runner) {
    if (pass.skipped > 0 || pass.glides()) return false;
    const double end = pass.ambience.frame + pass.frames();
    const auto note = [&](int lane) -> Note& { return *static_cast<Note*>(pass.players[lane]); };
    for (int lane = 0; lane < pass.count; ++lane) {
      if (note(lane).is_fading(end)) return false;
    }
    GroupBuses::Lanes powers{};
    bool are_sound = true;
    for_width<4>(runner.width, [&](auto vector) {
      using V = typename decltype(vector)::Type;
      run_with<V>([&]() ORRERY_KERNEL {
        powers = GroupBuses::powers<V>(runner, pass);
        for (const double power : powers) are_sound = are_sound && power < loudest_power;
        if (are_sound) group_buses_.add<V>(runner, pass);
      });
    });
    for (int lane = 0; lane < pass.count && are_sound; ++lane)
      note(lane).consider_ending(end, pass.frames(), powers[lane], pass.ambience.rate);
    return are_sound;
  }

  ORRERY_KERNEL void mix(const Pass& pass, int lane, const Runner& runner, Buses& buses) {
    Note& note = *static_cast<Note*>(pass.players[lane]);
    const double frame = pass.ambience.frame + pass.skipped, end = frame + pass.frames();
    const double power = output_.take(runner, pass, lane);
    if (!(power < loudest_power)) {
      note.instrument->note_blowing_up();
      note.level = {};
      return;
    }
    if (note.is_fading(end)) {
      output_.scale([level = note.level.after(frame)](int t) { return smoothstep(level.at(t)); });
    }
    const auto send = [&](const Routing& routing, const Output& output) ORRERY_KERNEL {
      for_each_bus(routing.used(), [&](int bus) ORRERY_KERNEL {
        buses[bus].add(output, routing[bus], pass.skipped);
      });
    };
    if (note.is_gliding(frame)) {
      const Ramp share = Glide{0, 1, note.glide_start, note.glide_length}.after(frame);
      Output old = output_;
      old.scale([&](int t) { return 1 - share.at(t); });
      send(note.old_routing, old);
      output_.scale([&](int t) { return share.at(t); });
    }
    send(note.routing, output_);
    note.consider_ending(end, pass.frames(), power, pass.ambience.rate);
  }

  std::vector<Note> pool_;
  std::vector<Note*> free_;
  Output output_{};
  GroupBuses group_buses_;
};

}  // namespace orrery::sound::detail
