#include "orrery/cellular/local_rule.h"

#include <algorithm>
#include <vector>

#include "catch.h"

namespace orrery::cellular {
namespace {

TEST_CASE("Each local rule gives its sum, and drops the ends that lack a neighbour") {
  using List = std::vector<double>;
  const List list{1, 7, 4, 10};
  Random random;
  const auto applied = [&](Stencil stencil, double modulus = 0, bool wraps = false) {
    return ListRule{stencil, {}, modulus, wraps}(list, random);
  };
  CHECK(applied(delta_ahead) == List{6, -3, 6});
  CHECK(applied(delta_ahead, 5) == List{1, 2, 1});
  CHECK(applied(delta_ahead, 0, true) == List{6, -3, 6, -9});
  CHECK(applied(delta_behind, 0, true) == List{-9, 6, -3, 6});
  CHECK(applied(tau) == List{8, 11, 14});
  CHECK(applied(gamma) == List{4, 7});
  CHECK(applied(average_ahead, 0, true) == List{4, 5.5, 7, 5.5});
  CHECK(applied(average_behind, 0, true) == List{5.5, 4, 5.5, 7});
}

TEST_CASE("A perturbation is spread either way, or constant") {
  Random random(2);
  std::vector<double> values(1000);
  for (double& value : values) value = Mutation{0, 0.5}(0, 3, random);
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  CHECK((*least >= 2.5 && *least < 2.51));
  CHECK((*most <= 3.5 && *most > 3.49));
  CHECK(Mutation{0, 0.5, true}(0, 3, random) == 3.5);
}

}  // namespace
}  // namespace orrery::cellular
