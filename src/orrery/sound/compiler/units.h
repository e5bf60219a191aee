// Builds each unit generator (an oscillator, a filter, an envelope or a delay) out of operations. A
// unit's coefficients are separate operations, so they are computed only once a pass while the
// unit's settings are steady.
//
// The filters are Simper's trapezoidal state-variable filter, with g = tan(pi hz / rate) and the
// damping k = 1 / Q.
#pragma once

#include <cmath>
#include <vector>

#include "orrery/language/program/units.h"
#include "orrery/sound/compiler/arithmetic.h"

namespace orrery::sound::detail {

class Units {
 public:
  using Unit = fsmd::detail::Unit;

  bool reads_gate = false, has_delay = false;

  // `usual_longest_ms` is the length of a delay line whose `delay` gives no longest time.
  Units(Graph& graph, double usual_longest_ms) : graph_(graph), longest_ms_(usual_longest_ms) {}

  // `noise` is not made here: expressions.h makes it, with the other random functions.
  Signal make(Unit unit, const std::vector<Signal>& given) {
    const auto given_or = [&](std::size_t index, double otherwise) {
      return index < given.size() ? given[index] : graph_.constant(otherwise);
    };
    switch (unit) {
      case Unit::gate: reads_gate = true; return graph_.source(Source::gate);
      case Unit::age: return graph_.source(Source::age) * (1000.0 / rate());
      case Unit::sine: return sine(given[0], given_or(1, 0));
      case Unit::saw: return saw(given[0], graph_.constant(0.5));
      case Unit::pulse: return pulse(given[0], clip(given_or(1, 0.5), 0, 1));
      case Unit::triangle:
        return graph_.make(Opcode::triangle,
                           {phase(given[0]), 1.0 / width(given[0]), width(given[0])});
      // The small step keeps a ramp that should be back at 0 from ending at 0.9999999.
      case Unit::phasor:
        return greatest(phase(given[0]) - round_down(phase(given[0]) + 1e-10), 0.0);
      case Unit::lowpass: return filter(Opcode::lowpass, given[0], given[1], given_or(2, 0));
      case Unit::highpass: return filter(Opcode::highpass, given[0], given[1], given_or(2, 0));
      case Unit::bandpass: return filter(Opcode::bandpass, given[0], given[1], given_or(2, 0));
      case Unit::adsr: return envelope(adsr(given[0], given[1], given[2], given[3]));
      case Unit::decay: return envelope(apply(Opcode::decay, fall(1e-3, given[0])));
      case Unit::smooth:
        return graph_.make(Opcode::smooth, {given[0], fall(std::exp(-1), given[1])});
      case Unit::delay: return delay(given);
      default: return zero_crossing_rate(given[0], given[1]);
    }
  }

  // A resonance of 1 gives a Q of 70.
  Signal filter(Opcode kind, Signal x, Signal hz, Signal resonance) {
    const Signal g = apply(Opcode::prewarp, hz * (1.0 / rate()));
    const Signal k = std::sqrt(2.0) * (1.0 - 0.99 * clip(resonance, 0, 1));
    const Signal gain = 1.0 / (1.0 + g * (g + k));
    if (kind == Opcode::highpass) return graph_.make(kind, {x, g, gain, k});
    const Signal filtered = graph_.make(kind, {x, g, gain});
    return kind == Opcode::bandpass ? k * filtered : filtered;
  }

  // Marks `level` as an envelope. A note is not over until its envelopes have run out.
  Signal envelope(Signal level) {
    graph_.envelopes.push_back(level.node);
    return level;
  }

  Signal frames_in(Signal ms) { return ms * (rate() * 0.001); }

 private:
  static constexpr double shortest_release_ms = 3;  // any less would click

  Signal rate() { return graph_.source(Source::rate); }
  Signal cycles_a_frame(Signal hz) { return hz * (1.0 / rate()); }
  Signal phase(Signal hz) { return apply(Opcode::phase, cycles_a_frame(hz)); }

  // A wave's jump or corner is smoothed over two frames on each side. Returns two
  // frames, in cycles.
  Signal width(Signal hz) { return clip(2.0 * apply(Opcode::abs, cycles_a_frame(hz)), 1e-9, 0.5); }

  Signal sine(Signal hz, Signal offset) {
    if (hz.is_setting() && offset.is_setting())
      return graph_.make(Opcode::tone, {cycles_a_frame(hz), offset});
    return apply(Opcode::sine, phase(hz) + offset);
  }

  // The saw jumps when its phase is `jump`.
  Signal saw(Signal hz, Signal jump) {
    return graph_.make(Opcode::saw, {phase(hz), 1.0 / width(hz), 0.0 - jump});
  }

  // The pulse is 1 for the first `share` of each cycle, and -1 for the rest.
  Signal pulse(Signal hz, Signal share) {
    return saw(hz, share) - saw(hz, graph_.constant(0)) + (2.0 * share - 1.0);
  }

  // Returns the factor per frame that takes a level from 1 down to `share` in `ms`.
  Signal fall(double share, Signal ms) {
    return apply(Opcode::exp2, std::log2(share) / frames_in(greatest(ms, 1e-6)));
  }

  Signal adsr(Signal attack_ms, Signal decay_ms, Signal sustain, Signal release_ms) {
    const auto per_frame = [&](Signal ms, double shortest) {
      return 1.0 / frames_in(greatest(ms, shortest));
    };
    const Signal tail = apply(
        Opcode::ease, graph_.source(Source::released) * per_frame(release_ms, shortest_release_ms));
    return graph_.make(Opcode::adsr,
                       {graph_.source(Source::held), frames_in(greatest(attack_ms, 0.0)),
                        per_frame(attack_ms, 1e-6), per_frame(decay_ms, 1e-6), sustain, tail});
  }

  Signal delayed(Signal x, Signal frames, double longest_ms) {
    return graph_.make(Opcode::delay, {x, frames}, 0, std::max(longest_ms, 0.0));
  }

  Signal delay(const std::vector<Signal>& given) {
    has_delay = true;
    if (given.size() == 3 && !given[2].constant())
      refuse("the third value of 'delay', its longest time, must be made of numbers alone");
    return delayed(given[0], frames_in(given[1]), given.back().constant().value_or(longest_ms_));
  }

  // Returns a frequency in Hz: a sine crosses zero twice in each cycle. Until the window is full,
  // the count is divided by the frames so far.
  Signal zero_crossing_rate(Signal x, Signal ms) {
    const double longest = ms.constant().value_or(longest_ms_);
    const Signal window = greatest(round_down(frames_in(least(ms, longest)) + 0.5), 1.0);
    const Signal crosses = apply(Opcode::crossing, x),
                 count = apply(Opcode::sum, crosses) + crosses;
    return (count - delayed(count, window, longest + 1)) * (0.5 * rate()) /
           least(window, graph_.source(Source::age) + 1.0);
  }

  Graph& graph_;
  double longest_ms_;
};

}  // namespace orrery::sound::detail
