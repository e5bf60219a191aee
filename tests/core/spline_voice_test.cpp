// What a spline voice plays: standing still, under modulation, and through changes.
#include "spline_voice.h"

#include <cmath>
#include <functional>
#include <vector>

#include "catch.h"

using namespace orrery;
using namespace orrery::spline;

namespace {

Recipe wandering_recipe(int keys, Meta meta) {
  Recipe recipe{{shaped(Shape::noise, 6, Random(1))}, {cellular::gamma, {}}, {0, 0.8}};
  recipe.keys = keys;
  recipe.meta = meta;
  recipe.spacing.cycles = {2, 5, 3};
  return recipe;
}

// Hermite's cubic through endless keys, with the slopes of Catmull and Rom.
Coefficients endless_cycle(const Timbre& timbre, double cycle) {
  const Spacing& spacing = timbre.recipe().spacing;
  int key = 0;
  while (cycle >= spacing.after(key)) cycle -= spacing.after(key++);
  const double u = cycle / spacing.after(key);
  Coefficients mixed(timbre.recipe().count());
  for (int i = 0; i < count_of(mixed); ++i) {
    const auto slope = [&](int j) {
      return j == 0 ? 0
                    : (timbre[j + 1][i] - timbre[j - 1][i]) * spacing.after(key) /
                          (spacing.after(j - 1) + spacing.after(j));
    };
    const double a = timbre[key][i], b = timbre[key + 1][i];
    mixed[i] = timbre.recipe().meta == Meta::linear
                   ? a + u * (b - a)
                   : a + u * slope(key) + u * u * (3 * (b - a) - 2 * slope(key) - slope(key + 1)) +
                         u * u * u * (2 * (a - b) + slope(key) + slope(key + 1));
  }
  return mixed;
}

double phase_of(double cycles) { return cycles - std::floor(cycles); }

// A performer's hand on every setting. Values stay within 1, and cycles smooth, so that the
// sound's own steps are small and a click stands out.
struct Performer {
  Random dice;

  void move_place(SplineVoice& voice) {
    switch (dice.below(9)) {
      case 0: return voice.oscillator->restart(voice.instrument);
      case 1: return voice.change_instrument([&](Instrument& all) { all.scan = dice.chance(0.3); });
      case 2:
        return voice.change_instrument([&](Instrument& all) { all.bandlimit = dice.chance(0.6); });
      case 3: return voice.change_recipe([&](Recipe& recipe) { recipe.keys = dice.below(5); });
      case 4: return voice.change_recipe([&](Recipe& recipe) { recipe.loop = dice.chance(0.6); });
      case 5:
        return voice.change_recipe([&](Recipe& recipe) {
          recipe.spacing.cycles = {dice.chance(0.2) ? 10000 : 1 + dice.below(4)};
        });
      case 6:
        return voice.change_recipe([&](Recipe& recipe) {
          recipe.given = {shaped(Shape::noise, 4 + dice.below(2), Random(dice.below(99)))};
        });
      case 7:
        voice.position = dice.chance(0.5) ? steady(dice.unit()) : vibrato(0.5, 0.6, 9);
        return;
      default:
        voice.hertz = vibrato(dice.between(-40, 40), dice.below(3) * 15, dice.between(1, 200));
    }
  }

  void colour(SplineVoice& voice) {
    switch (dice.below(6)) {
      case 0: return voice.change_recipe([&](Recipe& recipe) { recipe.seed = dice.below(99); });
      case 1:
        return voice.change_recipe([&](Recipe& recipe) {
          const KeyRule rules[] = {
              {}, {cellular::tau, {}}, {cellular::delta_behind, {}}, {{}, 30, 1}};
          recipe.rule = rules[dice.below(4)];
        });
      case 2:
        return voice.change_recipe([&](Recipe& recipe) {
          recipe.mutation = {dice.unit() / 2, dice.unit()};
        });
      case 3:
        return voice.change_recipe(
            [&](Recipe& recipe) { recipe.meta = dice.chance(0.5) ? Meta::cubic : Meta::linear; });
      case 4:
        return voice.change_instrument([&](Instrument& all) {
          all.envelope.levels.resize(dice.below(4));
          for (double& level : all.envelope.levels) level = dice.unit();
        });
      default: return voice.oscillator->adsr.set_gate(dice.chance(0.7));
    }
  }

