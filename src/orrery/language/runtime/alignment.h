// Finds a program's statements again after an edit, by a weighted longest common subsequence. This
// is for programs whose states were derived from statements: see Program::derived.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "orrery/language/program/program.h"

namespace orrery::fsmd::detail {

constexpr int unmatched = -1;
constexpr int identical = 8;

inline int similarity(const Origin& a, const Origin& b) {
  if (a.kind != b.kind) return 0;
  return (a.whole == b.whole ? 7 : a.head == b.head ? 6 : 1) + (a.loops == b.loops);
}

// For each old state, returns the number of the new state that comes from the same statement, or
// `unmatched` if there is none. A statement that was edited can still match.
inline std::vector<int> align(const std::vector<State>& old, const std::vector<State>& now) {
  std::vector<int> match(old.size(), unmatched);
  const auto is_same = [&](int i, int j) {
    return similarity(old[i].origin, now[j].origin) == identical;
  };
  int old_end = static_cast<int>(old.size()), new_end = static_cast<int>(now.size()), first = 1;
  match[0] = 0;
  while (first < std::min(old_end, new_end) && is_same(old_end - 1, new_end - 1))
    match[--old_end] = --new_end;
  for (; first < std::min(old_end, new_end) && is_same(first, first); ++first) match[first] = first;

  const int rows = old_end - first, columns = new_end - first;
  std::vector<std::uint16_t> scores((rows + 1) * (columns + 1));
  const auto score = [&](int i, int j) -> std::uint16_t& { return scores[i * (columns + 1) + j]; };
  const auto gain = [&](int i, int j) {
    return similarity(old[first + i - 1].origin, now[first + j - 1].origin);
  };
  for (int i = 1; i <= rows; ++i) {
    for (int j = 1; j <= columns; ++j)
      score(i, j) =
          std::max<int>({score(i - 1, j), score(i, j - 1), score(i - 1, j - 1) + gain(i, j)});
  }
  for (int i = rows, j = columns; i > 0 && j > 0;) {
    if (gain(i, j) > 0 && score(i, j) == score(i - 1, j - 1) + gain(i, j)) {
      match[first + --i] = first + --j;
    } else {
      score(i, j) == score(i - 1, j) ? --i : --j;
    }
  }
  return match;
}

// Returns the new state at which a machine goes on, if it was at the old `state` before the edit.
// That is the same statement, if the edit kept it in its loop. Otherwise it is the first statement
// that the old program would have reached and that is still in that loop. If there is none, the
// machine goes on at the loop's test, or at state 0 when no enclosing loop is left.
inline int continuation(const std::vector<State>& old, const std::vector<State>& now,
                        const std::vector<int>& match, int state) {
  int loop = state;
  while (loop > 0 && (old[loop].origin.loop_end <= state || match[loop] == unmatched)) --loop;
  const int begin = match[loop];
  const int end = loop > 0 ? now[begin].origin.loop_end : static_cast<int>(now.size()) - 1;
  std::vector<bool> seen;
  for (std::vector<int> open{state}; !open.empty();) {
    const int next = open.back();
    open.pop_back();
    if (next == StateRegister::halted || (!seen.empty() && seen[next])) continue;
    if (match[next] >= begin && match[next] < end) return match[next];
    if (loop > 0 && (next < loop || next >= old[loop].origin.loop_end)) continue;
    seen.resize(old.size());
    seen[next] = true;
    for (auto way = old[next].transitions.rbegin(); way != old[next].transitions.rend(); ++way)
      open.push_back(way->target);
  }
  return state + 1 == static_cast<int>(old.size()) ? match[state] : begin;
}

}  // namespace orrery::fsmd::detail
