#include "pd/last_cords.h"

extern "C" {
#include <g_canvas.h>
#include <m_imp.h>
}

#include <algorithm>

namespace orrery::pd {

void LastCords::remember() {
  t_outlet* outlet = nullptr;
  t_outconnect* next = obj_starttraverseoutlet(host_.box, &outlet, outlet_);
  for (count_ = 0; next != nullptr && count_ < static_cast<int>(cords_.size()); ++count_) {
    Cord& cord = cords_[count_];
    t_inlet* inlet = nullptr;
    next = obj_nexttraverseoutlet(next, &cord.sink, &inlet, &cord.inlet);
    cord.its_class = cord.sink->ob_pd;
  }
}

void LastCords::with_cords(const std::function<void()>& send) const {
  const auto for_each_left = [&](auto change) {
    for (t_gobj* each = host_.canvas->gl_list; each != nullptr; each = each->g_next) {
      std::for_each_n(cords_.begin(), count_, [&](const Cord& cord) {
        if (&cord.sink->te_g == each && each->g_pd == cord.its_class)
          change(host_.box, outlet_, cord.sink, cord.inlet);
      });
    }
  };
  for_each_left(obj_disconnect);
  for_each_left(obj_connect);
  host_.guard("deleting", send);
  for_each_left(obj_disconnect);
}

}  // namespace orrery::pd
