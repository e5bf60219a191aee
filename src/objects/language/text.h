// Makes a program's text from Pd's atoms, and warns wherever Pd may have lost some of it.
#pragma once

#include <string>

#include "orrery/language/flowchart/retyped.h"
#include "pd/object.h"

namespace orrery::pd {

// Pd keeps no line breaks, so each semicolon is turned into a line break.
inline std::string program_text(Cursor in, int inputs, const Host& host, const char* selector) {
  std::string source;
  std::string rounded;
  for (; !in.done(); ++in.next) {
    const t_atom& item = *in.next;
    std::string word = spell(item);
    if (item.a_type == A_FLOAT) {
      const fsmd::RetypedNumber number = fsmd::retype(item.a_w.w_float);
      word = number.spelling;
      if (number.may_be_rounded) rounded = word;
    }
    if (!source.empty() && source.back() != '\n' && item.a_type != A_COMMA) source += ' ';
    source += word == ";" ? "\n" : word;
  }
  if (!rounded.empty()) {
    host.warn(selector, "Pd may have rounded a number to ", rounded,
              ": write it in parentheses with no spaces, as (123456789), and it stays exact");
  }
  if (const auto lost = fsmd::swallowed_by_comment(source, inputs)) {
    host.warn(selector, "a comment swallows ", text::quote(*lost),
              ": Pd keeps no line breaks, so end the comment with a semicolon or take it out");
  }
  return source;
}

}  // namespace orrery::pd
