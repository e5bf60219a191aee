// The house is the set of sounds that every program has: the standard sounds, and the sampler.
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "orrery/language/flowchart/lowering.h"
#include "orrery/sound/engine/buses.h"
#include "orrery/sound/engine/instrument.h"
#include "orrery/sound/recordings/sampler.h"
#include "orrery/sound/standard_sounds.h"

namespace orrery::sound::detail {

// The standard sounds are compiled once, and shared by every live~ object.
inline const std::vector<Body>& standard_bodies() {
  static const std::vector<Body> bodies =
      compile_sounds(fsmd::compile(standard_sounds, 0, fsmd::Dialect::live));
  return bodies;
}

class House {
 public:
  std::vector<std::unique_ptr<Instrument>> instruments;  // the samplers come first
  std::vector<Instrument*> effects;

  explicit House(double rate) {
    static const std::vector<Body> samplers{Sampler::body(1, false), Sampler::body(2, false),
                                            Sampler::body(1, true), Sampler::body(2, true)};
    for (const auto* all : {&samplers, &standard_bodies()}) {
      for (const Body& body : *all) {
        Instrument& made = *instruments.emplace_back(std::make_unique<Instrument>(body, rate));
        if (!body.is_effect) continue;
        effects.push_back(&made);
        made.bus = static_cast<int>(effects.size());
        assert(made.bus < first_own_bus);
      }
    }
  }

  Instrument* find(std::string_view name) const {
    for (const auto& each : instruments) {
      if (each->body->name == name) return each.get();
    }
    return nullptr;
  }

  Instrument& sampler(int channels, bool is_filtered) const {
    return *instruments[Sampler::variety(channels, is_filtered)];
  }
};

}  // namespace orrery::sound::detail
