// What each operation of code.h does.
#pragma once

#include "orrery/language/program/operations.h"
#include "orrery/sound/kernels/delay_lines.h"
#include "orrery/sound/kernels/lookup.h"
#include "orrery/sound/kernels/steady_sine.h"
#include "orrery/sound/kernels/sweep.h"

namespace orrery::sound::detail {

template <class V, int lanes, bool by_frame>
class Operations {
 public:
  Sweep<V, lanes, by_frame> sweep;
  const Pass& pass;

  // X is the operand type for map(), and L for recur(), whose operations keep state.
  using X = const typename Sweep<V, lanes, by_frame>::Elements&;
  using Lanes = typename Sweep<V, lanes, by_frame>::Lanes;
  using L = const Lanes&;

  // clang-format off
  ORRERY_KERNEL void run(const Operation& op) const {
    namespace f = formulas;
    constexpr std::decay_t<X> zero{}, one = zero + 1;
    switch (op.opcode) {
      case Opcode::source: return source(op);
      case Opcode::input: return input(op);
      case Opcode::add: return map<2>(op, [](X a, X b) ORRERY_KERNEL { return a + b; });
      case Opcode::subtract: return map<2>(op, [](X a, X b) ORRERY_KERNEL { return a - b; });
      case Opcode::multiply: return map<2>(op, [](X a, X b) ORRERY_KERNEL { return a * b; });
      case Opcode::multiply_add: return map<3>(op, [](X a, X b, X c) ORRERY_KERNEL { return c + a * b; });
      case Opcode::multiply_subtract: return map<3>(op, [](X a, X b, X c) ORRERY_KERNEL { return c - a * b; });
      case Opcode::mix: return map<3>(op, [](X a, X b, X c) ORRERY_KERNEL { return c + b * (a - c); });
      case Opcode::divide: return map<2>(op, [=](X a, X b) ORRERY_KERNEL { return b == zero ? zero : a / b; });
      case Opcode::min: return map<2>(op, [](X a, X b) ORRERY_KERNEL { return f::min(a, b); });
      case Opcode::max: return map<2>(op, [](X a, X b) ORRERY_KERNEL { return f::max(a, b); });
      case Opcode::abs: return map<1>(op, [](X a) ORRERY_KERNEL { return f::abs(a); });
      case Opcode::floor: return map<1>(op, [](X a) ORRERY_KERNEL { return f::floor(a); });
      case Opcode::less: return map<2>(op, [=](X a, X b) ORRERY_KERNEL { return a < b ? one : zero; });
      case Opcode::at_most: return map<2>(op, [=](X a, X b) ORRERY_KERNEL { return a <= b ? one : zero; });
      case Opcode::equal: return map<2>(op, [=](X a, X b) ORRERY_KERNEL { return a == b ? one : zero; });
      case Opcode::unequal: return map<2>(op, [=](X a, X b) ORRERY_KERNEL { return a != b ? one : zero; });
      case Opcode::select: return map<3>(op, [=](X a, X b, X c) ORRERY_KERNEL { return a != zero ? b : c; });
      case Opcode::exp2: return map<1>(op, [](X a) ORRERY_KERNEL { return f::exp2<13>(a); });
      case Opcode::tanh: return map<1>(op, [](X a) ORRERY_KERNEL { return f::tanh(a); });
      case Opcode::exact_sine: return map<1>(op, [](X a) ORRERY_KERNEL { return f::exact_sine(a); });
      case Opcode::sine: return map<1>(op, [](X a) ORRERY_KERNEL { return f::sine(a); });
      case Opcode::saw: return map<3>(op, [](X a, X b, X c) ORRERY_KERNEL { return f::saw(a + c, b); });
      case Opcode::triangle: return map<3>(op, [](X a, X b, X c) ORRERY_KERNEL { return f::triangle(a, b, c); });
      case Opcode::prewarp: return map<1>(op, [](X a) ORRERY_KERNEL { return f::prewarp(a); });
      case Opcode::ease: return map<1>(op, [](X a) ORRERY_KERNEL { return f::ease(a); });
      case Opcode::adsr: return adsr(op);
      case Opcode::function: return function(op);
      case Opcode::entry:
      case Opcode::between_entries: return pass.tables[op.index].has_doubles ? table<double>(op) : table<float>(op);
      case Opcode::recording: return recording(op);
      case Opcode::phase: return sum(op), wrap_phase(op);
      case Opcode::tone: return tone(op), wrap_phase(op);
      case Opcode::sum: return sum(op);
      case Opcode::decay: return decay(op);
      case Opcode::smooth: return recur<2, 1>(op, [](Lanes* y, L x, L keep) ORRERY_KERNEL { return *y = (x - keep * x) + keep * *y; });
      case Opcode::crossing: return crossing(op);
      case Opcode::lowpass: return recur<3, 2>(op, [](Lanes* s, L x, L g, L gain) ORRERY_KERNEL { return f::filter(s, x, g, gain).low; });
      case Opcode::bandpass: return recur<3, 2>(op, [](Lanes* s, L x, L g, L gain) ORRERY_KERNEL { return f::filter(s, x, g, gain).band; });
      case Opcode::highpass: return highpass(op);
      case Opcode::noise: return recur<0, 1>(op, [](Lanes* bits) ORRERY_KERNEL { return f::noise(*bits); });
      case Opcode::drawn: return sweep.hold(op, sweep.slot(op));
      case Opcode::first_value: return start_register(op), sweep.hold(op, sweep.slot(op));
      case Opcode::previous: return start_register(op), recur<2, 1>(op, [](Lanes* last, L, L next) ORRERY_KERNEL { const Lanes old = *last; return *last = next, old; });
      case Opcode::recall: return start_register(op), copy_frame(sweep.slot(op), sweep.output(op) + sweep.from * lanes);
      case Opcode::remember: return copy_frame(sweep.operand(op, 0).template frame<lanes>(sweep.end() - 1), sweep.slot(op));
      case Opcode::write_line: return write_line(op);
      case Opcode::read_line: return read_line(op);
      default: return;
    }
  }
  // clang-format on

