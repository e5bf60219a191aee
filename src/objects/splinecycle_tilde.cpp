// [splinecycle~]: an oscillator whose cycle is a spline, evolved by a cellular automaton.
#include <optional>
#include <vector>

#include "objects/mutation.h"
#include "objects/splinecycle_keys.h"

namespace orrery::pd {
namespace {

using spline::Instrument;
using spline::Meta;
using spline::Recipe;
using spline::Shape;
using spline::Spacing;

// No stencil means an elementary rule.
auto rule_names() {
  return choice<std::optional<cellular::Stencil>>("rule", {{"none", cellular::unchanged},
                                                           {"average", cellular::average_behind},
                                                           {"delta", cellular::delta_behind},
                                                           {"tau", cellular::tau},
                                                           {"gamma", cellular::gamma},
                                                           {"eca", std::nullopt}});
}
auto spacing_names() {
  return choice<Spacing::Kind>(
      "series", {{"fibonacci", Spacing::Kind::fibonacci}, {"squares", Spacing::Kind::squares}});
}
auto meta_names() {
  return choice<Meta>("kind", {{"linear", Meta::linear}, {"cubic", Meta::cubic}});
}

struct SplineCycle : SplineKeys {
  double first_frequency;

  SplineCycle(const Host& host, double hertz, int coefficients)
      : SplineKeys(host, coefficients), first_frequency(hertz) {}

  template <auto member, class Value>
  void set(Value value) {
    change_recipe([&](Recipe& it) { it.*member = value; });
  }
  template <auto member>
  void set_switch(bool on) {
    change_instrument([&](Instrument& it) { it.*member = on; });
  }

  cellular::Mutation mutation() const { return recipe().mutation; }
  void set_mutation(const cellular::Mutation& mutation) { set<&Recipe::mutation>(mutation); }

  void set_rule(std::optional<cellular::Stencil> stencil, std::optional<int> number,
                std::optional<double> depth) {
    if (stencil && number) refuse("only eca takes numbers");
    set<&Recipe::rule>(
        stencil ? spline::KeyRule{*stencil, std::nullopt}
                : spline::KeyRule{cellular::unchanged, number.value_or(30), depth.value_or(1)});
  }

  void set_spacing(const std::variant<Spacing::Kind, std::vector<int>>& given) {
    const auto* cycles = std::get_if<std::vector<int>>(&given);
    set<&Recipe::spacing>(cycles != nullptr ? Spacing{Spacing::Kind::listed, *cycles}
                                            : Spacing{std::get<Spacing::Kind>(given)});
  }

  void set_adsr(double attack, double decay, double sustain, double release) {
    instrument.envelope = {
        std::move(instrument.envelope.levels), attack, decay, sustain, release, true};
  }

