// The timbre's messages, which [splinecycle~] and [splinepoly~] share, and how -k keeps them.
#pragma once

#include <optional>
#include <vector>

#include "objects/shared/mutation.h"
#include "objects/spline/keys.h"

namespace orrery::pd {

// Each rule is a stencil, which is a weighted sum of neighbours. eca has none, because it runs an
// elementary cellular automaton instead.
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

  object.message("coeffs",
                 "start afresh, with these coefficients as key 0. There may be more or fewer than "
                 "before. The first and the last are always taken as 0",
                 &Self::start_from, coefficients);
  object.message("shape", "start afresh, with this waveform as key 0", &Self::set_shape,
                 choice<spline::Shape>("shape", {{"sine", spline::Shape::sine},
                                                 {"saw", spline::Shape::saw},
                                                 {"square", spline::Shape::square},
                                                 {"triangle", spline::Shape::triangle},
                                                 {"noise", spline::Shape::noise}}));
  object.message(
      "fit",
      "fit coefficients to one cycle of a recording. START and LENGTH say where the cycle is in "
      "the array, in samples. The cycle is shifted so that it begins where it crosses zero. It "
      "becomes key number KEY. Without KEY, the sound starts afresh with it as key 0",
      &Self::fit, array_name(), with_default(integer("start", 0, 1 << 30), 0),
      optional(integer("length", 4, Self::max_rendered)), optional(key));
  object.drawing("analyze",
                 "imitate the recorded note in an array. This sets the keys, their spacing and the "
                 "level of each cycle, and uses at least 60 coefficients. It sends 'pitch HZ' with "
                 "the note's pitch. Give HZ if you know that pitch already",
                 &Self::analyze, array_name(), optional(number("hz", 10, 10000)));
  object.message(
      "key",
      "set the coefficients of this key. A longer list sets several keys in a row. If you set a "
      "key beyond the last, the number of keys grows to include it. A key that 'keys' later cuts "
      "off is kept, and is heard again once 'keys' includes it",
      &Self::set_keys, key,
      many(value, spline::min_coefficients, spline::max_coefficients * spline::Recipe::max_keys));
  object.drawing("set", "set one coefficient of a key", &Self::set_coefficient, key,
                 integer("index", 1, spline::max_coefficients - 2), value);
  object.message(
      "rate",
      "set the sample rate of the recordings that you give to analyze. With 0, as at first, Pd's "
      "own rate is used",
      [](Self& self, double hertz) { self.recording_rate = hertz; }, number("hz", 0, 768000));
  const auto any_key = with_default(integer("key", 0, spline::Timbre::max_endless_key), 0);
  object.message("get", "send 'coeffs KEY VALUE...', with the coefficients of this key",
                 &Self::send_key, any_key);
  object.message("draw",
                 "write one cycle of this key's waveform to an array. The array keeps its size",
                 &Self::draw, array_name(), any_key);
  object.message("render",
                 "write the sound of a note to an array. The array keeps its size, unless you give "
                 "a length in milliseconds",
                 &Self::render, array_name(), optional(number("ms", 1, 1e6)));
  object.message("wavetable",
                 "write a wavetable to an array, which is resized to fit. It has FRAMES cycles of "
                 "SIZE samples each, taken at even distances from the first key to the last",
                 &Self::write_wavetable, array_name(), integer("frames", 1, 4096),
                 integer("size", 4, 1 << 16));
  object.message("envelope",
                 "read the note's loudness from an array, with one level for each cycle of the "
                 "wave. With no array, every level is 1",
                 &Self::read_levels, optional(array_name()));
  object.message("levels", "set one level for each cycle, as envelope does, but from this list",
                 &Self::set_levels, many(value, 0, spline::Envelope::max_levels));
}

