// Registers a declared class with Pd, makes and frees its boxes, and passes their messages on.
#include <algorithm>
#include <cstddef>
#include <cstring>
#include <map>
#include <string>
#include <vector>

#include "pd/box.h"

namespace orrery::pd {
namespace {

struct Class {
  Declaration declaration;
  t_class* handle = nullptr;
};

// The installed classes, by name. This has to be global, because Pd gives a constructor nothing but
// the name that was typed. It changes only while the library loads. It is never destroyed, because
// Pd keeps its classes and boxes to the very end.
auto& installed() {
  static auto& by_name = *new std::map<std::string, Class, std::less<>>;
  return by_name;
}

void deliver(Instance& instance, const Message& message, int count, const t_atom* items) {
  instance.enter(message.selector, [&] {
    message.call(*instance.object, {items, items + count});
    // A [loadbang] sends its messages again each time that the patch opens, so they do not count as
    // a change.
    if (message.draws && instance.keeps && clock_gettimesince(instance.made_at) > 0)
      instance.host.note_change();
  });
}

void on_undeclared(Instance& instance, t_symbol* selector, int count, t_atom* items) {
  if (const auto& take_any = instance.declaration->any_message)
    return instance.enter(selector->s_name, [&] {
      take_any(*instance.object, selector, {items, items + count});
    });
  instance.enter(selector->s_name, [&] {
    const auto& take = instance.declaration->own_message;
    if (take && take(*instance.object, selector, {items, items + count})) return;
    std::vector<const char*> known;
    for (const Message& message : instance.declaration->messages) {
      if (!message.is_synonym) known.push_back(message.selector);
    }
    refuse("no such message (try ", text::join(known, ", "), ")");
  });
}

// As in Pd, a list of nothing is a bang, and a list of one number is a float.
void on_list(Box* box, t_symbol* /*selector*/, int count, t_atom* items) {
  Instance& instance = box->instance();
  const bool is_float = count == 1 && items->a_type == A_FLOAT;
  const Message* plain = count == 0 ? instance.on_bang : count == 1 ? instance.on_float : nullptr;
  if (const Message* message = plain != nullptr ? plain : instance.on_list) {
    deliver(instance, *message, count, items);
  } else if (is_float && instance.declaration->inlets[0].signals) {
    box->first_inlet_scalar = items->a_w.w_float;
  } else {
    on_undeclared(instance,
                  gensym(count == 0 ? "bang"
                         : is_float ? "float"
                                    : "list"),
                  count, items);
  }
}

void on_bang(Box* box) { on_list(box, nullptr, 0, nullptr); }

void on_float(Box* box, t_floatarg value) {
  t_atom item = atom(value);
  on_list(box, nullptr, 1, &item);
}

void on_anything(Box* box, t_symbol* selector, int count, t_atom* items) {
  Instance& instance = box->instance();
  for (std::size_t i = 0; i < instance.selectors.size(); ++i) {
    if (instance.selectors[i] == selector) {
      return deliver(instance, instance.declaration->messages[i], count, items);
    }
  }
  if (std::strcmp(selector->s_name, "describe") == 0) {
    instance.host.guard("describe", [&] { describe(*instance.declaration); });
  } else {
    on_undeclared(instance, selector, count, items);
  }
}

void on_click(Box* box, t_symbol* /*selector*/, int /*count*/, t_atom* /*items*/) {
  on_anything(box, gensym(box->instance().declaration->on_click), 0, nullptr);
}

// Flags may be typed anywhere; this puts them first, in the declared order, and takes out -k.
std::vector<t_atom> sort_flags(Instance& instance, Cursor in) {
  const auto& arguments = instance.declaration->arguments;
  std::vector<std::vector<t_atom>> flags(arguments.size());
  std::vector<t_atom> others;
  while (!in.done()) {
    if (instance.declaration->keepable && flag("-k").read(in)) {
      instance.keeps = true;
      continue;
    }
    const auto known = std::find_if(arguments.begin(), arguments.end(), [&](const auto& argument) {
      return !argument.first.flag.empty() && in.at_word(argument.first.flag);
    });
    if (known == arguments.end()) {
      if (others.empty() && in.next->a_type == A_SYMBOL && in.next->a_w.w_symbol->s_name[0] == '-')
        refuse("there is no flag ", text::quote(spell(*in.next)));
      others.push_back(*in.next++);
      continue;
    }
    const std::size_t length = known->first.kind == "flag" ? 1 : 2;
    if (in.left() < length) known->first.reject({});
    flags[known - arguments.begin()].assign(in.next, in.next + length);
    in.next += length;
  }
  std::vector<t_atom> sorted;
  for (const auto& one : flags) sorted.insert(sorted.end(), one.begin(), one.end());
  sorted.insert(sorted.end(), others.begin(), others.end());
  return sorted;
}

void add_ports(Box& box) {
  Instance& instance = box.instance();
  for (const Port& port : instance.declaration->inlets) {
    if (port.selector != nullptr) {
      inlet_new(&box.header, &box.header.ob_pd, gensym("float"), gensym(port.selector));
    }
    if (!port.signals) continue;
    for (Signal* signal : port.signals(*instance.object)) {
      const auto scalar = static_cast<t_float>(port.scalar(*instance.object));
      if (&port == instance.declaration->inlets.data() && instance.inputs.empty()) {
        box.first_inlet_scalar = scalar;
      } else {
        signalinlet_new(&box.header, scalar);
      }
      instance.inputs.push_back(signal);
    }
  }
  for (const Port& port : instance.declaration->outlets) {
    if (port.outlet) port.outlet(*instance.object).handle = outlet_new(&box.header, nullptr);
    if (!port.signals) continue;
    for (Signal* signal : port.signals(*instance.object)) {
      outlet_new(&box.header, gensym("signal"));
      instance.outputs.push_back(signal);
    }
  }
}

void index_messages(Instance& instance) {
  for (const Message& message : instance.declaration->messages) {
    const std::string_view selector = message.selector;
    instance.selectors.push_back(gensym(message.selector));
    if (selector == "bang") instance.on_bang = &message;
    if (selector == "float") instance.on_float = &message;
    if (selector == "list") instance.on_list = &message;
  }
}

void* create(t_symbol* typed, int count, t_atom* items) {
  const std::string_view path = typed->s_name;
  const auto found = installed().find(path.substr(path.rfind('/') + 1));
  if (found == installed().end()) return nullptr;
  const Declaration* declaration = &found->second.declaration;
  auto* box = reinterpret_cast<Box*>(pd_new(found->second.handle));
  Instance& instance = *new (box->storage) Instance;
  instance.host = {&box->header, canvas_getcurrent(), declaration->name, &box->first_inlet_scalar};
  instance.declaration = declaration;
  instance.keeps = declaration->always_keeps;
  // Errors here are reported without the box. A box that fails is freed, and a click on the error
  // in the console would otherwise lead to it.
  const bool made = Host{nullptr, nullptr, declaration->name}.guard("arguments", [&] {
    const std::vector<t_atom> sorted = sort_flags(instance, {items, items + count});
    instance.object =
        declaration->construct(instance.host, {sorted.data(), sorted.data() + sorted.size()});
    add_ports(*box);
    index_messages(instance);
    if (declaration->keepable) claim_estate(*box);
  });
  if (!made) {
    pd_free(&box->header.ob_pd);
    return nullptr;
  }
  if (declaration->keepable) listen_for_contents(*box);
  return box;
}

void destroy(Box* box) {
  stop_listening_for_contents(*box);
  leave_estate(*box);
  box->instance().~Instance();
}

// Adds the message `at` to an object that has `bang` and no `at` of its own. The object can then
// follow a [conductor].
Declaration with_at(Declaration declaration) {
  std::vector<Message>& all = declaration.messages;
  const auto find = [&](std::string_view selector) {
    return std::find_if(all.begin(), all.end(),
                        [&](const Message& each) { return each.selector == selector; });
  };
  const auto bang = find("bang");
  if (bang == all.end() || find("at") != all.end()) return declaration;
  const auto step = any_integer("step");
  const auto call = [step, plain = bang->call](Object& self, Cursor in) {
    read_all(in, step);
    plain(self, {});
  };
  all.insert(
      bang + 1,
      {"at",
       "do what bang does, and ignore the step number. This lets a [conductor] drive the object",
       {step.about},
       call,
       false,
       true});
  return declaration;
}

const auto constructor = reinterpret_cast<t_newmethod>(reinterpret_cast<t_method>(create));

t_class* make_class(const Declaration& declaration) {
  t_class* made =
      class_new(gensym(declaration.name), constructor, reinterpret_cast<t_method>(destroy),
                sizeof(Box), class_flags(declaration), A_GIMME, A_NULL);
  class_addbang(made, on_bang);
  class_addlist(made, on_list);
  class_addanything(made, on_anything);
  if (declaration.inlets[0].signals) {
    class_domainsignalin(made, offsetof(Box, first_inlet_scalar));
  } else {
    class_addfloat(made, on_float);
  }
  const auto is_signal = [](const Port& port) { return bool(port.signals); };
  if (std::any_of(declaration.outlets.begin(), declaration.outlets.end(), is_signal))
    add_dsp_method(made);
  if (declaration.on_click != nullptr)
    class_addmethod(made, reinterpret_cast<t_method>(on_click), gensym("click"), A_GIMME, A_NULL);
  if (declaration.keepable) add_save_methods(made);
  return made;
}

}  // namespace

void install(Declaration (*declare)()) noexcept {
  Host{nullptr, nullptr, "orrery"}.guard("loading", [&] {
    // Pd calls the setup function once for each spelling of the name, such as orrery/euclid.
    const Declaration declaration = with_at(declare());
    Class& known = installed().try_emplace(declaration.name, Class{declaration}).first->second;
    known.handle = make_class(known.declaration);
  });
}

void add_prefixed_names() noexcept {
  Host{nullptr, nullptr, "orrery"}.guard("loading", [] {
    for (const auto& [name, known] : installed())
      class_addcreator(constructor, gensym(("orrery/" + name).c_str()), A_GIMME, A_NULL);
  });
}

}  // namespace orrery::pd
