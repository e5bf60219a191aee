#include "pd/receiver.h"

#include "pd/box.h"

namespace orrery::pd {

struct Receiver::Ear {
  t_pd pd;
  Receiver* owner;

  // The list passes through Instance::enter(), as a message to the box would. A feedback loop
  // through this receiver is therefore cut too.
  static void on_list(Ear* ear, t_symbol* /*selector*/, int count, t_atom* items) {
    Receiver& self = *ear->owner;
    const char* name = self.name_->s_name;
    reinterpret_cast<Box*>(self.host_.box)->instance().enter(name + (name[0] == '#'), [&] {
      self.hear_({items, items + count});
    });
  }

  static t_class* type_in_pd() {
    static t_class* const made = [] {
      t_class* type =
          class_new(gensym("orrery receiver"), nullptr, nullptr, sizeof(Ear), CLASS_PD, A_NULL);
      class_addlist(type, on_list);
      return type;
    }();
    return made;
  }
};

Receiver::Receiver(const Host& host, const char* name, std::function<void(Cursor)> hear)
    : host_(host),
      name_(gensym(name)),
      hear_(std::move(hear)),
      ear_(reinterpret_cast<Ear*>(pd_new(Ear::type_in_pd()))) {
  ear_->owner = this;
  pd_bind(&ear_->pd, name_);
}

Receiver::~Receiver() {
  pd_unbind(&ear_->pd, name_);
  pd_free(&ear_->pd);
}

}  // namespace orrery::pd
