// What a [conductor] makes known to every [live~], besides the messages from its outlets.
#pragma once

#include <cstdint>

#include "objects/shared/news.h"

namespace orrery::pd {

struct StepNews : News<StepNews> {
  // The 1 is the version of this struct's layout.
  static constexpr const char* receive_name = "#orrery-step-1";

  // `sending` and `sent` come just before and after a step's messages.
  enum class Kind { sending, sent, new_tempo, stopped };
  Kind kind;
  const void* conductor;
  std::int64_t serial = 0;  // how many steps this conductor has sent, including this one
  double ms_left = 0;       // the time until the next step
  double straight_ms = 0;   // the length of a step without swing
};

}  // namespace orrery::pd
