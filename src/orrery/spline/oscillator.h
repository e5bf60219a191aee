// One voice of a spline timbre. Rendering never allocates.
//
//   out = adsr * level(cycle) * cycle_at(place)(phase),   phase' = frequency
//
// A voice remembers only where it is: its phase, its place among the keys (see key_maker.h) and its
// envelope. Everything else is derived from the current Instrument, so an old setting can leave no
// trace.
//
//   Playhead       the place, and the two keys on either side of it
//   CycleRenderer  the samples between those keys, exact or from a cache of band-limited tables
//   MipLevel       which of those tables the frequency calls for
//   Scanner        the place that the position signal calls for
//   Crossfade      a fade from the earlier sound, which hides any jump in the other four
//
// Sound is made in short runs of samples. Each run stays between one pair of keys, and uses one
// pair of mipmap levels.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <utility>

#include "orrery/spline/cycle_renderer.h"
#include "orrery/spline/envelope.h"
#include "orrery/spline/scanner.h"

namespace orrery::spline {

// The settings that any number of voices share. Call each voice's before_change() before changing
// them, and its after_change() afterwards.
struct Instrument {
  Timbre timbre;
  Envelope envelope{};
  bool bandlimit = true;
  bool scan = false;
  double pace = 0;  // cycles a second at which keys and levels pass; 0 follows the cycles played
  // While the gate is open, a voice moves to and fro between these two fractions of the note. If
  // both are 0, there is no such sustain.
  double sustain_from = 0, sustain_to = 0;
};

namespace detail {

// Returns the direction in which to move to and fro between `from` and `to`: 1 or -1. Returns 0, to
// stand still, once `place` has reached a range that is shorter than one cycle.
inline int ping_pong(double place, double from, double to, int direction) {
  if (to < from + 1 && place >= from && place <= from + 1) return 0;
  if (place >= to) return -1;
  return place <= from || direction == 0 ? 1 : direction;
}

}  // namespace detail

class Oscillator {
 public:
  Adsr adsr;

  explicit Oscillator(const Instrument& instrument) { restart(instrument); }

  void set_rate(double rate) {
    per_rate_ = 1 / rate;
    mip_.set_rate(rate);
  }

  // Gives the crossfade a snapshot of the current sound. Until the next sample is rendered, any
  // state may then jump without a click.
  void before_change(const Instrument& instrument) {
    if (!std::exchange(audible_, false)) return;
    const Meta meta = instrument.timbre.recipe().meta;
    if (!instrument.bandlimit)
      return CycleRenderer::freeze_exact(at_, meta, fraction(), gain(instrument), new_snapshot(1));
    const auto level = static_cast<int>(mip_.value());
    const float brighter = smoothstep(mip_.value() - level);
    if (brighter > 0) {
      renderer_.set_level(level + 1);
      renderer_.freeze(at_, meta, fraction(), gain(instrument), new_snapshot(brighter));
    }
    renderer_.set_level(level);
    renderer_.freeze(at_, meta, fraction(), gain(instrument), new_snapshot(1));
  }

  void after_change(const Instrument& instrument, bool new_first_key) {
    renderer_.set_count(instrument.timbre.recipe().count());
    if (instrument.scan) {
      const auto segment = std::min<std::int64_t>(at_.index, last_segment(instrument));
      at_.go_to(instrument.timbre, static_cast<int>(segment), false);
      at_.position = std::min(at_.position, at_.length);
      return;
    }
    at_.follow(instrument.timbre, new_first_key);
    if (!instrument.bandlimit && instrument.pace == 0) {
      at_.position = std::floor(at_.position + 1e-9);
      cycles_ = std::floor(cycles_);
    }
    travel(instrument, 0);
  }

  void restart(const Instrument& instrument) {
    before_change(instrument);
    if (!instrument.scan) at_.restart(instrument.timbre);
    phase_ = cycles_ = 0;
    direction_ = 1;
    after_change(instrument, false);
    key_is_news_ = true;
    if (adsr.is_open()) adsr.set_gate(true);
  }

