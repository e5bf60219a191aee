// The timbre's messages, which [splinecycle~] and [splinepoly~] share, and how -k keeps them.
#pragma once

#include <optional>
#include <vector>

#include "objects/shared/mutation.h"
#include "objects/spline/keys.h"

namespace orrery::pd {

// No stencil means an elementary rule.
inline auto rule_names() {
  return choice<std::optional<cellular::Stencil>>("rule", {{"none", cellular::unchanged},
                                                           {"average", cellular::average_behind},
                                                           {"delta", cellular::delta_behind},
                                                           {"tau", cellular::tau},
                                                           {"gamma", cellular::gamma},
                                                           {"eca", std::nullopt}});
}
inline auto spacing_names() {
  return choice<spline::Spacing::Kind>("series", {{"fibonacci", spline::Spacing::Kind::fibonacci},
                                                  {"squares", spline::Spacing::Kind::squares}});
}
inline auto meta_names() {
  return choice<spline::Meta>("kind",
                              {{"linear", spline::Meta::linear}, {"cubic", spline::Meta::cubic}});
}

struct SplineSettings : SplineKeys {
  using SplineKeys::SplineKeys;

  template <auto member, class Value>
  void set(Value value) {
    change_recipe([&](spline::Recipe& changed) { changed.*member = value; });
  }
  template <auto member>
  void set_switch(bool on) {
    change_instrument([&](spline::Instrument& changed) { changed.*member = on; });
  }

  cellular::Mutation mutation() const { return recipe().mutation; }
  void set_mutation(const cellular::Mutation& mutation) {
    set<&spline::Recipe::mutation>(mutation);
  }

  void set_rule(std::optional<cellular::Stencil> stencil, std::optional<int> number,
                std::optional<double> depth) {
    if (stencil && number) refuse("only eca takes numbers");
    set<&spline::Recipe::rule>(
        stencil ? spline::KeyRule{*stencil, std::nullopt}
                : spline::KeyRule{cellular::unchanged, number.value_or(30), depth.value_or(1)});
  }

  void set_spacing(const std::variant<spline::Spacing::Kind, std::vector<int>>& given) {
    const auto* cycles = std::get_if<std::vector<int>>(&given);
    set<&spline::Recipe::spacing>(cycles != nullptr
                                      ? spline::Spacing{spline::Spacing::Kind::listed, *cycles}
                                      : spline::Spacing{std::get<spline::Spacing::Kind>(given)});
  }

  void set_adsr(double attack, double decay, double sustain, double release) {
    instrument.envelope = {
        std::move(instrument.envelope.levels), attack, decay, sustain, release, true};
  }

  void set_sustain(double from, std::optional<double> given) {
    const double to = given.value_or(from);
    if (from > to) refuse("the start, ", from, ", is after the end, ", to);
    instrument.sustain_from = from;
    instrument.sustain_to = to;
  }