  int pause() { return dice.chance(0.5) ? 1 + dice.below(100) : dice.below(3000); }
};

}  // namespace

TEST_CASE("A new spline voice plays a sine") {
  SplineVoice voice({{shaped(Shape::sine, 20, Random())}});
  voice.play(2000);
  CHECK(voice.error([](int i) { return std::sin(two_pi * 220 * i / 44100); }) < 1e-4);
}

TEST_CASE("A spline voice plays the meta-spline through its keys, band-limited or not") {
  for (const int keys : {0, 5}) {
    for (const Meta meta : {Meta::linear, Meta::cubic}) {
      for (const bool bandlimit : {true, false}) {
        SplineVoice voice(wandering_recipe(keys, meta), bandlimit);
        voice.hertz = steady(bandlimit ? 20.3 : -101.7);
        voice.play(bandlimit ? 36000 : 8000);
        const Timbre& timbre = voice.instrument.timbre;
        CAPTURE(keys, meta == Meta::cubic, bandlimit);
        CHECK(voice.error([&](int i) {
          const double passed = std::abs(voice.cycles[i]);
          const double place = bandlimit ? passed : std::floor(passed);
          const Coefficients cycle =
              keys == 0 ? endless_cycle(timbre, place) : timbre.cycle_at(place);
          return evaluate(cycle, phase_of(voice.cycles[i])) - (bandlimit ? mean_of(cycle) : 0);
        }) < (bandlimit ? 3e-3 : 1e-6));
        CHECK(std::vector(voice.keys.begin(), voice.keys.begin() + 5) ==
              std::vector<std::int64_t>{0, 1, 2, 3, 4});
      }
    }
  }
}

TEST_CASE("A modulated sine is the sine of the integrated frequency") {
  const Curve square = [](double seconds) { return phase_of(seconds * 90) < 0.5 ? 50 : 3000; };
  for (const Curve& hertz : {vibrato(440, 220, 100), vibrato(440, 880, 100), vibrato(0, 5000, 777),
                             vibrato(2000, 1900, 3), square}) {
    for (const int block : {1, 64}) {
      SplineVoice voice({{shaped(Shape::sine, 60, Random())}});
      voice.hertz = hertz;
      voice.block = block;
      // A change that changes nothing must not disturb it either.
      for (int change = 0; change < 20; ++change) {
        voice.play(500);
        if (hertz(0) != 50) voice.change_instrument([](Instrument&) {});
      }
      CAPTURE(hertz(0), block);
      CHECK(voice.error([&](int i) { return std::sin(two_pi * voice.cycles[i]); }) < 1e-5);
    }
  }
}

TEST_CASE("A leap of pitch that takes harmonics away leaves no step") {
  for (int samples = 1000; samples < 1400; samples += 37) {
    SplineVoice voice({{shaped(Shape::square, 20, Random())}});
    voice.hertz = steady(110);
    voice.play(samples);
    voice.hertz = steady(22000);
    voice.play(1000);
    const Coefficients& cycle = voice.instrument.timbre[0];
    CHECK(std::abs(voice.sound[samples] - evaluate(cycle, phase_of(voice.cycles[samples]))) < 0.01);
    CHECK(voice.sound.back() == 0);
  }
}

TEST_CASE("Scanning plays the keys' mix at the position, whatever the block size") {
  for (const int block : {1, 7, 64, 500}) {
    SplineVoice voice(wandering_recipe(6, Meta::linear));
    voice.change_recipe([](Recipe& recipe) { recipe.spacing.cycles = {1}; });
    voice.change_instrument([](Instrument& all) { all.scan = true; });
    voice.block = block;
    voice.hertz = steady(20);
    for (const double position : {0.1, 0.45, 0.3, 0.0, 1.0, 0.6}) {
      voice.position = steady(position);
      voice.play(700);
      const Coefficients cycle = voice.instrument.timbre.cycle_at(5 * position);
      const auto mix = [&](int i) {
        return evaluate(cycle, phase_of(voice.cycles[i])) - mean_of(cycle);
      };
      CHECK(voice.error(mix, static_cast<int>(voice.sound.size()) - 300) < 3e-3);
    }
  }
}