  void save(Contents& contents) const override {
    const Recipe& it = recipe();
    contents.add("coeffs");
    contents.append(it.given[0]);
    for (std::size_t index = 1; index < it.given.size(); ++index) {
      if (it.given[index].empty()) continue;
      if (index == 1 || it.given[index - 1].empty()) contents.add("key", index);
      contents.append(it.given[index]);
    }
    if (it.rule.elementary) {
      contents.add("rule", gensym("eca"), *it.rule.elementary, it.rule.depth);
    } else {
      contents.add("rule", rule_names().word_for(it.rule.stencil));
    }
    contents.add("epsilon", it.mutation.epsilon);
    contents.add("perturb", it.mutation.perturbation);
    if (it.mutation.constant) contents.append(std::array{gensym("constant")});
    contents.add("spacing");
    it.spacing.kind == Spacing::Kind::listed
        ? contents.append(it.spacing.cycles)
        : contents.append(std::array{spacing_names().word_for(it.spacing.kind)});
    contents.add("seed", it.seed);
    contents.add("keys", it.keys);
    contents.add("loop", it.loop);
    contents.add("normalize", it.normalize);
    contents.add("across", it.passes_across);
    contents.add("meta", meta_names().word_for(it.meta));
    const spline::Envelope& envelope = instrument.envelope;
    contents.add("levels");
    contents.append(envelope.levels);
    if (envelope.has_adsr)
      contents.add("adsr", envelope.attack_ms, envelope.decay_ms, envelope.sustain,
                   envelope.release_ms);
    contents.add("bandlimit", instrument.bandlimit);
    contents.add("scan", instrument.scan);
  }
};

void declare_keys(Declare<SplineCycle>& it) {
  using Self = SplineCycle;
  const auto value = number("value", -Self::largest_value, Self::largest_value);
  const auto coefficients = many(value, spline::min_coefficients, spline::max_coefficients);
  const auto key = integer("key", 0, Recipe::max_keys - 1);

  it.message("coeffs", "start afresh from this key 0, of any length; its ends are taken as 0",
             &Self::start_from, coefficients);
  it.message("shape", "start afresh from a shape", &Self::set_shape,
             choice<Shape>("shape", {{"sine", Shape::sine},
                                     {"saw", Shape::saw},
                                     {"square", Shape::square},
                                     {"triangle", Shape::triangle},
                                     {"noise", Shape::noise}}));
  it.message("fit", "start afresh from one recorded cycle", &Self::fit, array_name(),
             with_default(integer("start", 0, 1 << 30), 0),
             optional(integer("length", 4, Self::max_rendered)));
  it.message("analyze",
             "take keys, spacing and envelope from a recorded note, with 60 coefficients or more, "
             "and send 'pitch HZ'",
             &Self::analyze, array_name(), optional(number("hz", 10, 10000)));
  it.message("key", "set one key, or several in a row", &Self::set_keys, key,
             many(value, spline::min_coefficients, spline::max_coefficients * Recipe::max_keys));
  it.message("set", "set one coefficient of a key", &Self::set_coefficient, key,
             integer("index", 1, spline::max_coefficients - 2), value);
  const auto any_key = with_default(integer("key", 0, spline::Timbre::max_endless_key), 0);
  it.message("get", "send 'coeffs KEY VALUE...'", &Self::send_key, any_key);
  it.message("draw", "write one key's cycle to an array, at its size", &Self::draw, array_name(),
             any_key);
  it.message("render", "write the note to an array, at its size or at this length", &Self::render,
             array_name(), optional(number("ms", 1, 1e6)));
  it.message("wavetable", "write evenly spaced cycles to an array, resizing it",
             &Self::write_wavetable, array_name(), integer("frames", 1, 4096),
             integer("size", 4, 1 << 16));
  it.message("envelope", "take a level for each cycle from an array; with none, all are 1",
             &Self::read_levels, optional(array_name()));
  it.message("levels", "the same from a list", &Self::set_levels,
             many(value, 0, spline::Envelope::max_levels));
}

Declaration declare() {
  using Self = SplineCycle;
  const auto ms = [](const char* name) { return number(name, 0, 1e7); };

  Declare<Self> it("splinecycle~", "an oscillator of evolving spline cycles");
  it.keepable = it.multichannel = true;
  it.takes(
      Argument{with_default(number("frequency"), 220), "in Hz"},
      Argument{with_default(integer("n", spline::min_coefficients, spline::max_coefficients), 20),
               "coefficients in a cycle"});
  it.signal_inlet(&Self::frequency, "the frequency, negative too; and the messages below",
                  &Self::first_frequency);
  it.signal_inlet(&Self::position, "after 'scan 1', the place among the keys, from 0 to 1");
  it.signal_outlet(&Self::audio, "the sound");
  it.outlet(&Self::info, "info", "key J as each is reached, and end at the last");

  it.message("bang", "start the note again from key 0", &Self::restart);
  it.message("reset", "the same", &Self::restart);
  declare_keys(it);
  it.message("rule", "what makes each key from the last; eca takes Wolfram's number and a depth",
             &Self::set_rule, rule_names(), optional(integer("number", 0, 255)),
             optional(number("depth", -2, 2)));
  declare_mutation_messages(it);
  it.message("seed", "another stream of chance for the keys, heard at once; 0 at first",
             &Self::set<&Recipe::seed, std::int64_t>, any_integer("seed"));
  it.message(
      "across",
      "passes of the rule along each coefficient, from key to key; not for eca or endless keys",
      &Self::set<&Recipe::passes_across, int>, integer("passes", 0, Recipe::max_passes));
  it.message("keys", "how many keys, 16 at first; 0 goes on for ever",
             &Self::set<&Recipe::keys, int>, integer("count", 0, Recipe::max_keys));
  it.message("loop", "while on, the last key leads back to the first; otherwise it holds",
             &Self::set<&Recipe::loop, bool>, toggle());
  it.message("spacing", "cycles from key to key, 20 at first; the last of a list goes on",
             &Self::set_spacing,
             word_or(spacing_names(),
                     many(integer("cycles", 1, Spacing::max_cycles), 1, Recipe::max_keys)));
  it.message("meta", "the curve through the keys; linear at first", &Self::set<&Recipe::meta, Meta>,
             meta_names());
  it.message("normalize",
             "while on, as at first, each key has key 0's largest coefficient; while off, at most "
             "8 times that",
             &Self::set<&Recipe::normalize, bool>, toggle());
  it.message("adsr", "times in ms, and the level that is sustained", &Self::set_adsr, ms("attack"),
             ms("decay"), number("sustain", 0, 1), ms("release"));
  it.message("gate", "start the attack, or the release; on at first", &Self::set_gate, toggle());
  it.message("scan", "while on, the right inlet moves through the keys",
             &Self::set_switch<&Instrument::scan>, toggle());
  it.message("bandlimit", "on at first; off gives the spline's exact values, which alias",
             &Self::set_switch<&Instrument::bandlimit>, toggle());
  return it;
}

}  // namespace

ORRERY_EXPORT void splinecycle_tilde_setup() { install(declare); }

}  // namespace orrery::pd
