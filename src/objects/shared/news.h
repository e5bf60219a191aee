// News is a struct that one object broadcasts to others. Each object may be in a binary of its own,
// so the news goes through one of Pd's receive names. The message is a pointer to the struct.
#pragma once

#include "pd/atoms.h"

namespace orrery::pd {

// `Self` derives from this, and has a `receive_name`.
template <class Self>
struct News {
  // Pd allocates a name when it is first used. Call this early, so that announce() need not.
  static void reserve_name() { gensym(Self::receive_name); }

  void announce() const {
    Self copy = static_cast<const Self&>(*this);
    t_pd* listeners = gensym(Self::receive_name)->s_thing;
    t_atom item{A_POINTER, {}};
    item.a_w.w_gpointer = reinterpret_cast<t_gpointer*>(&copy);
    if (listeners != nullptr) pd_list(listeners, gensym("list"), 1, &item);
  }

  static const Self* from(Cursor in) {
    return in.left() == 1 && in.next->a_type == A_POINTER
               ? reinterpret_cast<const Self*>(in.next->a_w.w_gpointer)
               : nullptr;
  }
};

}  // namespace orrery::pd