TEST_CASE("Any changes at any moments give no click and no leap in level") {
  for (int seed = 0; seed < 60; ++seed) {
    Performer performer{Random(seed)};
    SplineVoice voice(wandering_recipe(3, Meta::cubic));
    voice.change_recipe([](Recipe& recipe) { recipe.spacing.cycles = {2}; });
    voice.hertz = steady(30);
    voice.block = seed % 3 == 0 ? 1 : 64;
    for (int change = 0; change < 80; ++change) {
      voice.play(performer.pause());
      performer.dice.chance(0.6) ? performer.move_place(voice) : performer.colour(voice);
    }
    const std::vector<double>& sound = voice.sound;
    double peak = 0, step = 0, slope = 0;
    for (std::size_t i = 3; i < sound.size(); ++i) {
      const double before = sound[i - 2] - sound[i - 3], after = sound[i] - sound[i - 1];
      const double here = sound[i - 1] - sound[i - 2];
      step = std::max({step, here - std::max(before, after), std::min(before, after) - here});
      slope = std::max(slope, std::abs(here));
      peak = std::max(peak, std::abs(sound[i]));
    }
    CAPTURE(seed);
    CHECK(step < 0.01);
    // The steepest line is a scan across two keys of opposite sign in 64 samples.
    CHECK(slope < 2 * 2.0 / 64 + 0.02);
    CHECK((peak > 0.1 && peak < 1.3));
  }
}

TEST_CASE("What a voice was set to before leaves no trace") {
  for (int seed = 0; seed < 100; ++seed) {
    // The twin takes the same path through the keys, but never has the other colours.
    Performer player{Random(seed)}, twin_player{Random(seed)}, colourist{Random(~seed)};
    SplineVoice voice(wandering_recipe(0, Meta::cubic)), twin(wandering_recipe(0, Meta::cubic));
    for (int change = 0; change < 12; ++change) {
      voice.play(player.pause());
      twin.play(twin_player.pause());
      player.move_place(voice);
      twin_player.move_place(twin);
      colourist.colour(voice);
      twin.change_instrument([](Instrument&) {});
    }
    voice.change_instrument([&](Instrument& all) { all = twin.instrument; });
    voice.oscillator->adsr.set_gate(true);
    voice.play(4000);
    twin.play(4000);
    CAPTURE(seed);
    CHECK(voice.error([&](int i) { return twin.sound[i]; },
                      static_cast<int>(voice.sound.size()) - 2000) < 1e-3);
  }
}

TEST_CASE("After any change of spacing, exact cycles are still whole and pass through the keys") {
  Random dice(5);
  for (int trial = 0; trial < 40; ++trial) {
    Recipe recipe = wandering_recipe(3, Meta::linear);
    recipe.loop = true;
    recipe.spacing.cycles = {1 + dice.below(30)};
    SplineVoice voice(recipe, dice.chance(0.5));
    voice.hertz = steady(44100.0 / 128);
    voice.play(dice.below(5000));
    voice.change_recipe([](Recipe& changed) { changed.spacing.cycles = {3}; });
    voice.change_instrument([](Instrument& all) { all.bandlimit = false; });
    voice.play(128 * 12 - static_cast<int>(voice.sound.size()) % 128);
    const Timbre& timbre = voice.instrument.timbre;
    int matches = 0;
    for (int first = 0; first < 9; ++first) {
      const auto expected = [&](int i) {
        const int cycle = (first + i / 128) % 9;
        const double phase = i % 128 / 128.0, share = cycle % 3 / 3.0;
        return (1 - share) * evaluate(timbre[cycle / 3], phase) +
               share * evaluate(timbre[(cycle / 3 + 1) % 3], phase);
      };
      matches += voice.error(expected, static_cast<int>(voice.sound.size()) - 9 * 128) < 1e-6;
    }
    CHECK(matches == 1);
  }
}

