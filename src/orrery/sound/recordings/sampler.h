// The instrument that plays recordings, and what a note's named values mean to it.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include "orrery/language/live/stage.h"
#include "orrery/sound/compiler/compiler.h"
#include "orrery/sound/recordings/library.h"

namespace orrery::sound::detail {

class Sampler {
 public:
  // The sampler's parameters. `origin` and `length` are in the recording's frames. `step` is
  // how many of those frames pass in one output frame at the pitch c4. It is negative for
  // playing backwards.
  enum Parameter { pitch, cutoff, origin, length, step, attack_ms, parameter_count };

  // The sampler has four varieties, so that no note pays for a channel or a filter that
  // it does not use.
  static int variety(int channels, bool is_filtered) { return channels - 1 + 2 * is_filtered; }

  static Body body(int channels, bool is_filtered) {
    constexpr double release_ms = 2;
    Graph graph;
    Units units(graph, 0);
    const auto argument = [&](Parameter which) {
      return graph.source(Source::argument, 2 * which);
    };
    const Signal speed =
        argument(step) * apply(Opcode::exp2, (argument(pitch) - 60.0) * (1.0 / 12));
    const Signal moved = apply(Opcode::sum, speed);
    const Signal frames_left =
        (argument(length) - apply(Opcode::abs, moved)) * (1.0 / apply(Opcode::abs, speed));
    const auto rise = [&](Signal frames, Signal ms) {
      return clip(frames * (1.0 / greatest(units.frames_in(ms), 1.0)), 0, 1);
    };
    const Signal level = units.envelope(rise(frames_left, graph.constant(release_ms))) *
                         rise(graph.source(Source::age) + 1.0, argument(attack_ms));
    for (int channel = 0; channel < channels; ++channel) {
      Signal sound = graph.make(Opcode::recording, {argument(origin) + moved}, channel);
      if (is_filtered)
        sound = units.filter(Opcode::lowpass, sound, argument(cutoff), graph.constant(0));
      graph.outputs.push_back((sound * level).node);
    }
    Body made{"a recording"};
    made.parameters.resize(parameter_count);
    made.code = code_of(graph);
    return made;
  }

  static const Take& take_for(const fsmd::detail::Event& event, const Takes& takes) {
    return takes[wrap(whole(event.named("n").value_or(event.variant)),
                      static_cast<int>(takes.size()))];
  }

  // Works out the sampler's arguments for an event. Returns false if there is nothing to play.
  static bool find_arguments(const fsmd::detail::Event& event, const Take& take, double rate,
                             double tick_ms, double* arguments) {
    const Recording& recording = *take.recording;
    const auto [first, last] = slice_of(event, take);
    const auto frame_at = [&, from = first, to = last](const char* name, double otherwise) {
      return std::round(from +
                        (to - from) * std::clamp(event.named(name).value_or(otherwise), 0.0, 1.0));
    };
    const double start = frame_at("start", 0), stop = frame_at("stop", 1);
    const double ticks = event.named("ticks").value_or(0);
    const double speed =
        event.named("speed").value_or(1) *
        (ticks > 0 ? recording.frames / (ticks * tick_ms / 1000) : recording.rate) / rate;
    const bool is_backwards = (speed < 0) != (stop < start);
    const double from = is_backwards ? std::max(start, stop) - 1 : std::min(start, stop);
    const std::array<double, parameter_count> values{
        std::min(event.named("pitch").value_or(60), 200.0),
        event.named("cutoff").value_or(0),
        from,
        std::abs(stop - start),
        std::min(std::abs(speed), 1e4) * (is_backwards ? -1 : 1),
        from == 0 ? 0.0 : 1.0};  // fade in for 1 ms, unless playing from the file's start
    for (int i = 0; i < parameter_count; ++i)
      arguments[2 * i] = values[i], arguments[2 * i + 1] = 1;
    return values[pitch] > 0 && values[length] > 0 && std::abs(speed) > 1e-4;
  }

 private:
  static std::pair<double, double> slice_of(const fsmd::detail::Event& event, const Take& take) {
    const double frames = take.recording->frames;
    const auto slice = event.named("slice"), slices = event.named("slices");
    if (!slice || (!slices && take.cuts.empty())) return {0, frames};
    const auto count = static_cast<int>(slices ? std::clamp(*slices, 1.0, 1e6)
                                               : static_cast<double>(take.cuts.size()));
    const auto cut = [&](int index) -> double {
      return slices || index == count ? frames * index / count : take.cuts[index];
    };
    const int index = wrap(whole(*slice), count);
    return {cut(index), cut(index + 1)};
  }
};

}  // namespace orrery::sound::detail
