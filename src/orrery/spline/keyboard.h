// Plays notes on a set of oscillators that share one timbre. Rendering never allocates.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <tuple>
#include <vector>

#include "orrery/numbers.h"
#include "orrery/spline/oscillator.h"

namespace orrery::spline {

// Keeps any signal below full scale, and leaves a signal under the threshold unchanged. The gain
// falls within a few milliseconds, and a soft knee catches the peaks that pass in that time.
class Limiter {
 public:
  void set_rate(double rate) {
    attack_ = 1 - std::exp(-1 / (0.002 * rate)), release_ = std::exp(-1 / (0.3 * rate));
  }

  double next(double sample) {
    peak_ = std::max({std::abs(sample), peak_ * release_, threshold});
    gain_ += attack_ * (threshold / peak_ - gain_);
    const double size = std::abs(sample) * gain_;
    return std::copysign(
        size <= threshold ? size : threshold + knee * std::tanh((size - threshold) / knee), sample);
  }

 private:
  static constexpr double threshold = 0.7, knee = 0.25;
  double attack_ = 1, release_ = 0;
  double peak_ = threshold, gain_ = 1;
};

class Keyboard {
 public:
  static constexpr double loudest_note = 0.25;

  // The caller still owns the oscillators, and must tell them of changes to the instrument.
  Keyboard(const Instrument& instrument, std::vector<Oscillator>& oscillators)
      : instrument_(instrument), oscillators_(oscillators), notes_(oscillators.size()) {
    set_rate(44100);
  }

  void set_rate(double rate) {
    ms_a_sample_ = 1000 / rate;
    limiter_.set_rate(rate);
  }

  // Starts a note. A note with no length is held until it is released. A stolen voice crossfades
  // from its previous note.
  void press(double pitch, double velocity, std::optional<double> length_ms) {
    const auto claim = [&](const Note& note) {
      const bool is_struck_again = (std::isinf(note.ms_left) || note.rings) && note.pitch == pitch;
      return std::tuple(!is_struck_again, note.tail_ms > 0, note.ms_left > 0, note.rings,
                        note.order);
    };
    const auto note =
        std::min_element(notes_.begin(), notes_.end(),
                         [&](const Note& a, const Note& b) { return claim(a) < claim(b); });
    Oscillator& oscillator = oscillators_[note - notes_.begin()];
    oscillator.before_change(instrument_);
    oscillator.adsr = Adsr::rising_from_silence();
    oscillator.restart(instrument_);
    const double level = loudest_note * velocity / 127;
    *note = {pitch,
             level,
             note->tail_ms > 0 ? note->gain : level,
             length_ms.value_or(HUGE_VAL),
             longest_tail_ms,
             ++pressed_,
             pedal_is_down_};
  }

  void release(double pitch) {
    for (Note& note : notes_) note.ms_left = note.pitch == pitch ? 0 : note.ms_left;
  }

  void release_all() {
    for (Note& note : notes_) note.ms_left = 0, note.rings = false;
  }

  // While the sustain pedal is down, a note that ends rings on.
  void set_pedal(bool is_down) {
    pedal_is_down_ = is_down;
    for (Note& note : notes_) note.rings = is_down && (note.rings || note.ms_left > 0);
  }

  // Moves every note by this many semitones.
  void set_bend(double semitones) { wanted_bend_ = std::exp2(semitones / 12); }

  template <class Sample>
  void render(Sample* out, int count) {
    for (int done = 0; done < count; done += max_run) {
      const int length = std::min(count - done, max_run);
      std::array<double, max_run> mix{};
      glide_bend(length);
      for (std::size_t voice = 0; voice < notes_.size(); ++voice) {
        if (notes_[voice].tail_ms > 0) add(notes_[voice], oscillators_[voice], mix.data(), length);
      }
      for (int i = 0; i < length; ++i) out[done + i] = static_cast<Sample>(limiter_.next(mix[i]));
    }
  }

 private:
  static constexpr double longest_tail_ms = 30;  // how long a crossfade may outlast the envelope
  static constexpr double gain_ms = 5, bend_ms = 3;

  struct Note {
    double pitch = 0;
    double level = 0, gain = 0;  // the gain glides to the level
    double ms_left = 0;          // the time until the note's release
    double tail_ms = 0;          // the time from the note's silence until its voice is free
    std::int64_t order = 0;
    bool rings = false;  // the pedal holds the note
  };

  // A pitch wheel moves in steps, which a short glide hides.
  void glide_bend(int count) {
    const double share = std::min(ms_a_sample_ / bend_ms, 1.0);
    for (int i = 0; i < count; ++i) bends_[i] = bend_ += share * (wanted_bend_ - bend_);
    if (std::abs(wanted_bend_ - bend_) < 1e-7) bend_ = wanted_bend_;
  }

  void add(Note& note, Oscillator& oscillator, double* mix, int count) {
    std::array<float, max_run> hertz, samples;
    const double unbent = midi_to_hz(note.pitch);
    for (int i = 0; i < max_run; ++i) hertz[i] = static_cast<float>(unbent * bends_[i]);
    if (note.ms_left <= 0 && !note.rings) oscillator.adsr.set_gate(false);
    oscillator.render(instrument_, hertz.data(), hertz.data(), samples.data(), count,
                      [](std::int64_t, bool) {});
    const double most = loudest_note * ms_a_sample_ / gain_ms;
    for (int i = 0; i < count; ++i)
      mix[i] += samples[i] * (note.gain += std::clamp(note.level - note.gain, -most, most));
    note.ms_left -= count * ms_a_sample_;
    if (!oscillator.adsr.is_open() && oscillator.adsr.level() == 0)
      note.tail_ms -= count * ms_a_sample_;
  }

  const Instrument& instrument_;
  std::vector<Oscillator>& oscillators_;
  std::vector<Note> notes_;  // by oscillator
  Limiter limiter_;
  double ms_a_sample_ = 0;
  std::int64_t pressed_ = 0;
  bool pedal_is_down_ = false;
  double bend_ = 1, wanted_bend_ = 1;    // as ratios of frequency
  std::array<double, max_run> bends_{};  // for each sample of this run
};

}  // namespace orrery::spline