  // Makes the wire of a direct register point at the signal that it remembers, one frame back.
  ORRERY_KERNEL void recall_directly(const Operation& recall, const Operation& remember) const {
    start_register(recall);
    double* earlier = sweep.buffer_of(remember.in[0]) - lanes;
    copy_frame(sweep.slot(recall), earlier + sweep.from * lanes);
    sweep.bench.wires[recall.out] = {earlier, Wire::moving};
  }

 private:
  template <int count, class Formula>
  ORRERY_KERNEL void map(const Operation& op, const Formula& formula) const {
    sweep.template map<count>(op, formula);
  }
  template <int count, int slots, class Step>
  ORRERY_KERNEL void recur(const Operation& op, const Step& step) const {
    sweep.template recur<count, slots>(op, step);
  }

  ORRERY_KERNEL int notes() const { return lanes == 1 ? 1 : pass.count; }
  ORRERY_KERNEL bool is_first_frame() const {
    return sweep.from == 0 && pass.players[0]->made == 0;
  }

  ORRERY_KERNEL void copy_frame(const double* from, double* to) const {
    for (int k = 0; k < sweep.vectors; ++k) sweep.store(to, k, sweep.load(from, k));
  }

  // A source or an input has no operands, so neither is ever inside a feedback loop.
  ORRERY_KERNEL void source(const Operation& op) const {
    if constexpr (!by_frame) {
      const int count = static_cast<Source>(op.index) < Source::argument ? 1 : notes();
      double start[group_size], slope[group_size], low[group_size], high[group_size],
          at[group_size];
      Ramp ramp{};
      bool moves = false;
      for (int i = 0; i < group_size; ++i) {
        if (i < count) {
          ramp = pass.ramp_of(op, *pass.players[i]);
          moves = moves || (ramp.slope != 0 && ramp.at(0) != ramp.at(sweep.to - 1));
        }
        start[i] = ramp.start, slope[i] = ramp.slope, low[i] = ramp.low, high[i] = ramp.high;
        at[i] = lanes == 1 ? i : 0;
      }
      double* out = sweep.output(op, moves ? Wire::moving : Wire::steady);
      if (!moves) {
        for (int i = 0; i < group_size; ++i) out[i] = Ramp{start[i], 0, low[i], high[i]}.at(0);
        return;
      }
      for (int k = 0; k < group_size; k += width_of<V>) {
        const V first = simd::load<V>(start + k), step = simd::load<V>(slope + k);
        const V least = simd::load<V>(low + k), most = simd::load<V>(high + k);
        V t = simd::load<V>(at + k);
        for (int i = k; i < sweep.to * lanes; i += group_size, t += double{group_size} / lanes)
          simd::store(out + i, formulas::min(formulas::max(first + step * t, least), most));
      }
    }
  }