  // Calls on_key(index, whether the note ends there) as each key is reached going forwards.
  template <class Sample, class OnKey>
  void render(const Instrument& instrument, const Sample* hertz, const Sample* position,
              Sample* out, int count, OnKey on_key) {
    adsr.begin(instrument.envelope);
    for (int done = 0; done < count; done += run_.count) {
      int most = std::min(count - done, max_run);
      if (instrument.scan) {
        aim_scanner(instrument, position[done + most - 1]);
        most = std::min(most, scanner_.samples_within(static_cast<double>(at_.index)));
      }
      const bool had_ended = std::exchange(has_ended_, at_.at_end && !sustains(instrument));
      if (std::exchange(key_is_news_, false) || (has_ended_ && !had_ended))
        on_key(at_.index, has_ended_);
      const double room = choose_direction(instrument);
      if (instrument.pace > 0)
        most =
            static_cast<int>(std::clamp<double>(std::ceil(room / paced(instrument, 1)), 1, most));
      const double cycles = instrument.bandlimit
                                ? run_band_limited(instrument, hertz + done, most, room)
                                : run_exactly(instrument, hertz + done, most);
      crossfade_.mix_into(run_);
      std::copy_n(run_.samples.begin(), run_.count, out + done);
      audible_ = adsr.level() != 0;
      travel(instrument, cycles);
    }
  }

 private:
  static constexpr double longest_glide = 2;  // keys; a scan that leaps further is crossfaded

  static std::uint32_t fixed(double cycles) {
    return static_cast<std::uint32_t>(static_cast<std::int64_t>(cycles * 0x1p32));
  }
  static double wrapped(double phase) {
    return phase - static_cast<double>(static_cast<int>(phase + 64) - 64);
  }
  static float smoothstep(double t) { return static_cast<float>(t * t * (3 - 2 * t)); }
  static int last_segment(const Instrument& instrument) {
    return std::max(instrument.timbre.size() - 2, 0);
  }

  // Returns the phase step in cycles a sample. A NaN gives 0, and the frequency is limited to half
  // the sample rate.
  double step_of(double hertz) const {
    return std::isnan(hertz) ? 0 : std::clamp(hertz * per_rate_, -0.5, 0.5);
  }
  double fraction() const { return at_.position / at_.length; }
  double gain(const Instrument& instrument, double cycles_on = 0) const {
    return adsr.level() *
           (instrument.scan ? 1 : instrument.envelope.level_at(std::max(cycles_ + cycles_on, 0.0)));
  }

  double paced(const Instrument& instrument, int samples) const {
    return step_of(instrument.pace) * samples;
  }

  // Returns how far the place among the keys moves, in a run that plays `played` cycles. The result
  // is negative when the voice is going backwards.
  double moved(const Instrument& instrument, double played) const {
    return direction_ * (instrument.pace > 0 ? paced(instrument, run_.count) : played);
  }

  bool sustains(const Instrument& instrument) const {
    return instrument.sustain_to != 0 && adsr.is_open() && !instrument.scan &&
           !instrument.timbre.endless();
  }

  // Reverses direction at either end of the sustain. Returns the number of cycles to the next key
  // or the next reversal.
  double choose_direction(const Instrument& instrument) {
    const Timbre& timbre = instrument.timbre;
    const double to_next_key = instrument.scan || at_.at_end ? HUGE_VAL : at_.length - at_.position;
    if (!sustains(instrument)) return direction_ = 1, to_next_key;
    const bool has_keys = timbre.size() > 1;
    const double length =
        has_keys ? timbre.cycles() : static_cast<double>(instrument.envelope.levels.size());
    const double place = has_keys ? timbre.start_of(at_.index) + at_.position : cycles_;
    const double from = instrument.sustain_from * length, to = instrument.sustain_to * length;
    direction_ = detail::ping_pong(place, from, to, direction_);
    if (direction_ >= 0) return direction_ == 0 ? HUGE_VAL : std::min(to_next_key, to - place);
    if (at_.index > 0 && (at_.at_end || at_.position <= 0)) {
      const double beyond = std::min(at_.position, 0.0);
      at_.go_to(timbre, static_cast<int>(at_.index) - 1, timbre.recipe().loop);
      at_.position = at_.length + beyond;
      renderer_.step_back();
    }
    return std::min(has_keys ? at_.position : HUGE_VAL, place - from);
  }

