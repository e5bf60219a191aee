// Runs a sound's code for one note or for a group. A note's samples are bit-identical either way.
#pragma once

#include <algorithm>
#include <memory>

#include "orrery/sound/kernels/operations.h"

namespace orrery::sound::detail {

// Memory that is left uninitialised, so that the system commits only the pages that are used.
class Uncleared {
 public:
  Uncleared() = default;
  explicit Uncleared(std::size_t count) : block_(new double[count + line_size]) {}

  // The address is aligned to a cache line.
  double* data() const {
    const auto address = reinterpret_cast<std::uintptr_t>(block_.get()) / sizeof(double);
    return block_.get() + (line_size - address % line_size) % line_size;
  }

 private:
  static constexpr std::size_t line_size = 8;
  std::unique_ptr<double[]> block_;
};

template <class V, int lanes>
class Run {
 public:
  Run(const Bench& bench, const Pass& pass) : bench_(bench), pass_(pass) {}

  using Place = const Operation*;

  [[gnu::noinline]] void all_frames_at_once(Place first, Place last, int from, int to) const {
    run_with<V>([&]() ORRERY_KERNEL {
      const Operations<V, lanes, false> operations{{bench_, from, to}, pass_};
      for (Place at = first; at != last; ++at) {
        if (at->opcode < Opcode::loop) {
          operations.run(*at);
          continue;
        }
        at->opcode == Opcode::loop ? frame_by_frame(at + 1, at + 1 + at->index, at->part, from, to)
                                   : through_lines(at + 1, at + 1 + at->index, to);
        at += at->index;
      }
    });
  }

 private:
  // The first `direct` operations recall a register, and the last `direct` remember it. Those are
  // run once, and not in each frame.
  [[gnu::noinline]] void frame_by_frame(Place first, Place last, int direct, int from,
                                        int to) const {
    for (Place at = first; at != last; ++at) {
      if (at->out >= 0) Sweep<V, lanes, false>{bench_, from, to}.output(*at);
    }
    using Frame = std::conditional_t<lanes == 1, Pair, V>;  // wider vectors do not help one note
    run_with<Frame>([&]() ORRERY_KERNEL {
      Operations<Frame, lanes, true> operations{{bench_, from, to}, pass_};
      for (int i = 0; i < direct; ++i) operations.recall_directly(first[i], last[i - direct]);
      for (int& t = operations.sweep.from; t < to; ++t) {
        for (Place at = first + direct, end = t + 1 < to ? last - direct : last; at != end; ++at)
          operations.run(*at);
      }
    });
  }

  [[gnu::noinline]] void through_lines(Place first, Place last, int frames) const {
    constexpr int fewest_worth_a_sweep = 6;
    const int step = frames_that_lines_allow(first, last, frames);
    if (step < fewest_worth_a_sweep) return frame_by_frame(first, last, 0, 0, frames);
    for (int from = 0; from < frames; from += step)
      all_frames_at_once(first, last, from, std::min(from + step, frames));
  }

  // Returns how many frames the loop can read from its delay lines before it has to write to them.
  int frames_that_lines_allow(Place first, Place last, int frames) const {
    double shortest = max_frames + 1;
    for (Place read = first; read != last; ++read) {
      if (read->opcode != Opcode::read_line || read->part == 0) continue;
      const Wire delay = bench_.wires[read->in[0]];
      for (int t = 0; t < (delay.mask == Wire::steady ? 1 : frames); ++t) {
        for (int lane = 0; lane < pass_.count; ++lane)
          shortest = std::min(shortest, allowed_delay(delay.frame<lanes>(t)[lane], *read,
                                                      pass_.lines[read->index]));
      }
    }
    return static_cast<int>(shortest) - 1;
  }

  const Bench bench_;
  const Pass& pass_;
};

class Runner {
 public:
  int width = widest;  // how many doubles a vector holds

  void run(const Pass& pass) {
    lanes_ = pass.count == 1 ? 1 : group_size;
    const std::vector<double>& constants = pass.code.constants;
    for (std::size_t i = 0; i < constants.size() / group_size; ++i)
      wires_[i] = {&constants[i * group_size], Wire::steady};
    pass.count == 1 ? run<1>(pass, pass.players[0]->slots) : run_group(pass);
    for (int lane = 0; lane < pass.count; ++lane) pass.players[lane]->made += pass.frames();
  }

  Wire output(const Pass& pass, int which) const { return wires_[pass.code.outputs[which]]; }

  // Copies one lane of an output of the last pass into `taken`. The padding after its
  // frames is zeroed.
  void take(const Pass& pass, int which, int lane, Frames& taken) const {
    const Wire wire = output(pass, which);
    const double* samples = wire.samples + lane;
    const int frames = pass.frames();
    if (wire.mask == Wire::steady) {
      std::fill_n(taken.begin(), frames, *samples);
    } else if (lanes_ == 1) {
      std::copy_n(samples, frames, taken.begin());
    } else {
      for (int t = 0; t < frames; ++t) taken[t] = samples[t * group_size];
    }
    std::fill_n(taken.begin() + frames, group_size, 0.0);
  }

  // Call this for each code before it is run.
  void make_room_for(const Code& code) {
    slots_.resize(std::max(slots_.size(), static_cast<std::size_t>(code.slots) * group_size));
  }

 private:
  // A lane with no note gets a copy of the first note's slots.
  void run_group(const Pass& pass) {
    const int count = pass.code.slots;
    for (int lane = 0; lane < group_size; ++lane) {
      const double* own = pass.players[lane < pass.count ? lane : 0]->slots;
      for (int i = 0; i < count; ++i)
        std::memcpy(&slots_[i * group_size + lane], own + i, sizeof *own);
    }
    run<group_size>(pass, slots_.data());
    for (int lane = 0; lane < pass.count; ++lane) {
      double* own = pass.players[lane]->slots;
      for (int i = 0; i < count; ++i)
        std::memcpy(own + i, &slots_[i * group_size + lane], sizeof *own);
    }
  }

  template <int lanes>
  void run(const Pass& pass, double* slots) {
    const Bench bench{wires_.data(), samples_.data(), slots};
    const Operation *first = pass.code.operations.data(),
                    *last = first + pass.code.operations.size();
    for_width<lanes == 1 ? 4 : 8>(width, [&](auto vector) {
      Run<typename decltype(vector)::Type, lanes>(bench, pass)
          .all_frames_at_once(first, last, 0, pass.frames());
    });
  }

  std::vector<Wire> wires_ = std::vector<Wire>(max_wires);
  Uncleared samples_{std::size_t{max_wires} * Sweep<Pair, group_size, false>::wire_size};
  std::vector<double> slots_;
  int lanes_ = 1;  // of the last pass
};

}  // namespace orrery::sound::detail
