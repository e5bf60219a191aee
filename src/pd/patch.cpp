#include "pd/patch.h"

extern "C" {
#include <g_canvas.h>
#include <g_undo.h>
}

#include "orrery/text/words.h"

namespace orrery::pd {

std::vector<t_canvas*> enclosing_canvases(t_canvas* canvas) {
  std::vector<t_canvas*> all;
  for (; canvas != nullptr; canvas = canvas->gl_owner) all.push_back(canvas);
  return all;
}

t_canvas* saved_with(t_canvas* canvas) { return canvas_getrootfor(canvas); }

t_canvas* patch_above(t_canvas* canvas, int levels) {
  t_canvas* patch = saved_with(canvas);
  return levels == 0 || patch->gl_owner == nullptr ? patch
                                                   : patch_above(patch->gl_owner, levels - 1);
}

std::string patch_name(t_canvas* canvas) { return saved_with(canvas)->gl_name->s_name; }

std::string patch_and_subpatches(t_canvas* canvas) {
  if (canvas == saved_with(canvas)) return patch_name(canvas);
  return patch_and_subpatches(canvas->gl_owner) + " / " + canvas->gl_name->s_name;
}

// A patch that has never been saved is recognised by its name, as Pd itself does it.
std::string patch_folder(t_canvas* canvas) {
  const std::string name = patch_name(canvas);
  const bool is_new =
      (text::starts_with(name, "Untitled") || text::starts_with(name, "PDUNTITLED")) &&
      !text::ends_with(name, ".pd");
  return is_new ? "" : canvas_getdir(canvas)->s_name;
}

bool is_being_edited(t_canvas* canvas) {
  return canvas != nullptr && (canvas->gl_edit || is_being_edited(canvas->gl_owner));
}

// After each undo, Pd takes the mark away if its undo queue is back at the step at which the patch
// was saved. Our changes are not in that queue, so we replace that step with an address that no
// step has. Saving puts a real step there again.
void mark_changed(t_canvas* canvas) {
  canvas_dirty(canvas, 1);
  if (t_undo* undo = canvas_undo_get(saved_with(canvas))) undo->u_cleanstate = undo;
}

bool is_marked_changed(t_canvas* canvas) {
  const t_undo* undo = canvas_undo_get(saved_with(canvas));
  return undo != nullptr && undo->u_cleanstate == undo;
}

void save_patch(t_canvas* canvas) {
  pd_typedmess(&saved_with(canvas)->gl_obj.ob_pd, gensym("menusave"), 0, nullptr);
}

}  // namespace orrery::pd