  Crossfade::Snapshot& new_snapshot(float portion) {
    Crossfade::Snapshot& snapshot = crossfade_.add(portion);
    snapshot.phase = fixed(phase_);
    snapshot.step = run_.phases[run_.count] - run_.phases[run_.count - 1];
    return snapshot;
  }

  // Advances the ADSR and the scanner over a run in which the place moves by `cycles`. Returns the
  // run's ramps for the fraction between the keys, and for the gain.
  std::pair<Ramp, Ramp> advance_ramps(const Instrument& instrument, double cycles) {
    const double first_gain = gain(instrument);
    adsr.advance(instrument.envelope, 1000 * per_rate_ * run_.count);
    if (instrument.scan) scanner_.advance(run_.count);
    const double last_fraction = instrument.scan ? scanner_.place() - static_cast<double>(at_.index)
                                                 : (at_.position + cycles) / at_.length;
    return {{fraction(), last_fraction}, {first_gain, gain(instrument, cycles)}};
  }

  // Renders a run without band-limiting. In the paper the waveform changes only between cycles,
  // where it is 0. So a run stops at the end of a cycle, and the place moves by a whole cycle or
  // not at all. Returns the number of cycles by which the place moves.
  template <class Sample>
  double run_exactly(const Instrument& instrument, const Sample* hertz, int most) {
    std::array<double, max_run> phases;
    bool ends_cycle = false;
    for (run_.count = 0; run_.count < most && !ends_cycle; ++run_.count) {
      run_.phases[run_.count] = fixed(phases[run_.count] = phase_);
      const double next = phase_ + step_of(hertz[run_.count]);
      ends_cycle = next >= 1 || (next <= 0 && phase_ > 0);
      phase_ = next - std::floor(next);
    }
    run_.phases[run_.count] = fixed(phase_);
    const auto [fractions, gains] = advance_ramps(instrument, moved(instrument, 0));
    for (int i = 0; i < run_.count; ++i) {
      const double t = static_cast<double>(i) / run_.count;
      run_.samples[i] = static_cast<float>(
          gains.at(t) *
          CycleRenderer::exact(at_, instrument.timbre.recipe().meta, fractions.at(t), phases[i]));
    }
    return moved(instrument, ends_cycle ? 1 : 0);
  }

  // Renders a run from the band-limited tables. The tables have no DC, so their cycles do not meet
  // at 0, and the waveform has to change continuously. Returns the number of cycles by which the
  // place moves.
  template <class Sample>
  double run_band_limited(const Instrument& instrument, const Sample* hertz, int most,
                          double room) {
    const double speed = std::abs(step_of(hertz[0]));
    if (!audible_) mip_.jump_to(speed);
    if (const double next = mip_.next(speed); mip_.value() - next > detail::MipLevel::leap) {
      crossfade_.bridge(sample_at(instrument, next) - sample_at(instrument, mip_.value()));
      mip_.set(next);
    }
    const double cycles =
        moved(instrument, plan_run(hertz, most, instrument.pace > 0 ? HUGE_VAL : room));
    const auto [fractions, gains] = advance_ramps(instrument, cycles);
    render_blend(instrument, fractions, gains);
    return cycles;
  }

  // Fills in the phases and the blend for up to `most` samples. Stops early when `room` cycles have
  // been played, forwards or backwards, or when other tables are needed. Returns the number of
  // cycles played.
  template <class Sample>
  double plan_run(const Sample* hertz, int most, double room) {
    // The frequency is steady if every sample equals the one after it.
    const bool is_steady = std::memcmp(hertz, hertz + 1, (most - 1) * sizeof(Sample)) == 0;
    const double first = step_of(hertz[0]);
    std::uint32_t phase = fixed(phase_);
    blend_.level = static_cast<int>(mip_.next(std::abs(first)));
    blend_.greatest = 0;
    if (is_steady && std::abs(first) * most < room && mip_.rests_at(std::abs(first))) {
      const std::uint32_t step = fixed(first);
      simd::Counts4 phases = phase + simd::Counts4{0, 1, 2, 3} * step;
      for (int i = 0; i < max_run + 4; i += 4, phases += 4 * step)
        simd::store(&run_.phases[i], phases);
      run_.count = most;
      phase_ = wrapped(phase_ + first * most);
      return std::abs(first) * most;
    }
    double shift = 0;
    double cycles = 0;
    int count = 0;
    for (; count < most && (count == 0 || cycles < room); ++count) {
      const double step = step_of(hertz[count]);
      const double level = mip_.next(std::abs(step));
      const double brighter = level - blend_.level;
      if (count > 0 && (brighter < 0 || brighter > 1 || mip_.value() - level > mip_.leap)) break;
      mip_.set(level);
      blend_.greatest = std::max(blend_.greatest, blend_.shares[count] = smoothstep(brighter));
      run_.phases[count] = phase;
      phase += fixed(step);
      shift += step;
      cycles += std::abs(step);
    }
    run_.phases[run_.count = count] = phase;
    phase_ = wrapped(phase_ + shift);
    return cycles;
  }