template <class Self>
void declare_timbre_messages(Declare<Self>& object) {
  const auto ms = [](const char* name) { return number(name, 0, 1e7); };
  declare_key_messages(object);
  object.message(
      "rule",
      "choose how each key is made from the one before. tau adds the next coefficient to each, and "
      "gamma averages three. delta subtracts the previous one, and average averages with it "
      "(listca uses the next, and Klassen and Lanthier give both). eca starts from key 0 each "
      "time. It runs Wolfram's automaton NUMBER, and each dead cell multiplies its coefficient by "
      "1 - DEPTH",
      &Self::set_rule, rule_names(), optional(integer("number", 0, 255)),
      optional(number("depth", -2, 2)));
  declare_mutation_messages(object);
  object.message("seed",
                 "choose another series of random numbers for making the keys. You hear the change "
                 "at once. The seed is 0 at first",
                 &SplineSettings::set<&spline::Recipe::seed, std::int64_t>, any_integer("seed"));
  object.message("across",
                 "apply the rule across the keys as well, this many times. A coefficient's "
                 "neighbours are then the same coefficient in the keys before and after. This does "
                 "nothing with the rule eca, or with 'keys 0'",
                 &SplineSettings::set<&spline::Recipe::passes_across, int>,
                 integer("passes", 0, spline::Recipe::max_passes));
  object.message(
      "keys", "set how many keys there are. It is 16 at first. With 0, new keys are made for ever",
      &SplineSettings::set<&spline::Recipe::keys, int>,
      integer("count", 0, spline::Recipe::max_keys));
  object.message(
      "loop",
      "while on, the last key leads back to the first. While off, the sound stays at the last key",
      &SplineSettings::set<&spline::Recipe::loop, bool>, toggle());
  object.message("spacing",
                 "set how many cycles of the wave pass from one key to the next. It is 20 at "
                 "first. A list gives each gap in turn, and its last number is used for all later "
                 "gaps. With fibonacci or squares, the gaps grow as that series does",
                 &Self::set_spacing,
                 word_or(spacing_names(), many(integer("cycles", 1, spline::Spacing::max_cycles), 1,
                                               spline::Recipe::max_keys)));
  object.message("meta",
                 "choose how the sound blends from key to key: in straight lines with linear, as "
                 "at first, or along a smooth curve with cubic",
                 &SplineSettings::set<&spline::Recipe::meta, spline::Meta>, meta_names());
  object.message(
      "normalize",
      "while on, as at first, each key is scaled so that its largest coefficient is as large as "
      "key 0's. While off, a key may grow to 8 times that size, or to 8 if that is more",
      &SplineSettings::set<&spline::Recipe::normalize, bool>, toggle());
  object.message(
      "pace",
      "make the keys and the levels pass as fast as they would at this frequency, whatever pitch "
      "is played. With 0, as at first, they follow the cycles that are played, so higher notes "
      "change faster",
      [](Self& self, double hertz) {
        self.change_instrument([&](spline::Instrument& changed) { changed.pace = hertz; });
      },
      number("hz", 0, 20000));
  object.message("sustain",
                 "choose a part of the note through which the sound moves to and fro until the "
                 "note is released. FROM and TO run from 0 at the note's start to 1 at its end. "
                 "Nothing is sustained with no numbers, with 0 0, or with 'keys 0'",
                 &Self::set_sustain, with_default(number("from", 0, 1), 0),
                 optional(number("to", 0, 1)));
  object.message("steady",
                 "set sustain automatically, to the part of the note where the levels are loud and "
                 "change least",
                 [](Self& self) {
                   const auto [from, to] = spline::steadiest(self.instrument.envelope.levels);
                   self.set_sustain(narrow(from), narrow(to));
                 });
  object.message("adsr",
                 "set the ADSR envelope. ATTACK, DECAY and RELEASE are times in milliseconds. "
                 "SUSTAIN is the level while the note is held",
                 &Self::set_adsr, ms("attack"), ms("decay"), number("sustain", 0, 1),
                 ms("release"));
  object.message("bandlimit",
                 "while on, as at first, harmonics that are too high for the sample rate are left "
                 "out. While off, you get the spline's exact values, and those harmonics fold back "
                 "as false tones (aliasing)",
                 &SplineSettings::set_switch<&spline::Instrument::bandlimit>, toggle());
}

}  // namespace orrery::pd