  ORRERY_KERNEL void input(const Operation& op) const {
    if constexpr (!by_frame) {
      const Frames& in = op.index < 2 ? *pass.sent[op.index] : pass.ambience.inputs[op.index - 2];
      double* out = sweep.output(op);
      for (int t = 0; t < sweep.to; ++t) {
        for (int lane = 0; lane < lanes; ++lane) out[t * lanes + lane] = in[pass.skipped + t];
      }
    }
  }

  // The attack is a straight line. The decay and the release are cubic, so they sound like
  // exponentials and still end on time.
  ORRERY_KERNEL void adsr(const Operation& op) const {
    if (is_sustaining(op))
      return map<2>({op.opcode, op.out, {op.in[4], op.in[5]}},
                    [](X sustain, X tail) ORRERY_KERNEL { return sustain * tail; });
    map<6>(op, [](X held, X attack, X per_attack, X per_decay, X sustain, X tail) ORRERY_KERNEL {
      const auto past = held - attack;
      const auto rise = 1 + formulas::min(past, std::decay_t<X>{}) * per_attack;
      return rise * tail * (sustain + (1 - sustain) * formulas::ease(past * per_decay));
    });
  }

  // True if every note is past the decay of this `adsr` for the whole pass. The envelope is then
  // usually steady, and so is much of what depends on it.
  ORRERY_KERNEL bool is_sustaining(const Operation& adsr) const {
    const Wire held = sweep.operand(adsr, 0), attack = sweep.operand(adsr, 1),
               per_decay = sweep.operand(adsr, 3);
    bool is_so = !by_frame && sweep.from == 0 && sweep.to == pass.frames() &&
                 (attack.mask | per_decay.mask) == Wire::steady;
    for (int i = 0; i < lanes && is_so; ++i)
      is_so = (held.samples[i] - attack.samples[i]) * per_decay.samples[i] >= 1;
    return is_so;
  }

  // A setting depends on no signal, so a tone is never inside a feedback loop. The choice of method
  // depends on nothing that differs within a group, so a note sounds the same alone.
  ORRERY_KERNEL void tone(const Operation& op) const {
    constexpr int fewest_frames_worth_seeding = 16;
    if constexpr (!by_frame) {
      const Wire step = sweep.operand(op, 0), offset = sweep.operand(op, 1);
      if ((step.mask | offset.mask) == Wire::steady && !pass.glides() &&
          sweep.to >= fewest_frames_worth_seeding)
        return steady_sine<V, lanes>(sweep.slot(op), step, offset, sweep.output(op), sweep.to);
      sum(op);
      map<2>({op.opcode, op.out, {op.out, op.in[1]}},
             [](X phase, X shift) ORRERY_KERNEL { return formulas::sine(phase + shift); });
    }
  }

  ORRERY_KERNEL void function(const Operation& op) const {
    const Wire a = sweep.operand(op, 0), b = sweep.operand(op, 1);
    const auto value = [&](int t, int lane) ORRERY_KERNEL {
      return evaluate(static_cast<fsmd::Op>(op.index), a.frame<lanes>(t)[lane],
                      b.frame<lanes>(t)[lane]);
    };
    if (by_frame || (a.mask | b.mask) != Wire::steady) return each_note(op, value);
    double frame[lanes]{};
    for (int lane = 0; lane < notes(); ++lane) frame[lane] = value(0, lane);
    sweep.hold(op, frame);
  }

  [[gnu::noinline]] static double evaluate(fsmd::Op op, double a, double b) {
    return std::isfinite(a + b) ? fsmd::evaluate(op, a, b) : 0;
  }

  // A lane with no note is left at 0.
  template <class Value>
  ORRERY_KERNEL void each_note(const Operation& op, const Value& value) const {
    double* out = sweep.output(op);
    for (int lane = 0; lane < lanes; ++lane) {
      for (int t = sweep.from; t < sweep.end(); ++t)
        out[t * lanes + lane] = lane < notes() ? value(t, lane) : 0;
    }
  }

