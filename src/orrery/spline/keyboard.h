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

// Keeps any signal below full scale, and leaves alone what stays under the threshold. The gain
// gives way within a few milliseconds, and a soft knee takes what gets past it.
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

  // The oscillators stay their owner's, who tells them of changes to the instrument.
  Keyboard(const Instrument& instrument, std::vector<Oscillator>& oscillators)
      : instrument_(instrument), oscillators_(oscillators), notes_(oscillators.size()) {
    set_rate(44100);
  }

  void set_rate(double rate) {
    ms_a_sample_ = 1000 / rate;
    limiter_.set_rate(rate);
  }

  // With no length it is held. A voice that is stolen crossfades from the note that it had.
  void press(double pitch, double velocity, std::optional<double> length_ms) {
    const auto claim = [&](const Note& note) {
      const bool is_open = note.ms_left > 0;
      return std::tuple(!(std::isinf(note.ms_left) && note.pitch == pitch), note.tail_ms > 0,
                        is_open, note.order);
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
             ++pressed_};
  }

  void release(double pitch) {
    for (Note& note : notes_) note.ms_left = note.pitch == pitch ? 0 : note.ms_left;
  }

  void release_all() {
    for (Note& note : notes_) note.ms_left = 0;
  }

  template <class Sample>
  void render(Sample* out, int count) {
    for (int done = 0; done < count; done += max_run) {
      const int length = std::min(count - done, max_run);
      std::array<double, max_run> mix{};
      for (std::size_t voice = 0; voice < notes_.size(); ++voice) {
        if (notes_[voice].tail_ms > 0) add(notes_[voice], oscillators_[voice], mix.data(), length);
      }
      for (int i = 0; i < length; ++i) out[done + i] = static_cast<Sample>(limiter_.next(mix[i]));
    }
  }

 private:
  static constexpr double longest_tail_ms = 30;  // in which a crossfade may outlast the envelope
  static constexpr double gain_ms = 5;

  struct Note {
    double pitch = 0;
    double level = 0, gain = 0;  // which glides to the level
    double ms_left = 0;          // until its release
    double tail_ms = 0;          // until its voice is free, once it is silent
    std::int64_t order = 0;
  };

  void add(Note& note, Oscillator& oscillator, double* mix, int count) {
    std::array<float, max_run> hertz, samples;
    hertz.fill(static_cast<float>(midi_to_hz(note.pitch)));
    if (note.ms_left <= 0) oscillator.adsr.set_gate(false);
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
};

}  // namespace orrery::spline
