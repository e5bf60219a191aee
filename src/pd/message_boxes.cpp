#include "pd/message_boxes.h"

#include <g_canvas.h>

#include <algorithm>

namespace orrery::pd {
namespace {

bool could_send(const t_atom& typed, const t_atom& sent) {
  if (typed.a_type == A_DOLLAR || typed.a_type == A_DOLLSYM) return true;
  return typed.a_type == sent.a_type &&
         (typed.a_type == A_FLOAT ? typed.a_w.w_float == sent.a_w.w_float
                                  : typed.a_w.w_symbol == sent.a_w.w_symbol);
}

const t_symbol* lost_in_box(const t_binbuf* box, const t_symbol* selector, Cursor arguments) {
  const t_atom* typed = binbuf_getvec(box);
  const auto length = static_cast<int>(arguments.left());
  for (int at = 0; at + length + 2 < binbuf_getnatom(box); ++at) {
    const t_atom* after = typed + at + 1 + length;
    if (typed[at].a_type == A_SYMBOL && typed[at].a_w.w_symbol == selector &&
        after[0].a_type == A_SEMI && after[1].a_type == A_SYMBOL &&
        after[1].a_w.w_symbol->s_thing == nullptr &&
        std::equal(typed + at + 1, after, arguments.next, could_send)) {
      return after[1].a_w.w_symbol;
    }
  }
  return nullptr;
}

const t_symbol* lost_in_canvas(const t_canvas* canvas, const t_symbol* selector, Cursor arguments) {
  const t_symbol* lost = nullptr;
  for (t_gobj* each = canvas->gl_list; each != nullptr && lost == nullptr; each = each->g_next) {
    const t_object* box = pd_checkobject(&each->g_pd);
    if (each->g_pd == canvas_class) {
      lost = lost_in_canvas(reinterpret_cast<t_canvas*>(each), selector, arguments);
    } else if (box != nullptr && box->te_type == T_MESSAGE) {
      lost = lost_in_box(box->te_binbuf, selector, arguments);
    }
  }
  return lost;
}

}  // namespace

const t_symbol* word_lost_after(const t_symbol* selector, Cursor arguments) {
  for (const t_canvas* patch = pd_getcanvaslist(); patch != nullptr; patch = patch->gl_next) {
    if (const t_symbol* lost = lost_in_canvas(patch, selector, arguments)) return lost;
  }
  return nullptr;
}

}  // namespace orrery::pd
