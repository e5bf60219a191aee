// One voice of a spline timbre. Rendering never allocates.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "orrery/spline/envelope.h"
#include "orrery/spline/painter.h"

namespace orrery::spline {

// What any number of voices share. Tell each voice before_change() and after_change().
struct Instrument {
  Timbre timbre;
  Envelope envelope{};
  bool bandlimit = true;
  bool scan = false;
};

class Oscillator {
 public:
  Adsr adsr;

  explicit Oscillator(const Instrument& instrument) { restart(instrument); }

  void set_rate(double rate) {
    per_rate_ = 1 / rate;
    ceiling_ = Band::ceiling(rate);
  }

  // Keeps the sound as it is now, to fade from.
  void before_change(const Instrument& it) {
    if (std::exchange(sounding_, false)) {
      Afterglow::Glow& glow = afterglow_.add();
      glow.phase = fixed(phase_);
      glow.step = run_.phases[1] - run_.phases[0];
      const Meta meta = it.timbre.recipe().meta;
      it.bandlimit ? painter_.freeze(at_, meta, fraction(it), gain(it), glow)
                   : Painter::freeze_exact(at_, meta, fraction(it), gain(it), glow);
    }
    painter_.forget();
  }

  void after_change(const Instrument& it, bool new_first_key) {
    painter_.set_count(it.timbre.recipe().count());
    const bool was_at_end = at_.at_end;
    at_.follow(it.timbre, new_first_key);
    key_is_news_ = key_is_news_ || (at_.at_end && !was_at_end && !it.scan);
    if (it.scan) scan_to(it, static_cast<int>(std::min<std::int64_t>(at_.index, last_segment(it))));
  }

  void restart(const Instrument& it) {
    before_change(it);
    if (!it.scan || at_.left.value.empty()) at_.restart(it.timbre);
    after_change(it, true);
    phase_ = cycles_ = 0;
    key_is_news_ = true;
    if (adsr.is_open()) adsr.set_gate(true);
  }

  // Calls on_key(index, whether it is the last) as each key is reached.
  template <class Sample, class OnKey>
  void render(const Instrument& it, const Sample* hertz, const Sample* position, Sample* out,
              int count, OnKey on_key) {
    adsr.begin(it.envelope);
    for (int done = 0; done < count; done += run_.count) {
      const int most = std::min(count - done, max_run);
      const double scan_target = it.scan ? aim_scan(it, position[done + most - 1]) : 0;
      if (std::exchange(key_is_news_, false)) on_key(at_.index, at_.at_end);
      const bool moves = !it.scan && !at_.at_end;
      const Travel travel =
          plan_run(hertz + done, most, moves ? at_.length - at_.position : HUGE_VAL);
      const double end = it.scan ? scan_target * at_.length
                         : moves ? at_.position + travel.distance
                                 : 0;

      if (it.bandlimit) {
        keep_in_band(it);
        const double first_fraction = fraction(it);
        const double first_gain = gain(it);
        move(it, travel, end);
        painter_.paint(at_, it.timbre.recipe().meta, {first_fraction, fraction(it)},
                       {first_gain, gain(it)}, run_);
      } else {
        paint_exactly(it, hertz + done, end);
      }
      afterglow_.mix_into(run_);
      std::copy_n(run_.samples.begin(), run_.count, out + done);
      sounding_ = adsr.level() != 0;
      if (moves && at_.position >= at_.length) next_key(it);
    }
  }

 private:
  // In cycles.
  struct Travel {
    double shift;     // of the phase
    double distance;  // whichever way
  };

  static std::uint32_t fixed(double cycles) {
    return static_cast<std::uint32_t>(static_cast<std::int64_t>(cycles * 0x1p32));
  }
  static double wrapped(double phase) {
    return phase - static_cast<double>(static_cast<int>(phase + 64) - 64);
  }
  static int last_segment(const Instrument& it) { return std::max(it.timbre.size() - 2, 0); }

  // A NaN stands still, and nothing goes faster than half the sample rate.
  double step_of(double hertz) const {
    return std::isnan(hertz) ? 0 : std::clamp(hertz * per_rate_, -0.5, 0.5);
  }

  // The paper's cycles change only where they meet. Without DC they are not 0 there, so the
  // band-limited ones change all the time.
  double fraction(const Instrument& it) const {
    return (it.bandlimit || it.scan ? at_.position : std::floor(at_.position)) / at_.length;
  }
  double cycle_level(const Instrument& it) const {
    return it.scan ? 1 : it.envelope.level_at(it.bandlimit ? cycles_ : std::floor(cycles_));
  }
  double gain(const Instrument& it) const { return adsr.level() * cycle_level(it); }

