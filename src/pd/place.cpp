#include "pd/place.h"

extern "C" {
#include <g_canvas.h>
#include <g_undo.h>
}

#include <algorithm>

#include "pd/patch.h"

namespace orrery::pd {
namespace {

std::shared_ptr<t_gpointer> pointer_to(t_canvas* canvas) {
  std::shared_ptr<t_gpointer> made(new t_gpointer{}, [](t_gpointer* pointer) {
    gpointer_unset(pointer);
    delete pointer;
  });
  gpointer_setglist(made.get(), canvas, nullptr);
  return made;
}

// The copies in a [clone] have no position, and differ only in their first argument.
std::string clone_number_of(t_canvas* canvas) {
  if (canvas == nullptr || !canvas->gl_isclone) return {};
  return canvas_realizedollar(canvas, gensym("$1"))->s_name;
}

}  // namespace

t_canvas* Place::Level::canvas() const {
  return holder->gp_stub->gs_which == GP_GLIST ? holder->gp_stub->gs_un.gs_glist : nullptr;
}

Place::Place(t_object* box, t_canvas* canvas) : copy_(saved_with(canvas)->gl_stub) {
  t_canvas* inner = nullptr;
  for (t_canvas* holder : enclosing_canvases(canvas)) {
    const t_object* held = inner != nullptr ? &inner->gl_obj : box;
    const t_undo* undo = canvas_undo_get(holder);
    levels_.push_back({pointer_to(holder), held->te_xpix, held->te_ypix, clone_number_of(inner),
                       undo != nullptr ? undo->u_last : nullptr});
    inner = holder;
  }
}

bool Place::is_same_as(const Place& other) const {
  // If both canvases still exist, they must be the same canvas. The position is not enough, because
  // one subpatch may lie on top of another.
  const auto agree = [](const Level& ours, const Level& theirs) {
    const bool either_is_freed = ours.canvas() == nullptr || theirs.canvas() == nullptr;
    return ours.x == theirs.x && ours.y == theirs.y && ours.clone_number == theirs.clone_number &&
           (either_is_freed || ours.canvas() == theirs.canvas());
  };
  return levels_.back().canvas() == other.levels_.back().canvas() &&
         std::equal(levels_.begin(), levels_.end(), other.levels_.begin(), other.levels_.end(),
                    agree);
}

bool Place::is_being_undone() const {
  return std::any_of(levels_.begin(), levels_.end(), [](const Level& level) {
    const t_undo* undo = level.canvas() != nullptr ? canvas_undo_get(level.canvas()) : nullptr;
    return undo != nullptr && undo->u_doing != 0 && undo->u_last == level.undo_step;
  });
}

bool Place::follow_occupant() {
  const auto level = std::find_if(levels_.begin(), levels_.end(),
                                  [](const Level& each) { return each.canvas() != nullptr; });
  if (level == levels_.end()) return false;
  const t_object* found = nullptr;
  for (t_gobj* each = level->canvas()->gl_list; each != nullptr; each = each->g_next) {
    const t_object* box = pd_checkobject(&each->g_pd);
    if (box == nullptr) continue;
    if (each == occupant_ || (box->te_xpix == level->x && box->te_ypix == level->y)) found = box;
    if (each == occupant_) break;
  }
  if (found == nullptr) return false;
  occupant_ = &found->te_g;
  level->x = found->te_xpix;
  level->y = found->te_ypix;
  return true;
}

}  // namespace orrery::pd