TEST_CASE("Far into endless keys, a new seed is heard and a new spacing keeps the place") {
  const auto ending = [](const std::function<void(Recipe&)>& change) {
    Recipe recipe = wandering_recipe(0, Meta::cubic);
    recipe.spacing.cycles = {1};
    SplineVoice voice(recipe);
    voice.hertz = steady(4410);
    voice.play(20000);
    REQUIRE(voice.keys.back() > Playhead::max_remade / recipe.count());
    voice.change_recipe(change);
    voice.play(1000);
    return std::vector(voice.sound.end() - 100, voice.sound.end());
  };
  const auto unchanged = ending([](Recipe&) {});
  CHECK(ending([](Recipe& recipe) { recipe.spacing.cycles = {1, 1}; }) == unchanged);
  CHECK(ending([](Recipe& recipe) { recipe.seed = 1; }) != unchanged);
  CHECK(ending([](Recipe& recipe) { recipe.seed = 1; }) !=
        ending([](Recipe& recipe) { recipe.seed = 2; }));
}

TEST_CASE("The envelope is the ADSR's straight lines times each cycle's level") {
  SplineVoice voice({{shaped(Shape::sine, 60, Random())}});
  voice.hertz = steady(100);
  voice.block = 1;
  voice.change_instrument([](Instrument& all) {
    all.envelope = {{1, 0.5, 2}, 10, 20, 0.4, 40, true};
  });
  voice.play(2205);
  voice.oscillator->adsr.set_gate(false);
  voice.play(2205);
  CHECK(voice.error([](int i) {
    const double ms = i / 44.1;
    const double adsr = ms < 10   ? ms / 10
                        : ms < 50 ? std::max(1 - 0.6 * (ms - 10) / 20, 0.4)
                                  : std::max(0.4 - 0.4 * (ms - 50) / 40, 0.0);
    const double level = ms < 10 ? 1 - ms / 20 : std::min(0.5 + 1.5 * (ms - 10) / 10, 2.0);
    return adsr * level * std::sin(two_pi * ms / 10);
  }) < 0.003);
}

TEST_CASE("A change keeps the share of the way between keys, and a new start goes back to key 0") {
  SplineVoice voice(wandering_recipe(0, Meta::linear), false);
  voice.change_recipe([](Recipe& recipe) { recipe.spacing.cycles = {4}; });
  voice.hertz = steady(44100.0 / 512);
  const auto plays = [&](const Coefficients& cycle) {
    const auto start = static_cast<int>(voice.sound.size());
    voice.play(512);
    return voice.error([&](int i) { return evaluate(cycle, (i - start) / 512.0); }, start + 200) <
           1e-6;
  };
  voice.play(512 * 6);
  voice.change_recipe([](Recipe& recipe) { recipe.spacing.cycles = {8}; });
  CHECK(plays(voice.instrument.timbre.cycle_at(12)));
  voice.play(512 * 3);
  voice.change_recipe([](Recipe& recipe) { recipe.given = {{0, 1, -1, 0}}; });
  CHECK(plays({0, 1, -1, 0}));
  voice.play(5000);
  voice.oscillator->restart(voice.instrument);
  CHECK(plays({0, 1, -1, 0}));
}

TEST_CASE("A loop starts its levels again") {
  Recipe recipe{{shaped(Shape::sine, 60, Random())}};
  recipe.keys = 2;
  recipe.loop = true;
  recipe.spacing.cycles = {1};
  SplineVoice voice(recipe, false);
  voice.change_instrument([](Instrument& all) { all.envelope.levels = {1, 0.25, 0}; });
  voice.hertz = steady(44100.0 / 128);
  voice.play(1024);
  CHECK(voice.error([](int i) { return (i % 256 < 128 ? 1 : 0.25) * std::sin(two_pi * i / 128); }) <
        1e-5);
}

