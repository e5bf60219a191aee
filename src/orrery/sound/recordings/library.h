// The recordings that a program names, as they were last read.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "orrery/sound/recordings/recording.h"

namespace orrery::sound::detail {

struct Take {
  std::string path, stamp;  // the stamp differs after the file has been saved again
  std::shared_ptr<const Recording> recording{};
  std::vector<int> cuts{};  // the frames at which its segments begin; empty if they were not found
};

// The files that one name stands for. `kick:2` picks among them.
using Takes = std::vector<Take>;

// By recording_key().
using Library = std::map<std::string, Takes, std::less<>>;

}  // namespace orrery::sound::detail
