// Looks up the source text of the standard sounds, so that an editor can describe and paste them.
#pragma once

#include <string>
#include <string_view>

#include "orrery/editor/outline.h"
#include "orrery/sound/standard_sounds.h"

namespace orrery::editor::detail {

inline const Outline& standard_outline() {
  static const Outline outline(sound::detail::standard_sounds);
  return outline;
}

inline bool is_sound(const Declared& declared) {
  return is_among(declared.keyword, {"instrument", "effect", "sample"});
}

// Returns the source of a standard sound or function, from the comment above it to its `end`.
inline std::string_view standard_text(const Declared& declared) {
  const std::string_view all = sound::detail::standard_sounds;
  const std::size_t name = declared.name.data() - all.data(), start = all.rfind("\n\n", name) + 2;
  return all.substr(start, all.find("\nend\n", name) + 5 - start);
}

// Returns the first sentence of the comment above a standard sound or function.
inline std::string_view standard_meaning(const Declared& declared) {
  const std::string_view comment = standard_text(declared).substr(2);
  return comment.substr(0, comment.find_first_of(".\n"));
}

// Returns the source of a standard sound or function, preceded by each function that it needs and
// that `program` lacks. The result is empty if `program` already declares `name`.
inline std::string standard_source(std::string_view name, const std::string& program) {
  const Outline& all = standard_outline();
  const Declared* wanted = all.find(name, {"instrument", "effect", "function"});
  if (wanted == nullptr || Outline(program).find(name, {wanted->keyword}) != nullptr) return {};
  std::string source;
  for (std::size_t at = wanted->at + 1, end = all.end_of(*wanted); at < end; ++at) {
    if (all.word(at + 1) == "(" && all.find(all.word(at), {"function"}) != nullptr)
      source += standard_source(all.word(at), program + source);
  }
  return source + '\n' + std::string(standard_text(*wanted));
}

}  // namespace orrery::editor::detail