  template <class Number>
  ORRERY_KERNEL void table(const Operation& op) const {
    static constexpr Number nothing = 0;
    const TableView its =
        pass.tables[op.index].size > 0 ? pass.tables[op.index] : TableView::of(&nothing, 1);
    op.opcode == Opcode::entry
        ? map<1>(op, [&](X at) ORRERY_KERNEL { return entries<Number>(its, at); })
        : map<1>(op, [&](X at) ORRERY_KERNEL { return between_entries<Number>(its, at); });
  }

  ORRERY_KERNEL void recording(const Operation& op) const {
    const Wire position = sweep.operand(op, 0);
    each_note(op, [&](int t, int lane) ORRERY_KERNEL {
      const Recording& its = *pass.players[lane]->recording;
      return between_frames(its.channel(op.index), its.frames, position.frame<lanes>(t)[lane]);
    });
  }

  ORRERY_KERNEL void sum(const Operation& op) const {
    recur<1, 1>(op, [](Lanes* total, L step) ORRERY_KERNEL {
      const Lanes before = *total;
      *total += step;
      return before;
    });
  }

  // Whole cycles are dropped only at the end of a pass, which saves doing so in every frame.
  ORRERY_KERNEL void wrap_phase(const Operation& op) const {
    for (int k = 0; k < sweep.vectors && sweep.end() == pass.frames(); ++k) {
      const Lanes phase = sweep.load(sweep.slot(op), k);
      sweep.store(sweep.slot(op), k, phase - formulas::floor(phase));
    }
  }

  ORRERY_KERNEL void decay(const Operation& op) const {
    if (is_first_frame()) std::fill_n(sweep.slot(op), lanes, 1.0);
    recur<1, 1>(op, [](Lanes* level, L factor) ORRERY_KERNEL {
      const Lanes before = *level;
      *level *= factor;
      return before;
    });
  }

  // A sample of exactly 0 keeps the previous sign, so it is not a crossing.
  ORRERY_KERNEL void crossing(const Operation& op) const {
    recur<1, 1>(op, [](Lanes* side, L x) ORRERY_KERNEL {
      const Lanes zero{}, before = *side;
      *side = x > zero ? zero + 1 : x < zero ? zero - 1 : before;
      return formulas::max(-before * *side, zero);
    });
  }

  ORRERY_KERNEL void highpass(const Operation& op) const {
    recur<4, 2>(op, [](Lanes* state, L x, L g, L gain, L damping) ORRERY_KERNEL {
      const auto [band, low] = formulas::filter(state, x, g, gain);
      return x - damping * band - low;
    });
  }

  ORRERY_KERNEL void start_register(const Operation& op) const {
    if (is_first_frame()) copy_frame(sweep.operand(op, 0).samples, sweep.slot(op));
  }

  ORRERY_KERNEL void write_line(const Operation& op) const {
    const Wire in = sweep.operand(op, 0);
    for (int lane = 0; lane < notes(); ++lane)
      Ring<lanes>(*pass.players[lane], pass.lines[op.index])
          .write(in.samples + lane, in.mask, sweep.from, sweep.end());
  }

  ORRERY_KERNEL void read_line(const Operation& op) const {
    const Wire delay = sweep.operand(op, 0);
    const DelayLine& line = pass.lines[op.index];
    const auto taps = [&](int t, int lane) ORRERY_KERNEL {
      return Taps(allowed_delay(delay.frame<lanes>(t)[lane], op, line));
    };
    if (by_frame || delay.mask != Wire::steady) {
      return each_note(op, [&](int t, int lane) ORRERY_KERNEL {
        return Ring<lanes>(*pass.players[lane], line).read(taps(t, lane), t);
      });
    }
    double* out = sweep.output(op);
    if (notes() < lanes) std::fill(out + sweep.from * lanes, out + sweep.to * lanes, 0.0);
    for (int lane = 0; lane < notes(); ++lane)
      Ring<lanes>(*pass.players[lane], line)
          .template read<V>(taps(0, lane), out + lane, sweep.from, sweep.to);
  }
};

}  // namespace orrery::sound::detail
