// What a [conductor] makes known to every [live~], besides the messages from its outlets.
#pragma once

#include <cstdint>

#include "objects/shared/news.h"

namespace orrery::pd {

struct StepNews : News<StepNews> {
  static constexpr const char* receive_name = "#orrery-step-1";  // the number is this layout's

  // `sending` and `sent` come just before and after a step's messages.
  enum class Kind { sending, sent, new_tempo, stopped };
  Kind kind;
  const void* conductor;
  std::int64_t serial = 0;  // of the step, counting every one that this conductor has sent
  double ms_left = 0;       // until the next step
  double straight_ms = 0;   // a step without swing
};

}  // namespace orrery::pd