  void render_blend(const Instrument& instrument, Ramp fractions, Ramp gains) {
    const Meta meta = instrument.timbre.recipe().meta;
    renderer_.set_level(blend_.level);
    renderer_.render(at_, meta, fractions, gains, run_);
    if (blend_.greatest == 0) return;
    const auto duller = run_.samples;
    renderer_.set_level(blend_.level + 1);
    renderer_.render(at_, meta, fractions, gains, run_);
    for (int i = 0; i < run_.count; ++i)
      run_.samples[i] = duller[i] + blend_.shares[i] * (run_.samples[i] - duller[i]);
  }

  // The coming sample, as it would be at this mipmap level.
  float sample_at(const Instrument& instrument, double level) {
    run_.count = 1;
    run_.phases[0] = fixed(phase_);
    blend_.level = static_cast<int>(level);
    blend_.greatest = blend_.shares[0] = smoothstep(level - blend_.level);
    render_blend(instrument, {fraction(), fraction()}, {gain(instrument), gain(instrument)});
    return run_.samples[0];
  }

  void travel(const Instrument& instrument, double cycles) {
    cycles_ += cycles;
    if (instrument.scan) return follow_scanner(instrument);
    if (at_.at_end || (at_.position += cycles) < at_.length || direction_ < 0) return;
    at_.advance(instrument.timbre);
    renderer_.step_forward();
    key_is_news_ = true;
    if (at_.index != 0) return;
    // When the keys loop, the envelope's levels start again too. Without band-limiting the wave is
    // at 0 here, and needs no crossfade.
    if (instrument.bandlimit && !instrument.envelope.levels.empty()) before_change(instrument);
    cycles_ = at_.position;
  }

  void aim_scanner(const Instrument& instrument, double position) {
    if (audible_ && !scanner_.has_arrived()) return;
    const double key =
        (position > 0 ? std::min(position, 1.0) : 0) * (instrument.timbre.size() - 1);
    if (std::abs(key - scanner_.place()) > longest_glide) before_change(instrument);
    audible_ ? scanner_.glide_to(key) : scanner_.jump_to(key);
    follow_scanner(instrument);
  }

  void follow_scanner(const Instrument& instrument) {
    const int segment = std::min(static_cast<int>(scanner_.place()), last_segment(instrument));
    if (const std::int64_t steps = segment - at_.index; steps != 0) {
      at_.go_to(instrument.timbre, segment, false);
      steps == 1    ? renderer_.step_forward()
      : steps == -1 ? renderer_.step_back()
                    : renderer_.forget();
      key_is_news_ = true;
    }
    at_.position = (scanner_.place() - segment) * at_.length;
  }

  // The two mipmap levels of a run.
  struct Blend {
    int level = 0;                        // the duller level
    std::array<float, max_run> shares{};  // the brighter level's share of each sample
    float greatest = 0;                   // the greatest of the shares
  };

  double per_rate_ = 1 / 44100.0;
  double phase_ = 0;
  double cycles_ = 0;  // cycles since the start of the note
  int direction_ = 1;  // through the keys: forwards, backwards, or 0 for neither
  Playhead at_;
  detail::Scanner scanner_;
  detail::MipLevel mip_;
  bool audible_ = false;  // the last sample was heard, so the next has to continue it
  bool key_is_news_ = true;
  bool has_ended_ = false;
  Run run_;
  Blend blend_;
  CycleRenderer renderer_;
  Crossfade crossfade_;
};

}  // namespace orrery::spline
