// The patch that holds a box.
#pragma once

#include <g_canvas.h>

#include "pd/object.h"

namespace orrery::pd {

// So that Pd asks before closing it.
inline void mark_patch_changed(const Host& host) { canvas_dirty(host.canvas, 1); }

inline void save_patch(const Host& host) {
  pd_typedmess(&canvas_getrootfor(host.canvas)->gl_obj.ob_pd, gensym("menusave"), 0, nullptr);
}

}  // namespace orrery::pd
