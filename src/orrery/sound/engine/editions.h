// Owns the editions (see edition.h) that are still needed: the one that is playing, the one that is
// held for the next swap, and older ones that still have notes sounding.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "orrery/sound/engine/effects.h"
#include "orrery/sound/engine/named_values.h"
#include "orrery/sound/engine/notes.h"

namespace orrery::sound::detail {

class Editions {
 public:
  House house;

  explicit Editions(double rate) : house(rate) {}

  Edition* playing() const { return all_.empty() ? nullptr : all_.back().get(); }
  Edition* held() const { return held_.get(); }

  // Compiles the next edition. If the program has a mistake, this throws and changes nothing.
  void hold(std::shared_ptr<fsmd::Machine> machine, Edition::ArrayFinder arrays, double rate) {
    auto made =
        std::make_unique<Edition>(std::move(machine), std::move(arrays), playing(), house, rate);
    check_named_values(*made);
    all_.reserve(all_.size() + 1);
    held_ = std::move(made);
  }

  // Makes the held edition the one that plays. This neither allocates nor frees memory.
  void swap() {
    for (const auto& edition : all_) {
      for (const auto& each : edition->instruments) each->edits_ago += each->home == edition.get();
    }
    for (std::size_t i = 0; i < held_->bodies.size(); ++i) {
      Instrument& instrument = *held_->instruments[i];
      const Instrument* old =
          playing() != nullptr ? playing()->own(held_->bodies[i].name) : nullptr;
      if (old != nullptr && old != &instrument) carry_settings(*old, instrument);
      instrument.body = &held_->bodies[i];
      instrument.home = held_.get();
      instrument.edits_ago = 0;
    }
    all_.push_back(std::move(held_));
  }

  void forget_unused(const Notes& notes) {
    const auto is_unused = [&, newest = playing()](const std::unique_ptr<Edition>& edition) {
      const auto is_busy = [&](const auto& each) {
        return each->home == edition.get() && each->players() > 0;
      };
      const auto borrows = [&](const Note* note) { return note->lender == edition.get(); };
      return edition.get() != newest &&
             std::none_of(edition->instruments.begin(), edition->instruments.end(), is_busy) &&
             std::none_of(notes.all.begin(), notes.all.end(), borrows);
    };
    // An older edition may share an instrument whose `home` is about to be freed, so
    // clear that pointer.
    for (const auto& edition : all_) {
      if (!is_unused(edition)) continue;
      for (const auto& each : edition->instruments) {
        if (each->home == edition.get()) each->home = nullptr;
      }
    }
    all_.erase(std::remove_if(all_.begin(), all_.end(), is_unused), all_.end());
  }

  // Visits each instrument and effect that can still sound, once.
  template <class Visit>
  void for_each_instrument(const Visit& visit) const {
    for (const auto& each : house.instruments) visit(*each);
    for (const auto& edition : all_) {
      for (const auto& each : edition->instruments) {
        if (each->home == edition.get()) visit(*each);
      }
    }
    for (std::size_t i = 0; held_ && i < held_->instruments.size(); ++i) {
      if (held_->instruments[i]->home == nullptr) visit(*held_->instruments[i]);
    }
  }

 private:
  // Copies an effect's settings to its edited version. A value that an emit has set is kept, unless
  // the edit has given that parameter another default.
  static void carry_settings(const Instrument& old, Instrument& heir) {
    for (std::size_t i = 0; i < heir.body->parameters.size(); ++i) {
      const Body::Parameter& parameter = heir.body->parameters[i];
      const auto before = old.body->parameter(parameter.name);
      if (before && old.body->parameters[*before].otherwise == parameter.otherwise)
        std::copy_n(&old.settings[2 * *before], 2, &heir.settings[2 * i]);
    }
  }

  std::vector<std::unique_ptr<Edition>> all_;  // the newest last
  std::unique_ptr<Edition> held_;
};

}  // namespace orrery::sound::detail