  // Fills in the phases of up to `most` samples, stopping once `room` cycles have been covered.
  template <class Sample>
  Travel plan_run(const Sample* hertz, int most, double room) {
    int differing = 0;
    for (int i = 0; i < most; ++i) differing += hertz[i] != hertz[0];
    const double first = step_of(hertz[0]);
    std::uint32_t phase = fixed(phase_);
    if (differing == 0 && std::abs(first) * most < room) {
      const std::uint32_t step = fixed(first);
      for (int i = 0; i < max_run + 4; ++i, phase += step) run_.phases[i] = phase;
      run_.count = most;
      run_.speed = std::abs(first);
      return {first * most, run_.speed * most};
    }
    Travel travel{0, 0};
    double speed = 0;
    int count = 0;
    do {
      const double step = step_of(hertz[count]);
      run_.phases[count] = phase;
      phase += fixed(step);
      travel = {travel.shift + step, travel.distance + std::abs(step)};
      speed = std::max(speed, std::abs(step));
    } while (++count < most && travel.distance < room);
    run_.phases[count] = phase;
    run_.count = count;
    run_.speed = speed;
    return travel;
  }

  void move(const Instrument& it, const Travel& travel, double position) {
    phase_ = wrapped(phase_ + travel.shift);
    cycles_ += travel.distance;
    at_.position = position;
    adsr.advance(it.envelope, 1000 * per_rate_ * run_.count);
  }

  template <class Sample>
  void paint_exactly(const Instrument& it, const Sample* hertz, double end) {
    const Ramp position{at_.position, end};
    const double first_level = adsr.level();
    adsr.advance(it.envelope, 1000 * per_rate_ * run_.count);
    double covered = 0;
    for (int i = 0; i < run_.count; ++i) {
      const double share = static_cast<double>(i) / run_.count;
      at_.position =
          it.scan ? position.from + (position.to - position.from) * share : position.from + covered;
      const double level = (first_level + (adsr.level() - first_level) * share) * cycle_level(it);
      run_.samples[i] = static_cast<float>(
          level * Painter::exact(at_, it.timbre.recipe().meta, fraction(it), phase_));
      const double step = step_of(hertz[i]);
      phase_ = wrapped(phase_ + step);
      cycles_ += std::abs(step);
      covered += std::abs(step);
    }
    at_.position = end;
  }

  // Under fast modulation the tables stay a little dull, and are not made anew for every block.
  void keep_in_band(const Instrument& it) {
    band_age_ = std::min(band_age_ + run_.count, 1 << 20);
    const Band& band = painter_.band();
    if (painter_.ready() && !(band_age_ >= max_run && band.aliases(run_.speed, ceiling_)) &&
        !(band_age_ >= Afterglow::fade_samples && band.is_dull(run_.speed, ceiling_))) {
      return;
    }
    before_change(it);
    painter_.prepare(at_, Band::at(run_.speed, ceiling_, it.timbre.recipe().count()));
    band_age_ = 0;
  }

  void next_key(const Instrument& it) {
    at_.advance(it.timbre);
    painter_.step_forward();
    key_is_news_ = true;
    if (at_.index != 0) return;
    // The levels of a loop start again too.
    if (!it.envelope.levels.empty()) before_change(it);
    cycles_ = at_.position;
  }

  void scan_to(const Instrument& it, int segment) {
    const double share = std::min(at_.position / at_.length, 1.0);
    at_.go_to(it.timbre, segment, false);
    at_.position = share * at_.length;
  }

  // Moves to the segment that the position calls for, and gives the fraction of it to reach.
  double aim_scan(const Instrument& it, double position) {
    const double wanted = (position > 0 ? std::min(position, 1.0) : 0) * (it.timbre.size() - 1);
    const auto segment = static_cast<int>(at_.index);
    if (!sounding_ || std::abs(wanted - segment - 0.5) > 1.5) {
      const int target = std::min(static_cast<int>(wanted), last_segment(it));
      if (target != segment) before_change(it);
      scan_to(it, target);
      at_.position = (wanted - target) * at_.length;
    } else if (wanted > segment + 1 && at_.position >= at_.length) {
      scan_to(it, segment + 1);
      at_.position = 0;
      painter_.step_forward();
    } else if (wanted < segment && at_.position <= 0) {
      scan_to(it, segment - 1);
      at_.position = at_.length;
      painter_.step_back(at_);
    }
    key_is_news_ = key_is_news_ || at_.index != segment;
    return std::clamp(wanted - static_cast<double>(at_.index), 0.0, 1.0);
  }

  Playhead at_;
  Run run_;
  double phase_ = 0;
  double cycles_ = 0;  // since the note began
  double per_rate_ = 1 / 44100.0;
  double ceiling_ = Band::ceiling(44100);
  int band_age_ = 0;  // samples
  bool sounding_ = false;
  bool key_is_news_ = true;
  Painter painter_;
  Afterglow afterglow_;
};

}  // namespace orrery::spline
