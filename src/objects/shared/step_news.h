// What a [conductor] makes known to every [live~], besides the messages from its outlets.
// Each object may be a binary of its own, so the news goes by way of a receive name.
#pragma once

#include <cstdint>

#include "pd/atoms.h"

namespace orrery::pd {

struct StepNews {
  static constexpr const char* receive_name = "#orrery-step-1";  // the number is this layout's

  // `sending` and `sent` come just before and after a step's messages.
  enum class Kind { sending, sent, new_tempo, stopped };
  Kind kind;
  const void* conductor;
  std::int64_t serial = 0;  // of the step, counting every one that this conductor has sent
  double ms_left = 0;       // until the next step
  double straight_ms = 0;   // a step without swing

  void announce() const {
    StepNews copy = *this;
    t_pd* listeners = gensym(receive_name)->s_thing;
    t_atom item{A_POINTER, {}};
    item.a_w.w_gpointer = reinterpret_cast<t_gpointer*>(&copy);
    if (listeners != nullptr) pd_list(listeners, gensym("list"), 1, &item);
  }

  static const StepNews* from(Cursor in) {
    return in.left() == 1 && in.next->a_type == A_POINTER
               ? reinterpret_cast<const StepNews*>(in.next->a_w.w_gpointer)
               : nullptr;
  }
};

}  // namespace orrery::pd
