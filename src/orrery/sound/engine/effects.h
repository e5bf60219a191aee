// The running copies of the effects. When an effect is edited, its old copy fades out while the new
// one fades in. Only the constructor allocates memory.
#pragma once

#include <algorithm>
#include <vector>

#include "orrery/sound/engine/edition.h"

namespace orrery::sound::detail {

class Effects {
 public:
  struct Copy : Player {
    Instrument* effect = nullptr;
    Glide level{}, input_level{};
    double quiet_frames = 0;

    bool is_leaving() const { return level.to == 0; }
  };

  std::vector<Copy> copies;
  bool is_hushed = false;  // while true, no copy is started

  // The ticks that are added to `now` as the effects read it. When the clock jumps, this cancels
  // the jump until the engine can glide the effects to the new time.
  double now_offset = 0;

  Effects() { copies.reserve(bus_count + 1); }

  // Fades out the copies of each effect that `is_chosen` accepts.
  template <class Test>
  void dismiss_if(const Test& is_chosen, double frame, double rate) {
    for (Copy& copy : copies) {
      if (is_chosen(*copy.effect)) copy.level.aim(0, frame, crossfade_seconds * rate);
    }
  }

  void remove_faded(double frame) {
    const auto leaves = [&](const Copy& copy) {
      return copy.is_leaving() && copy.level.is_over(frame) && (copy.effect->dismiss(copy), true);
    };
    copies.erase(std::remove_if(copies.begin(), copies.end(), leaves), copies.end());
  }

  // Call after changing `effect.settings`. The running copies glide to the new values.
  void follow_settings(Instrument& effect, double frame, double rate) {
    for (Copy& copy : copies) {
      if (copy.effect == &effect)
        effect.glide(copy, effect.settings.data(), frame, glide_seconds * rate);
    }
  }

  // Starts the effect if it is not running. Without `fades_in` it starts at its full level.
  void keep_running(Instrument& effect, const Ambience& ambience, bool fades_in) {
    const auto is_its = [&](const Copy& copy) {
      return copy.effect == &effect && !copy.is_leaving();
    };
    if (is_hushed || std::any_of(copies.begin(), copies.end(), is_its) || !effect.has_room() ||
        copies.size() == copies.capacity())
      return;
    Copy& copy = copies.emplace_back();
    copy.effect = &effect;
    copy.start = ambience.frame;
    copy.level.aim(1, ambience.frame, fades_in ? crossfade_seconds * ambience.rate : 0);
    // An input that began abruptly would come out of a delay as a click.
    copy.input_level.aim(1, ambience.frame, fades_in ? input_fade_seconds * ambience.rate : 0);
    const std::int64_t seed = effect.home != nullptr ? effect.home->machine->seed() : 0;
    effect.admit(copy, effect.settings.data(),
                 scramble(static_cast<std::uint64_t>(seed)) + fingerprint_of(effect.body->name));
  }

  // Adds each effect to the mix, and then passes the mix through the master, if there is one.
  void render(const Ambience& ambience, Runner& runner, Buses& buses, bool has_master, bool fades) {
    Bus& mix = buses[mix_bus];
    for (Copy& copy : copies) {
      if (copy.effect->bus != mix_bus) render(copy, buses[copy.effect->bus], mix, ambience, runner);
    }
    bypass_.aim(has_master ? 0 : 1, ambience.frame, fades ? crossfade_seconds * ambience.rate : 0);
    const auto is_master = [](const Copy& copy) { return copy.effect->bus == mix_bus; };
    if (const Ramp bypass = bypass_.after(ambience.frame);
        bypass.low < 1 || std::any_of(copies.begin(), copies.end(), is_master)) {
      const Bus sent = mix;
      for (int t = 0; t < ambience.frames; ++t) {
        mix.left[t] *= smoothstep(bypass.at(t));
        mix.right[t] *= smoothstep(bypass.at(t));
      }
      for (Copy& copy : copies) {
        if (is_master(copy)) render(copy, sent, mix, ambience, runner);
      }
    }
    remove_faded(ambience.frame + ambience.frames);
  }

 private:
  static constexpr double crossfade_seconds = 0.03, input_fade_seconds = 0.005;

  void render(Copy& copy, const Bus& sent, Bus& mix, const Ambience& ambience, Runner& runner) {
    Instrument& effect = *copy.effect;
    Pass pass = effect.begin_pass(ambience);
    pass.players[pass.count++] = &copy;
    copy.now_offset = now_offset;
    pass.sent = {&sent.left, &sent.right};
    if (effect.body->inputs == 1) {
      for (int t = 0; t < ambience.frames; ++t)
        middle_[t] = (sent.left[t] + sent.right[t]) * std::sqrt(0.5);
      pass.sent[0] = &middle_;
    }
    for (int side = 0; side < 2 && !copy.input_level.is_over(ambience.frame); ++side) {
      const Ramp level = copy.input_level.after(ambience.frame);
      for (int t = 0; t < ambience.frames; ++t)
        faded_[side][t] = (*pass.sent[side])[t] * smoothstep(level.at(t));
      pass.sent[side] = &faded_[side];
    }
    for_each_register(copy, [](fsmd::Machine& machine, int variable, double& own) {
      own = machine.value(variable);
    });
    runner.run(pass);
    const double power = output_.take(runner, pass, 0);
    if (!(power < loudest_power)) {
      effect.note_blowing_up();
      copy.level = {};  // keep_running() will start a new copy, with its memory cleared
      return;
    }
    for_each_register(copy, [](fsmd::Machine& machine, int variable, double& own) {
      machine.set(variable, own);
    });
    if (!copy.level.is_over(ambience.frame))
      output_.scale(
          [level = copy.level.after(ambience.frame)](int t) { return smoothstep(level.at(t)); });
    const double gain = output_.is_stereo ? 1 : std::sqrt(0.5);
    if (!copy.is_leaving() || !copy.level.is_over(ambience.frame)) mix.add(output_, {gain, gain});

    // A standard effect makes no sound of its own, so it can stop once its tail has died.
    copy.quiet_frames =
        power < quietest_power && !sent.is_used ? copy.quiet_frames + ambience.frames : 0;
    if (effect.home == nullptr && copy.quiet_frames > effect.memory_frames()) copy.level = {};
  }

  // Visits the program's registers that the copy assigns, each with the copy's own value of it.
  template <class Visit>
  static void for_each_register(Copy& copy, const Visit& visit) {
    const Instrument& effect = *copy.effect;
    for (std::size_t i = 0; i < effect.body->registers.size() && !copy.is_leaving(); ++i)
      visit(*effect.home->machine, effect.body->registers[i],
            copy.slots[effect.code().registers[i]]);
  }

  Glide bypass_{1, 1};  // the share of the mix that bypasses the master effect
  Frames middle_{};
  std::array<Frames, 2> faded_{};
  Output output_{};
};

}  // namespace orrery::sound::detail
