// Voices that share a spline timbre, and changes to it that never click.
#pragma once

#include <utility>
#include <vector>

#include "orrery/spline/oscillator.h"
#include "pd/declaration.h"
#include "pd/views.h"

namespace orrery::pd {

struct SplineVoices : Object {
  Signal audio;
  Outlet info;
  spline::Instrument instrument;
  std::vector<spline::Oscillator> oscillators;

  SplineVoices(const Host& host, int coefficients, int voices)
      : instrument{spline::Timbre(
            {{as_kept(shaped(spline::Shape::sine, coefficients, Random()))}})},
        oscillators(voices, spline::Oscillator(instrument)),
        views_(host, 1, "splinecycle.view", [this](const Views::View& view) { show(view); }) {}

  // Rounds the values to Pd floats, which is how a patch saves them. The timbre then sounds the
  // same when the patch is opened again.
  static std::vector<double> as_kept(std::vector<double> values) {
    for (double& value : values) value = static_cast<t_float>(value);
    return values;
  }

  const spline::Recipe& recipe() const { return instrument.timbre.recipe(); }
  double rate() const { return rate_; }

  virtual double last_frequency() const = 0;

  // `change` works on the instrument itself, so it must not throw, as refuse() does.
  template <class Change>
  void change_instrument(Change change, bool new_first_key = false) {
    for (auto& voice : oscillators) voice.before_change(instrument);
    change(instrument);
    for (auto& voice : oscillators) voice.after_change(instrument, new_first_key);
  }

  // `change` is given a copy, and may refuse.
  template <class Change>
  void change_recipe(Change change) {
    spline::Recipe copy = recipe();
    change(copy);
    for (auto& key : copy.given) key = as_kept(std::move(key));
    const bool new_first_key = copy.given[0] != recipe().given[0];
    spline::Timbre timbre(std::move(copy));
    change_instrument([&](spline::Instrument& changed) { changed.timbre = std::move(timbre); },
                      new_first_key);
    views_.refresh();
  }

  void restart() {
    for (auto& voice : oscillators) voice.restart(instrument);
  }

  void set_rate(double rate) {
    rate_ = rate;
    for (auto& voice : oscillators) voice.set_rate(rate_);
  }

  void send_key(int index) {
    info.tagged_list("coeffs", numbered_key(index));
    key_in_view_ = index;
  }

 private:
  std::vector<t_atom> numbered_key(int index) const {
    spline::Coefficients key = instrument.timbre.key(index);
    key.insert(key.begin(), index);
    return atoms(key);
  }

  void show(const Views::View& view) {
    if (key_in_view_ >= instrument.timbre.size()) key_in_view_ = 0;
    view.send("coeffs", numbered_key(key_in_view_));
  }

  double rate_ = sys_getsr() > 0 ? sys_getsr() : 44100;
  Views views_;
  int key_in_view_ = 0;
};

}  // namespace orrery::pd