TEST_CASE("Under any modulation, what lies below 14 kHz is the cycle's Fourier series") {
  const Coefficients cycle = shaped(Shape::noise, 20, Random(2));
  Harmonics harmonics;
  harmonics.set_count(20);
  std::vector<std::complex<double>> series{0};
  harmonics.of(cycle, 400, [&](int, std::complex<double> term) { series.push_back(2.0 * term); });
  for (const Curve& hertz : {vibrato(110, 55, 100), vibrato(2000, 1500, 8), steady(3000)}) {
    SplineVoice voice({{cycle}});
    voice.hertz = hertz;
    for (int change = 0; change < 6; ++change) {
      voice.play(1000);
      if (hertz(0) != 110) voice.change_instrument([](Instrument&) {});
    }
    std::vector<double> error = voice.sound;
    for (std::size_t i = 0; i < error.size(); ++i) {
      const double frequency = hertz(static_cast<double>(i) / 44100);
      for (int h = 1; h * frequency < 22000; ++h) {
        error[i] -= (series[h] * std::polar(1.0, two_pi * h * voice.cycles[i])).real() *
                    std::min(11 - h * frequency / 2000, 1.0);
      }
    }
    double worst = 0;
    for (std::size_t i = 64; i + 64 < error.size(); ++i) {
      double sum = error[i] * 28000 / 44100;
      for (int tap = 1; tap < 64; ++tap) {
        sum += (error[i - tap] + error[i + tap]) * std::sin(two_pi * 14000 / 44100 * tap) /
               (pi * tap) * std::pow(std::cos(pi * tap / 128), 4);
      }
      worst = std::max(worst, std::abs(sum));
    }
    CAPTURE(hertz(0));
    CHECK(worst < 3e-4);
  }
}

TEST_CASE("A sustain that is changed is reached, and no stage is too short") {
  Envelope shape{{}, 0, 0, 0.2, 0, true};
  Adsr adsr;
  adsr.begin(shape);
  adsr.advance(shape, 1);
  CHECK(adsr.level() == 0.5);
  for (int ms = 0; ms < 10; ++ms) adsr.advance(shape, 1);
  shape.sustain = 0.9;
  adsr.advance(shape, 20);
  CHECK(adsr.level() == 0.9);
}

TEST_CASE("A note that is cut off by a much higher one fades out at its own pitch") {
  SplineVoice voice({{shaped(Shape::sine, 60, Random())}}),
      unbroken({voice.instrument.timbre.recipe()});
  voice.play(1000);
  unbroken.play(1200);
  voice.hertz = steady(22000);
  voice.oscillator->restart(voice.instrument);
  voice.play(192);
  CHECK(voice.error([&](int i) {
    const double left = std::min(1.0, (1192 - i) / 192.0);
    return unbroken.sound[i] * left * left * (3 - 2 * left);
  }) < 1e-4);
}

TEST_CASE("Every vector path renders the same bits, for runs of any length") {
  Random random(5);
  for (const Meta meta : {Meta::linear, Meta::cubic}) {
    for (const int keys : {1, 4}) {
      const Timbre timbre(wandering_recipe(keys, meta));
      Playhead at;
      at.restart(timbre);
      CycleRenderer renderer;
      renderer.set_count(timbre.recipe().count());
      for (int count = 1; count <= max_run; ++count) {
        Run portable;
        portable.count = count;
        for (std::uint32_t& phase : portable.phases)
          phase = static_cast<std::uint32_t>(random.bits());
        Run best = portable;
        renderer.set_level(spline::detail::mip_levels - 1 - count % 5);
        renderer.set_path(simd::Path::portable);
        renderer.render(at, meta, {0.1, 0.7}, {1, 0.3}, portable);
        renderer.set_path(simd::best_path());
        renderer.render(at, meta, {0.1, 0.7}, {1, 0.3}, best);
        REQUIRE(portable.samples[0] != 0);
        REQUIRE(std::equal(best.samples.begin(), best.samples.begin() + count,
                           portable.samples.begin()));
      }
    }
  }
}