  void save(Contents& contents) const override {
    const spline::Recipe& kept = recipe();
    contents.add("coeffs");
    contents.append(kept.given[0]);
    for (std::size_t index = 1; index < kept.given.size(); ++index) {
      if (kept.given[index].empty()) continue;
      if (index == 1 || kept.given[index - 1].empty()) contents.add("key", index);
      contents.append(kept.given[index]);
    }
    if (kept.rule.elementary) {
      contents.add("rule", gensym("eca"), *kept.rule.elementary, kept.rule.depth);
    } else {
      contents.add("rule", rule_names().word_for(kept.rule.stencil));
    }
    contents.add("epsilon", kept.mutation.epsilon);
    contents.add("perturb", kept.mutation.perturbation);
    if (kept.mutation.constant) contents.append(std::array{gensym("constant")});
    contents.add("spacing");
    kept.spacing.kind == spline::Spacing::Kind::listed
        ? contents.append(kept.spacing.cycles)
        : contents.append(std::array{spacing_names().word_for(kept.spacing.kind)});
    contents.add("seed", kept.seed);
    contents.add("keys", kept.keys);
    contents.add("loop", kept.loop);
    contents.add("normalize", kept.normalize);
    contents.add("across", kept.passes_across);
    contents.add("meta", meta_names().word_for(kept.meta));
    const spline::Envelope& envelope = instrument.envelope;
    contents.add("levels");
    contents.append(envelope.levels);
    if (envelope.has_adsr)
      contents.add("adsr", envelope.attack_ms, envelope.decay_ms, envelope.sustain,
                   envelope.release_ms);
    if (instrument.pace > 0) contents.add("pace", instrument.pace);
    if (instrument.sustain_to > 0)
      contents.add("sustain", instrument.sustain_from, instrument.sustain_to);
    contents.add("bandlimit", instrument.bandlimit);
  }
};

template <class Self>
void declare_key_messages(Declare<Self>& object) {
  const auto value = number("value", -Self::largest_value, Self::largest_value);
  const auto coefficients = many(value, spline::min_coefficients, spline::max_coefficients);
  const auto key = integer("key", 0, spline::Recipe::max_keys - 1);

  object.message("coeffs", "start afresh from this key 0, of any length; its ends are taken as 0",
                 &Self::start_from, coefficients);
  object.message("shape", "start afresh from a shape", &Self::set_shape,
                 choice<spline::Shape>("shape", {{"sine", spline::Shape::sine},
                                                 {"saw", spline::Shape::saw},
                                                 {"square", spline::Shape::square},
                                                 {"triangle", spline::Shape::triangle},
                                                 {"noise", spline::Shape::noise}}));
  object.message(
      "fit",
      "take one recorded cycle, from a zero crossing: as that key, or with no key to start afresh",
      &Self::fit, array_name(), with_default(integer("start", 0, 1 << 30), 0),
      optional(integer("length", 4, Self::max_rendered)), optional(key));
  object.drawing(
      "analyze",
      "take keys, spacing and envelope from a recorded note, with 60 coefficients or more, "
      "and send 'pitch HZ'",
      &Self::analyze, array_name(), optional(number("hz", 10, 10000)));
  object.message(
      "key", "set one key, or several in a row; one past the last is heard once 'keys' reaches it",
      &Self::set_keys, key,
      many(value, spline::min_coefficients, spline::max_coefficients * spline::Recipe::max_keys));
  object.drawing("set", "set one coefficient of a key", &Self::set_coefficient, key,
                 integer("index", 1, spline::max_coefficients - 2), value);
  object.message(
      "rate", "the sample rate of the recordings that are analyzed; 0, as at first, is Pd's",
      [](Self& self, double hertz) { self.recording_rate = hertz; }, number("hz", 0, 768000));
  const auto any_key = with_default(integer("key", 0, spline::Timbre::max_endless_key), 0);
  object.message("get", "send 'coeffs KEY VALUE...'", &Self::send_key, any_key);
  object.message("draw", "write one key's cycle to an array, at its size", &Self::draw,
                 array_name(), any_key);
  object.message("render", "write the note to an array, at its size or at this length",
                 &Self::render, array_name(), optional(number("ms", 1, 1e6)));
  object.message("wavetable", "write evenly spaced cycles to an array, resizing it",
                 &Self::write_wavetable, array_name(), integer("frames", 1, 4096),
                 integer("size", 4, 1 << 16));
  object.message("envelope", "take a level for each cycle from an array; with none, all are 1",
                 &Self::read_levels, optional(array_name()));
  object.message("levels", "the same from a list", &Self::set_levels,
                 many(value, 0, spline::Envelope::max_levels));
}

template <class Self>
void declare_timbre_messages(Declare<Self>& object) {
  const auto ms = [](const char* name) { return number(name, 0, 1e7); };
  declare_key_messages(object);
  object.message(
      "rule",
      "what makes each key from the last; eca takes Wolfram's number and a depth. delta and "
      "average look behind here, at c[i-1], and ahead in listca: both are the paper's",
      &Self::set_rule, rule_names(), optional(integer("number", 0, 255)),
      optional(number("depth", -2, 2)));
  declare_mutation_messages(object);
  object.message("seed", "another stream of chance for the keys, heard at once; 0 at first",
                 &SplineSettings::set<&spline::Recipe::seed, std::int64_t>, any_integer("seed"));
  object.message(
      "across",
      "passes of the rule along each coefficient, from key to key; not for eca or endless keys",
      &SplineSettings::set<&spline::Recipe::passes_across, int>,
      integer("passes", 0, spline::Recipe::max_passes));
  object.message("keys", "how many keys, 16 at first; 0 goes on for ever",
                 &SplineSettings::set<&spline::Recipe::keys, int>,
                 integer("count", 0, spline::Recipe::max_keys));
  object.message("loop", "while on, the last key leads back to the first; otherwise it holds",
                 &SplineSettings::set<&spline::Recipe::loop, bool>, toggle());
  object.message("spacing", "cycles from key to key, 20 at first; the last of a list goes on",
                 &Self::set_spacing,
                 word_or(spacing_names(), many(integer("cycles", 1, spline::Spacing::max_cycles), 1,
                                               spline::Recipe::max_keys)));
  object.message("meta", "the curve through the keys; linear at first",
                 &SplineSettings::set<&spline::Recipe::meta, spline::Meta>, meta_names());
  object.message(
      "normalize",
      "while on, as at first, each key has key 0's largest coefficient; while off, at most "
      "8 times that",
      &SplineSettings::set<&spline::Recipe::normalize, bool>, toggle());
  object.message(
      "pace",
      "keys and levels pass as they would at this pitch; 0, as at first, follows the cycles played",
      [](Self& self, double hertz) {
        self.change_instrument([&](spline::Instrument& changed) { changed.pace = hertz; });
      },
      number("hz", 0, 20000));
  object.message("sustain",
                 "shares of the note between which it moves to and fro while the gate is on; with "
                 "none, 0 0 or endless keys, it does not",
                 &Self::set_sustain, with_default(number("from", 0, 1), 0),
                 optional(number("to", 0, 1)));
  object.message("steady", "sustain where the levels are loud and change least", [](Self& self) {
    const auto [from, to] = spline::steadiest(self.instrument.envelope.levels);
    self.set_sustain(narrow(from), narrow(to));
  });
  object.message("adsr", "times in ms, and the level that is sustained", &Self::set_adsr,
                 ms("attack"), ms("decay"), number("sustain", 0, 1), ms("release"));
  object.message("bandlimit", "on at first; off gives the spline's exact values, which alias",
                 &SplineSettings::set_switch<&spline::Instrument::bandlimit>, toggle());
}

}  // namespace orrery::pd
