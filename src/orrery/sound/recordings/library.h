// The recordings that a program names, as they were last read.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "orrery/sound/recordings/recording.h"

namespace orrery::sound::detail {

// A take is one sound file that has been loaded.
struct Take {
  std::string path, stamp;  // the stamp differs after the file has been saved again
  std::shared_ptr<const Recording> recording{};
  std::vector<int> cuts{};  // the frames at which segments begin; empty if none were found
};

// The files that one name stands for. `kick:2` picks among them.
using Takes = std::vector<Take>;

// Maps each name's recording_key() to its files.
using Library = std::map<std::string, Takes, std::less<>>;

}  // namespace orrery::sound::detail
