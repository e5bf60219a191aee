// The keys that a recipe makes, and where they fall.
#include <cmath>
#include <vector>

#include "catch.h"
#include "orrery/spline/timbre.h"

namespace orrery::spline {
namespace {

Recipe unscaled(const KeyRule& rule) {
  Recipe recipe{{{0, 1, -2, 4, 0.5, 1, 0}}, rule};
  recipe.normalize = false;
  return recipe;
}

}  // namespace

TEST_CASE("A rule makes each key from the last, at key 0's size unless told otherwise") {
  Recipe recipe = unscaled({cellular::tau, {}});
  CHECK(Timbre(recipe)[1] == Coefficients{0, -1, 2, 4.5, 1.5, 1, 0});
  CHECK(peak_of(Timbre(recipe)[15]) <= Recipe::headroom * 4);
  recipe.normalize = true;
  CHECK(std::abs(Timbre(recipe)[1][1] + 4 / 4.5) < 1e-12);
}

TEST_CASE("An elementary rule masks key 0, which is what a key's source then is") {
  const Timbre timbre(unscaled({{}, 30, 0.5}));
  CHECK(timbre[1] == Coefficients{0, 0.5, -2, 4, 0.5, 0.5, 0});  // 0011100
  CHECK(timbre[2] == Coefficients{0, 1, -2, 2, 0.25, 1, 0});     // 0110010
  CHECK(timbre.source_of(2) == timbre[0]);
}

TEST_CASE("Given keys stand, and a pass across mixes each with its neighbours") {
  Recipe recipe = unscaled({cellular::gamma, {}});
  recipe.given = {{0, 3, 0, 0}, {0, 0, 6, 0}, {0, 0, 3, 0}};
  recipe.keys = 3;
  CHECK(Timbre(recipe)[1] == recipe.given[1]);
  recipe.passes_across = 1;
  CHECK(Timbre(recipe)[1] == Coefficients{0, 1, 3, 0});
}

TEST_CASE("The named spacings are Fibonacci's numbers and the squares") {
  for (int key = 0, gap = 1, next = 1; key < 20; ++key, gap = std::exchange(next, gap + next)) {
    CHECK(Spacing{Spacing::Kind::fibonacci}.after(key) == gap);
    CHECK(Spacing{Spacing::Kind::squares}.after(key) == (key + 1) * (key + 1));
  }
}

TEST_CASE("A cubic through very uneven keys stays within three times their size") {
  Recipe recipe{{{0, 1, 1, 0}, {0, -1, 1, 0}, {0, 1, -1, 0}}};
  recipe.keys = 3;
  recipe.meta = Meta::cubic;
  recipe.spacing.cycles = {1, 1000};
  const Timbre timbre(recipe);
  for (int cycle = 0; cycle < 1001; cycle += 10) CHECK(peak_of(timbre.cycle_at(cycle)) <= 3);
}

}  // namespace orrery::spline

TEST_CASE("A recipe's fingerprint follows whatever makes its keys") {
  using orrery::spline::Recipe;
  const Recipe plain{{{0, 1, 1, 0}}};
  std::vector<Recipe> others(7, plain);
  others[0].given[0][1] = 2;
  others[1].rule.stencil.left = 1;
  others[2].rule.elementary = 30;
  others[3].mutation.epsilon = 0.5;
  others[4].mutation.perturbation = 0.5;
  others[5].seed = 1;
  others[6].normalize = false;
  for (const Recipe& other : others) CHECK(other.key_fingerprint() != plain.key_fingerprint());
}
