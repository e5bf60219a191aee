// The contents of a [text define].
#pragma once

#include <string>

#include "pd/atoms.h"

namespace orrery::pd {

// Each of the text's messages is a line.
inline std::string text_named(t_symbol* name) {
  const t_binbuf* buffer = text_getbufbyname(name);
  if (buffer == nullptr) refuse("there is no [text define] named ", text::quote(name->s_name));
  std::string lines;
  for (int i = 0; i < binbuf_getnatom(buffer); ++i) {
    const t_atom& item = binbuf_getvec(buffer)[i];
    if (!lines.empty() && lines.back() != '\n' && item.a_type != A_COMMA) lines += ' ';
    lines += spell(item);
  }
  return lines;
}

}  // namespace orrery::pd
