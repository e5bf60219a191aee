// The contents of a [text define].
#pragma once

#include "pd/atoms.h"

namespace orrery::pd {

// The cursor is valid only until control returns to Pd.
inline Cursor text_named(t_symbol* name) {
  const t_binbuf* buffer = text_getbufbyname(name);
  if (buffer == nullptr) refuse("there is no [text define] named ", text::quote(name->s_name));
  return {binbuf_getvec(buffer), binbuf_getvec(buffer) + binbuf_getnatom(buffer)};
}

}  // namespace orrery::pd
