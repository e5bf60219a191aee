// The sounds of a program for live~, as they were parsed. src/orrery/sound compiles them.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "orrery/language/syntax/statement_parser.h"

namespace orrery::fsmd::detail {

// The limit on instruments. The lines of `sample` and `samples` have a separate limit of this size.
constexpr std::size_t max_sounds = 64;
constexpr std::size_t max_effects = 16;

// An instrument or an effect.
struct SoundDeclaration {
  struct Parameter {
    int variable;
    Expression otherwise;  // its default
  };
  std::string name;
  bool is_effect;
  int line, column;  // of the name
  std::vector<Parameter> parameters{};
  std::vector<Statement> body{};
};

// A line of `sample` or `samples`.
struct RecordingSource {
  std::string name;  // empty for a folder
  std::string path;  // as it is written

  bool is_folder() const { return name.empty(); }
};

// Returns the recording_key() of each recording in a file or a folder. It refuses a file or a
// folder that cannot be read.
using RecordingFinder = std::function<std::vector<std::string>(const RecordingSource&)>;

struct SoundSyntax {
  std::vector<SoundDeclaration> sounds;
  std::vector<std::vector<Statement>> function_bodies;
  std::vector<NamedValue> named_values;
};

}  // namespace orrery::fsmd::detail
