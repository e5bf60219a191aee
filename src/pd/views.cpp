#include "pd/views.h"

#include <g_canvas.h>

#include <algorithm>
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

bool is_a(const t_object* box, std::string_view class_name) {
  return class_getname(box->ob_pd) == class_name;
}

// A subpatch's [inlet] or [outlet] boxes, from left to right.
std::vector<t_object*> ports_of(const t_canvas* canvas, std::string_view class_name) {
  std::vector<t_object*> ports;
  for (t_gobj* each = canvas->gl_list; each != nullptr; each = each->g_next) {
    t_object* box = pd_checkobject(&each->g_pd);
    if (box != nullptr && is_a(box, class_name)) ports.push_back(box);
  }
  std::stable_sort(ports.begin(), ports.end(), [](const t_object* left, const t_object* right) {
    return left->te_xpix < right->te_xpix;
  });
  return ports;
}

struct Search {
  const t_symbol* file;
  std::vector<Listener> found{};
  std::vector<const t_object*> ports_passed{};  // cords may lead in a circle

  bool passes(const t_object* port) {
    if (std::count(ports_passed.begin(), ports_passed.end(), port) != 0) return false;
    ports_passed.push_back(port);
    return true;
  }

  void follow(const t_canvas* canvas, const t_object* box, int outlet) {
    for_each_cord(box, outlet, [&](t_object* sink, t_inlet* inlet, int number) {
      if (is_a(sink, "canvas")) {
        enter(reinterpret_cast<t_canvas*>(sink), inlet, number);
      } else if (is_a(sink, "outlet") && canvas->gl_owner != nullptr && passes(sink)) {
        const std::vector<t_object*> outlets = ports_of(canvas, "outlet");
        const auto index = std::find(outlets.begin(), outlets.end(), sink) - outlets.begin();
        follow(canvas->gl_owner, &canvas->gl_obj, static_cast<int>(index));
      }
    });
  }

  void enter(t_canvas* canvas, t_inlet* inlet, std::size_t number) {
    if (canvas->gl_name == file && number == 0) return found.push_back({canvas, inlet});
    const std::vector<t_object*> inlets = ports_of(canvas, "inlet");
    if (number < inlets.size() && passes(inlets[number])) follow(canvas, inlets[number], 0);
  }
};

}  // namespace

std::vector<Listener> listeners_of(const Host& host, int outlet, const t_symbol* file) {
  Search search{file};
  search.follow(host.canvas, host.box, outlet);
  return search.found;
}

// Shows the state again if it is stale, or if the views have changed. A view is identified by its
// $0, because a retyped view may have the old one's address. A new cord from a view also counts as
// a change, because the view may answer what it is shown.
void Views::look() {
  constexpr double interval_ms = 50;
  clock_.set(interval_ms);
  const std::vector<View> views = listeners_of(host_, outlet_, file_);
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
