#include "pd/views.h"

#include <g_canvas.h>

#include <string_view>

extern "C" {
#include <m_imp.h>
}

namespace orrery::pd {
namespace {

template <class Visit>
void for_each_cord(const t_object* source, int outlet, Visit visit) {
  t_outlet* from = nullptr;
  for (t_outconnect* cord = obj_starttraverseoutlet(source, &from, outlet); cord != nullptr;) {
    t_object* sink = nullptr;
    t_inlet* inlet = nullptr;
    int number = 0;
    cord = obj_nexttraverseoutlet(cord, &sink, &inlet, &number);
    visit(sink, inlet, number);
  }
}

}  // namespace

std::vector<Listener> listeners_of(const t_object* box, int outlet, const t_symbol* file) {
  std::vector<Listener> found;
  for_each_cord(box, outlet, [&](t_object* sink, t_inlet* inlet, int number) {
    auto* canvas = reinterpret_cast<t_canvas*>(sink);
    if (std::string_view(class_getname(sink->ob_pd)) == "canvas" && canvas->gl_name == file &&
        number == 0)
      found.push_back({canvas, inlet});
  });
  return found;
}

// A retyped view may have the old one's address, but has a new $0. The cords that lead from it
// count too, as it may answer what it is shown.
void Views::look() {
  constexpr double interval_ms = 50;
  clock_.set(interval_ms);
  const std::vector<View> views = listeners_of(box_, outlet_, file_);
  std::string cords;
  for (const View& view : views) {
    (cords += ' ') += canvas_realizedollar(view.canvas, gensym("$0"))->s_name;
    for_each_cord(&view.canvas->gl_obj, 0, [&](t_object*, t_inlet*, int) { cords += '>'; });
  }
  const bool is_new = std::exchange(cords_, cords) != cords;
  if (!std::exchange(is_stale_, false) && !is_new) return;
  for (const View& view : views) show_(view);
}

}  // namespace orrery::pd
