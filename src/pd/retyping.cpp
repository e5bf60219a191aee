// Carries typing from a box to the one that is typed over it. Pd deletes the old box and makes the
// new one at the same moment and in the same place, and tells neither of the other.
#include <memory>
#include <string>
#include <utility>

#include "pd/box.h"

namespace orrery::pd {
namespace {

// Bound to a name until the moment is over. Only the latest is kept.
struct Notice {
  t_pd pd;
  t_symbol* name;
  t_clock* clock;
  CarriedTyping* carried;
};

t_class* notice_class() {
  static t_class* const made =
      class_new(gensym("orrery-retyped"), nullptr, nullptr, sizeof(Notice), CLASS_PD, A_NULL);
  return made;
}

t_symbol* notice_name(const Instance& instance) {
  return gensym(sentence("orrery-retyped-", instance.declaration->name).c_str());
}

void withdraw(Notice* notice) {
  pd_unbind(&notice->pd, notice->name);
  clock_free(notice->clock);
  delete notice->carried;
  pd_free(&notice->pd);
}

Notice* find_notice(const Instance& instance) {
  return reinterpret_cast<Notice*>(pd_findbyclass(notice_name(instance), notice_class()));
}

}  // namespace

void pass_on_typing(Box& box) {
  const Instance& instance = box.instance();
  if (!instance.object || !instance.object->has_typing()) return;
  instance.host.guard("retyping", [&] {
    auto carried = std::make_unique<CarriedTyping>(
        CarriedTyping{instance.host.canvas, box.header.te_xpix, box.header.te_ypix, {}});
    instance.object->save_for_retyping(carried->contents);
    if (Notice* earlier = find_notice(instance)) withdraw(earlier);
    auto* notice = reinterpret_cast<Notice*>(pd_new(notice_class()));
    notice->name = notice_name(instance);
    notice->clock = clock_new(notice, reinterpret_cast<t_method>(withdraw));
    notice->carried = carried.release();
    pd_bind(&notice->pd, notice->name);
    clock_delay(notice->clock, 0);
  });
}

// The box is given its place, and any contents of its own, only after it has been made.
void inherit_typing(Box& box) {
  Instance& instance = box.instance();
  const Notice* notice = find_notice(instance);
  if (notice == nullptr || notice->carried->canvas != instance.host.canvas) return;
  instance.inheriting =
      std::make_unique<Clock>(instance.host, "retyping", [&box, carried = *notice->carried] {
        if (carried.x == box.header.te_xpix && carried.y == box.header.te_ypix)
          take_contents(box, carried.contents);
      });
  instance.inheriting->set();
}

}  // namespace orrery::pd
