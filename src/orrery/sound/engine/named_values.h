// Applies a note's named values, such as `pan: 1`, and refuses names that its sound does not take.
#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "orrery/sound/engine/edition.h"
#include "orrery/sound/note_words.h"
#include "orrery/text/suggest.h"

namespace orrery::sound::detail {

using fsmd::detail::Cue;

// Returns a value that every note takes, such as `gain` or `pan` (see note_words.h). If the
// instrument has a parameter of that name, the parameter gives the default. If the instrument's
// code reads that parameter, the code alone applies it, and this returns `usual`.
inline double common_value(const Cue& cue, const Body& body, std::string_view name, double usual) {
  const auto own = body.parameter(name);
  if (own && body.parameters[*own].is_read) return usual;
  return cue.event.named(name).value_or(own ? body.parameters[*own].otherwise : usual);
}

inline double velocity_of(const Cue& cue, const Body& body) {
  const auto own = body.parameter("velocity");
  const double otherwise = own ? body.parameters[*own].otherwise : 0;
  return cue.velocity.value_or(otherwise > 0 ? otherwise : fsmd::detail::usual_velocity);
}

// Writes the cue's values into `arguments` (see Body::Parameter for the layout). An instrument's
// pitch and velocity are always written, with defaults if need be. Any other argument for which the
// cue has no value is left as it was.
inline void take_arguments(const Cue& cue, const Body& body, double* arguments) {
  for (int i = body.inputs; i < static_cast<int>(body.parameters.size()); ++i) {
    const Body::Parameter& parameter = body.parameters[i];
    std::optional<double> given = cue.event.named(parameter.name);
    if (!body.is_effect) {
      if (i == 0 && body.takes_pitch())
        given = cue.pitch.value_or(parameter.otherwise > 0 ? parameter.otherwise : 60);
      if (parameter.name == "velocity") given = velocity_of(cue, body);
      if (parameter.name == "ms") given = cue.ms;
      if (parameter.name == "n" && !given && cue.event.variant != 0) given = cue.event.variant;
    }
    if (given) arguments[2 * i] = *given, arguments[2 * i + 1] = 1;
  }
}

inline Routing routing_of(const Cue& cue, const Body& body, const Edition& edition) {
  constexpr double most_gain = 1000;
  const bool is_stereo = body.code->outputs.size() == 2;
  const double level = common_value(cue, body, "gain", 1) * velocity_of(cue, body) / 127;
  const Gains panned = pan_gains(common_value(cue, body, "pan", 0), is_stereo);
  Routing routing;
  const auto send = [&](int bus, Gains gains, double amount) {
    const double gain = std::clamp(finite_or_zero(amount * level), -most_gain, most_gain);
    routing.set(bus, {gains.left * gain, gains.right * gain});
  };
  send(mix_bus, panned, common_value(cue, body, "dry", 1));
  for (const Instrument* effect : edition.effects) {
    if (const double amount = common_value(cue, body, effect->body->name, 0); amount != 0)
      send(effect->bus, effect->body->inputs == 2 ? panned : pan_gains(0, is_stereo), amount);
  }
  return routing;
}

// Adds the value names that `tag` takes to `names`. Returns false if the tag is not a sound, in
// which case any name is allowed.
inline bool add_names_of(const std::string& tag, const Edition& edition,
                         std::vector<std::string_view>& names) {
  const Instrument* instrument = edition.find(tag).instrument;
  const bool is_recording =
      edition.own(tag) == nullptr &&
      (edition.program().has_recording(tag) ||
       (edition.own(full_name(tag)) == nullptr && edition.program().has_recording(full_name(tag))));
  if (!is_recording && instrument == nullptr) return false;
  if (is_recording) {
    for (const Word& word : recording_words) names.push_back(word.spelling);
  } else {
    const Body& body = *instrument->body;
    for (std::size_t i = body.inputs; i < body.parameters.size(); ++i)
      names.emplace_back(body.parameters[i].name);
    if (body.is_effect) return true;
  }
  for (const Word& word : note_words) names.push_back(word.spelling);
  for (const Instrument* effect : edition.effects) {
    if (effect->body->inputs > 0) names.emplace_back(effect->body->name);
  }
  return true;
}

// True if `name` is the parameter by which the effect `tag` takes its sound.
inline bool is_input(const Edition& edition, const std::string& tag, std::string_view name) {
  const Instrument* effect = edition.own(tag);
  return effect != nullptr && effect->body->inputs > 0 && effect->body->parameters[0].name == name;
}

// Throws a Mistake for a named value that its sound does not take. If the tags are the words of a
// pattern, it is enough that one of them takes the name.
inline void check_named_values(const Edition& edition) {
  const fsmd::Program& program = edition.program();
  std::vector<std::string_view> known;
  for (const fsmd::detail::NamedValue& value : program.sound->named_values) {
    known.clear();
    const std::string* sound = nullptr;
    for (const int tag : value.tags) {
      if (add_names_of(program.tags[tag], edition, known)) sound = &program.tags[tag];
    }
    if (sound == nullptr || fsmd::detail::is_among(value.name, {"over", "reverse"}) ||
        std::count(known.begin(), known.end(), value.name) > 0)
      continue;
    std::string hint = text::suggestion(value.name, known);
    if (is_input(edition, *sound, value.name))
      hint = " (that is the effect's input: a value that can be set needs a default other than 0)";
    known.erase(std::find(known.begin(), known.end(), note_words[0].spelling), known.end());
    const bool is_alone = std::count(value.tags.begin(), value.tags.end(), value.tags[0]) ==
                          static_cast<std::ptrdiff_t>(value.tags.size());
    if (hint.empty() && !known.empty() && is_alone)
      hint = " (its own are " + text::join(known, ", ") + ")";
    throw fsmd::Mistake(value.line, value.column, static_cast<int>(value.name.size()),
                        sentence(is_alone ? text::quote(*sound) + " takes no value "
                                          : "no sound in this pattern takes a value ",
                                 text::quote(value.name), hint));
  }
}

}  // namespace orrery::sound::detail
