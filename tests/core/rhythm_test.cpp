#include <algorithm>
#include <deque>
#include <numeric>
#include <string>
#include <vector>

#include "catch.h"
#include "orrery/random.h"
#include "orrery/rhythm/patterns.h"
#include "orrery/rhythm/sequencer.h"

using namespace orrery::rhythm;

namespace {

template <class Pattern>
std::string drawn(int steps, int hits, int rotation = 0) {
  std::string out;
  for (const int level : Rhythm<Pattern>({steps, {hits, rotation}, {}}).levels()) {
    out += static_cast<char>('0' + level);
  }
  return out;
}

// The grouping as it is done on paper.
std::string grouped_by_hand(int steps, int hits) {
  std::deque<std::string> front(hits, "1");
  std::deque<std::string> back(steps - hits, "0");
  for (bool first = true; !front.empty() && back.size() > (first ? 0U : 1U); first = false) {
    const auto pairs = static_cast<int>(std::min(front.size(), back.size()));
    for (int i = 0; i < pairs; ++i) front[i] += back[i];
    back.erase(back.begin(), back.begin() + pairs);
    back.insert(back.end(), front.begin() + pairs, front.end());
    front.resize(pairs);
  }
  return std::accumulate(back.begin(), back.end(),
                         std::accumulate(front.begin(), front.end(), std::string()));
}

// Clough and Douthett: all windows of one length hold the same number of hits, within one.
bool maximally_even(const std::string& pattern) {
  const auto steps = static_cast<int>(pattern.size());
  std::vector<int> before{0};
  for (const char step : pattern + pattern) before.push_back(before.back() + step - '0');
  for (int length = 1; length < steps; ++length) {
    std::vector<int> counts(steps);
    for (int start = 0; start < steps; ++start)
      counts[start] = before[start + length] - before[start];
    const auto [fewest, most] = std::minmax_element(counts.begin(), counts.end());
    if (*most - *fewest > 1) return false;
  }
  return true;
}

template <class Pattern>
void check_every_size() {
  orrery::Random random(1);
  for (int steps = 1; steps <= 128; ++steps) {
    for (int hits = 0; hits <= steps; ++hits) {
      CAPTURE(steps, hits);
      const std::string pattern = drawn<Pattern>(steps, hits);
      REQUIRE(std::count(pattern.begin(), pattern.end(), '1') == hits);
      REQUIRE(maximally_even(pattern));

      const int left = random.below(steps);
      const int whole_turns = (random.below(7) - 3) * steps;
      REQUIRE(drawn<Pattern>(steps, hits, left + whole_turns) ==
              pattern.substr(left) + pattern.substr(0, left));

      std::string inverse = pattern;
      for (char& step : inverse) step = step == '1' ? '0' : '1';
      if (hits > 0) REQUIRE(drawn<Pattern>(steps, -hits) == inverse);
    }
    REQUIRE(drawn<Pattern>(steps, steps + 3) == std::string(steps, '1'));
  }
}

}  // namespace

TEST_CASE("Euclid's patterns have their hits, are maximally even and rotate left") {
  REQUIRE_FALSE(maximally_even("11001000"));
  check_every_size<Euclid>();
}

TEST_CASE("Bjorklund's patterns have their hits, are maximally even and rotate left") {
  check_every_size<Bjorklund>();
}

TEST_CASE("Bjorklund's counts give what grouping the steps themselves gives") {
  for (int steps = 1; steps <= 128; ++steps) {
    for (int hits = 0; hits <= steps; ++hits) {
      REQUIRE(drawn<Bjorklund>(steps, hits) == grouped_by_hand(steps, hits));
    }
  }
  for (const int hits : {1, 2, 25033, 40503, 65535}) {
    REQUIRE((drawn<Bjorklund>(65536, hits) == grouped_by_hand(65536, hits)));
  }
}

TEST_CASE("The formula does not overflow at the largest size") {
  const std::string pattern = drawn<Euclid>(max_steps, max_steps - 1);
  REQUIRE(std::count(pattern.begin(), pattern.end(), '1') == max_steps - 1);
}
