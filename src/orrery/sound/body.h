// A body is a compiled instrument or effect: its code, and what that code needs from the program.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "orrery/sound/code.h"

namespace orrery::sound::detail {

struct Body {
  // Parameter i has two arguments. Argument 2i is its value. Argument 2i + 1 is 1 if the note was
  // given a value, and 0 if the default applies.
  struct Parameter {
    std::string name;
    double otherwise = 0;  // its default, if that is a plain number
    bool is_read = false;
  };

  std::string name;
  int line = 0;
  bool is_effect = false;
  int inputs = 0;  // how many of an effect's first parameters are audio inputs (0, 1 or 2)
  std::vector<Parameter> parameters{};
  bool reads_gate = false, has_delay = false;

  // These lists hold indices into the program. The code refers to an entry by its
  // place in the list.
  std::vector<int> controls{};   // the variables that the sound reads
  std::vector<int> tables{};     // the tables that the sound reads
  std::vector<int> registers{};  // the registers that the sound assigns

  std::uint64_t fingerprint = 0;  // a hash; two bodies with equal fingerprints sound the same
  std::shared_ptr<const Code> code{};

  std::optional<int> parameter(std::string_view wanted) const {
    for (int i = inputs; i < static_cast<int>(parameters.size()); ++i) {
      if (parameters[i].name == wanted) return i;
    }
    return std::nullopt;
  }
  bool takes_pitch() const { return !is_effect && parameter("pitch") == 0; }
  int arguments() const { return 2 * static_cast<int>(parameters.size()); }
};

inline std::uint64_t fingerprint_of(std::string_view name) {
  std::uint64_t hash = 0xcbf29ce484222325;  // FNV-1a
  for (const char c : name) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3;
  return hash;
}

}  // namespace orrery::sound::detail
