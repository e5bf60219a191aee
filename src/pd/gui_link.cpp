#include "pd/gui_link.h"

extern "C" {
#include <s_stuff.h>
}

#include <cstdio>
#include <map>
#include <utility>

#include "orrery/numbers.h"

namespace orrery::pd {
namespace {

constexpr std::size_t bytes_a_command = 4096;
constexpr std::size_t characters_a_pump = 32768;
constexpr std::size_t max_arriving_bytes = 1 << 22;

// Stays for as long as Pd does, so that a message to a box that has just gone is dropped quietly.
struct Router {
  t_pd pd;
  int last_id;
  std::map<int, GuiLink*>* links;
};

void on_message(Router* router, t_symbol* verb, int count, t_atom* items) {
  const auto link = router->links->find(static_cast<int>(atom_getfloatarg(0, count, items)));
  if (link != router->links->end()) link->second->receive(verb->s_name, {items + 1, items + count});
}

Router& router() {
  static t_class* const router_class = [] {
    t_class* made =
        class_new(gensym("orrery-gui"), nullptr, nullptr, sizeof(Router), CLASS_PD, A_NULL);
    class_addanything(made, on_message);
    return made;
  }();
  t_symbol* name = gensym("orrery-gui");
  if (t_pd* found = pd_findbyclass(name, router_class)) return *reinterpret_cast<Router*>(found);
  auto* made = reinterpret_cast<Router*>(pd_new(router_class));
  // The library as one binary, loaded beside the single ones, has a router too.
  made->last_id = name->s_thing == nullptr ? 0 : 1000000;
  made->links = new std::map<int, GuiLink*>;
  pd_bind(&made->pd, name);
  return *made;
}

std::string hexadecimal(std::string_view bytes) {
  std::string digits = "{";
  for (const char byte : bytes)
    digits += {"0123456789abcdef"[byte >> 4 & 15], "0123456789abcdef"[byte & 15]};
  return digits + '}';
}

void evaluate(const std::string& command) { pdgui_vmess(nullptr, "r", command.c_str()); }

}  // namespace

bool has_gui() { return sys_havegui() != 0; }

GuiLink::GuiLink(const Host& host, const char* script, Listener listener)
    : host_(host), listener_(std::move(listener)), id_(++router().last_id) {
  const std::string path = sentence(class_gethelpdir(host.box->ob_pd), '/', script);
  std::FILE* file = sys_fopen(path.c_str(), "rb");
  if (file == nullptr) refuse("cannot find '", path, "': install the library's folder tcl too");
  sys_fclose(file);
  evaluate("source [encoding convertfrom utf-8 [binary format H* " + hexadecimal(path) + "]]");
  (*router().links)[id_] = this;
}

GuiLink::~GuiLink() {
  router().links->erase(id_);
  pdgui_vmess("::orrery::link::deliver", "irr", id_, "gone", "{}");
}

void GuiLink::send(const char* verb, std::string_view text) {
  for (; text.size() > bytes_a_command; text.remove_prefix(bytes_a_command))
    queue_.push_back(sentence("::orrery::link::gather ", id_, ' ') +
                     hexadecimal(text.substr(0, bytes_a_command)));
  queue_.push_back(sentence("::orrery::link::deliver ", id_, ' ', verb, ' ') + hexadecimal(text));
}

void GuiLink::pump() {
  if (awaits_receipt_ || queue_.empty()) return;
  for (std::size_t sent = 0; !queue_.empty() && sent < characters_a_pump; queue_.pop_front()) {
    evaluate(queue_.front());
    sent += queue_.front().size();
  }
  pdgui_vmess("::orrery::link::confirm", "i", id_);
  awaits_receipt_ = true;
}

// Two bytes a number, or one as its negative less 1. The verb `part` says that more will follow.
void GuiLink::receive(std::string_view verb, Cursor numbers) {
  host_.guard("editor", [&] {
    for (; !numbers.done() && arriving_.size() < max_arriving_bytes; ++numbers.next) {
      const auto number = static_cast<int>(whole(atom_getfloat(numbers.next)) % 65536);
      if (number >= 0) arriving_ += static_cast<char>(number >> 8);
      arriving_ += static_cast<char>(number >= 0 ? number : -number - 1);
    }
    if (verb == "receipt") {
      awaits_receipt_ = false;
    } else if (verb != "part") {
      listener_(verb, std::exchange(arriving_, {}));
    }
  });
}

}  // namespace orrery::pd
