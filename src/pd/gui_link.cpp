#include "pd/gui_link.h"

extern "C" {
#include <s_stuff.h>
}

#include <cstdio>
#include <map>
#include <utility>

#include "orrery/numbers.h"
#include "pd/files.h"

namespace orrery::pd {
namespace {

constexpr std::size_t bytes_a_part = 4096;
constexpr std::size_t characters_a_batch = 32768;
constexpr double first_patience_ms = 400;
constexpr std::size_t max_arriving_bytes = 1 << 22;

void evaluate(const std::string& command) { pdgui_vmess(nullptr, "r", command.c_str()); }

void say_gone(int id) { evaluate(sentence("catch {::orrery::link::end ", id, '}')); }

// Passes each message from the GUI to its link. The router lives for as long as Pd does, so that a
// message to a box that has just been deleted is dropped quietly. Each binary of the library has a
// router of its own.
struct Router {
  t_pd pd;
  std::map<int, GuiLink*>* links;  // by id; null for a link that has been deleted
};

void on_message(Router* router, t_symbol* verb, int count, t_atom* items) {
  const auto link = router->links->find(static_cast<int>(atom_getfloatarg(0, count, items)));
  if (link == router->links->end()) return;
  if (link->second == nullptr)
    return say_gone(link->first);  // the GUI may have dropped the first notice of this
  link->second->receive(verb->s_name, {items + 1, items + count});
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
  made->links = new std::map<int, GuiLink*>;
  pd_bind(&made->pd, name);
  return *made;
}

// The last id is kept in one of Pd's [value]s, so that all the library's binaries share it.
int new_id() { return static_cast<int>(++*value_get(gensym("orrery-gui-links"))); }

std::string hexadecimal(std::string_view bytes) {
  std::string digits = "{";
  for (const char byte : bytes)
    digits += {"0123456789abcdef"[byte >> 4 & 15], "0123456789abcdef"[byte & 15]};
  return digits + '}';
}

}  // namespace

bool has_gui() { return sys_havegui() != 0; }

GuiLink::GuiLink(const Host& host, const char* script, Listener listener)
    : host_(host), listener_(std::move(listener)), id_(new_id()), script_(script) {
  const std::string path = sentence(library_folder(host), "/tcl/", script, ".tcl");
  std::FILE* file = sys_fopen(path.c_str(), "rb");
  if (file == nullptr) refuse("cannot find '", path, "': install the library's folder tcl too");
  sys_fclose(file);
  loading_ = "source [encoding convertfrom utf-8 [binary format H* " + hexadecimal(path) + "]]; ";
  (*router().links)[id_] = this;
}

GuiLink::~GuiLink() {
  (*router().links)[id_] = nullptr;
  say_gone(id_);
}

void GuiLink::send(const char* verb, std::string_view text) {
  for (; text.size() > bytes_a_part; text.remove_prefix(bytes_a_part))
    queue_.push_back(" part " + hexadecimal(text.substr(0, bytes_a_part)));
  queue_.push_back(sentence(' ', verb, ' ') + hexadecimal(text));
}

void GuiLink::pump() {
  if (batch_.empty() && !queue_.empty()) {
    for (; !queue_.empty() && batch_.size() < characters_a_batch; queue_.pop_front())
      batch_ += queue_.front();
    ++serial_;
    send_batch();
  } else if (!batch_.empty() && clock_gettimesince(asked_at_) > patience_ms_) {
    // The receipt is overdue, but the GUI may only be busy. So we just ask for the receipt, which
    // is a short message, and ask less and less often.
    evaluate(sentence(loading_, "::orrery::link::confirm ", id_));
    asked_at_ = clock_getlogicaltime();
    patience_ms_ *= 2;
  }
}

void GuiLink::hurry() { patience_ms_ = first_patience_ms; }

// The batch is one Tcl command, so the GUI takes all of it or none.
void GuiLink::send_batch() {
  evaluate(sentence(serial_ == 1 ? loading_ : "", "::orrery::link::take ", script_, ' ', id_, ' ',
                    serial_) +
           batch_);
  asked_at_ = clock_getlogicaltime();
  patience_ms_ = first_patience_ms;
}

// A receipt has the number of the last batch that the GUI has taken.
void GuiLink::take_receipt(int serial) {
  if (serial == serial_) batch_.clear();
  if (!batch_.empty()) send_batch();
}

// Decodes a message from the GUI. Each number holds two bytes. If one byte b is left over at the
// end, it is sent as -1 - b. The verb `part` says that more of the text will follow.
void GuiLink::receive(std::string_view verb, Cursor numbers) {
  // The listener may delete the link, so this works with copies of the link's members.
  const Host host = host_;
  host.guard("editor", [&] {
    for (; !numbers.done() && arriving_.size() < max_arriving_bytes; ++numbers.next) {
      const auto number = static_cast<int>(whole(atom_getfloat(numbers.next)) % 65536);
      if (number >= 0) arriving_ += static_cast<char>(number >> 8);
      arriving_ += static_cast<char>(number >= 0 ? number : -number - 1);
    }
    if (verb == "part") return;
    std::string text = std::exchange(arriving_, {});
    if (verb == "receipt")
      return take_receipt(static_cast<int>(whole(text::to_number(text).value_or(0))));
    const Listener listener = listener_;
    listener(verb, std::move(text));
  });
}

}  // namespace orrery::pd
