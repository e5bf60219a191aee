// The running half of [splinecycle~]: a voice for each channel, and changes that never click.
#pragma once

#include <utility>
#include <vector>

#include "orrery/spline/oscillator.h"
#include "pd/outbox.h"

namespace orrery::pd {

struct SplineVoices : Object {
  Signal frequency, position, audio;
  Outlet info;
  spline::Instrument instrument;

  SplineVoices(const Host& host, int coefficients)
      : instrument{spline::Timbre(
            {{as_kept(shaped(spline::Shape::sine, coefficients, Random()))}})},
        voices_(1, spline::Oscillator(instrument)),
        outbox_(host, info),
        scalar_(host.first_inlet_scalar) {}

  // A patch holds Pd's floats. With no more digits than those, it sounds the same when reopened.
  static std::vector<double> as_kept(std::vector<double> values) {
    for (double& value : values) value = static_cast<t_float>(value);
    return values;
  }

  const spline::Recipe& recipe() const { return instrument.timbre.recipe(); }
  double rate() const { return rate_; }

  // The latest of the signal and the last number sent, so that it is right with DSP off too.
  double last_frequency() const {
    return heard_ && *scalar_ == scalar_heard_ ? frequency_heard_ : *scalar_;
  }

  // `change` must not refuse.
  template <class Change>
  void change_instrument(Change change, bool new_first_key = false) {
    for (auto& voice : voices_) voice.before_change(instrument);
    change(instrument);
    for (auto& voice : voices_) voice.after_change(instrument, new_first_key);
  }

  // `change` is given a copy, and may refuse.
  template <class Change>
  void change_recipe(Change change) {
    spline::Recipe changed = recipe();
    change(changed);
    for (auto& key : changed.given) key = as_kept(std::move(key));
    const bool new_first_key = changed.given[0] != recipe().given[0];
    spline::Timbre timbre(std::move(changed));
    change_instrument([&](spline::Instrument& it) { it.timbre = std::move(timbre); },
                      new_first_key);
  }

  void restart() {
    for (auto& voice : voices_) voice.restart(instrument);
  }

  void set_gate(bool open) {
    for (auto& voice : voices_) voice.adsr.set_gate(open);
  }

  void prepare(const Dsp& dsp) override {
    if (static_cast<int>(voices_.size()) != dsp.channels)
      voices_.resize(dsp.channels, spline::Oscillator(voices_[0]));
    rate_ = dsp.rate;
    for (auto& voice : voices_) voice.set_rate(rate_);
  }

  void perform(int samples) noexcept override {
    for (int channel = 0; channel < audio.channels; ++channel) {
      voices_[channel].render(instrument, frequency.channel(channel), position.channel(channel),
                              audio.channel(channel), samples, [&](std::int64_t key, bool is_last) {
                                if (channel > 0) return;
                                outbox_.post(key_tag_, static_cast<double>(key));
                                if (is_last) outbox_.post(end_tag_);
                              });
    }
    heard_ = true;
    frequency_heard_ = frequency.samples[samples - 1];
    scalar_heard_ = *scalar_;
  }

 private:
  std::vector<spline::Oscillator> voices_;
  Outbox outbox_;
  t_symbol* key_tag_ = gensym("key");
  t_symbol* end_tag_ = gensym("end");
  const t_float* scalar_;
  double rate_ = sys_getsr() > 0 ? sys_getsr() : 44100;
  bool heard_ = false;
  double frequency_heard_ = 0;
  t_float scalar_heard_ = 0;
};

}  // namespace orrery::pd
