// -k: saves an object's contents after its box, as [text define -k] does, and reads them back.
//
//   #A contents VERSION THOUSANDS UNITS;   the length in bytes
//   #A bytes N N ...;                      two bytes a number, as often as needed
//
// Pd saves only six digits of a number, and never frees a symbol. So small numbers are the only
// exact and harmless way to carry arbitrary bytes.
//
// The bytes begin with the document and a zero. The messages' atoms follow, each as one of these:
// 'b' and one byte, for a whole number below 256;
// 'f' and a little-endian double, for any other number;
// 's', a word and a zero, for a symbol;
// ';' for the end of a message.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

#include "pd/box.h"
#include "pd/patch.h"

namespace orrery::pd {
namespace {

constexpr std::string_view zero("\0", 1);
constexpr int format_version = 1;
constexpr std::size_t bytes_per_line = 1000;

void pack(const t_atom& item, std::string& bytes) {
  if (item.a_type == A_SYMBOL) {
    bytes.append("s").append(item.a_w.w_symbol->s_name) += '\0';
    return;
  }
  const double number = item.a_w.w_float;
  if (number >= 0 && number < 256 && number == std::floor(number)) {
    bytes += {'b', static_cast<char>(static_cast<int>(number))};
    return;
  }
  std::uint64_t bits = 0;
  std::memcpy(&bits, &number, sizeof bits);
  bytes += 'f';
  for (int shift = 0; shift < 64; shift += 8) bytes += static_cast<char>(bits >> shift);
}

std::string pack(const Contents& contents) {
  std::string bytes = contents.document + '\0';
  for (const auto& message : contents.messages) {
    for (const t_atom& item : message) pack(item, bytes);
    bytes += ';';
  }
  return bytes;
}

unsigned char take_byte(std::string_view& bytes) {
  if (bytes.empty()) refuse("the saved contents are damaged");
  const char first = bytes.front();
  bytes.remove_prefix(1);
  return first;
}

t_atom unpack_atom(unsigned char kind, std::string_view& bytes) {
  if (kind == 's') return atom(gensym(std::string(text::take_until(bytes, zero)).c_str()));
  if (kind == 'b') return atom(take_byte(bytes));
  std::uint64_t bits = 0;
  for (int shift = 0; shift < 64; shift += 8) bits |= std::uint64_t{take_byte(bytes)} << shift;
  double number = 0;
  std::memcpy(&number, &bits, sizeof number);
  return atom(number);
}

void unpack(std::string_view bytes, Box& box) {
  box.instance().object->restore(text::take_until(bytes, zero));
  std::vector<t_atom> message;
  while (!bytes.empty()) {
    if (const unsigned char kind = take_byte(bytes); kind != ';') {
      message.push_back(unpack_atom(kind, bytes));
    } else {
      pd_forwardmess(&box.header.ob_pd, static_cast<int>(message.size()), message.data());
      message.clear();
    }
  }
}

void add_line(t_binbuf* patch, const char* selector, std::vector<t_atom> numbers) {
  binbuf_addv(patch, "ss", gensym("#A"), gensym(selector));
  binbuf_add(patch, static_cast<int>(numbers.size()), numbers.data());
  binbuf_addsemi(patch);
}

void add_contents(t_binbuf* patch, std::string contents) {
  const std::size_t size = contents.size();
  add_line(patch, "contents", {atom(format_version), atom(size / 1000), atom(size % 1000)});
  contents += '\0';
  for (std::size_t line = 0; line < size; line += bytes_per_line) {
    std::vector<t_atom> pairs;
    for (std::size_t at = line; at < std::min(size, line + bytes_per_line); at += 2) {
      pairs.push_back(atom(static_cast<unsigned char>(contents[at]) * 256 +
                           static_cast<unsigned char>(contents[at + 1])));
    }
    add_line(patch, "bytes", std::move(pairs));
  }
}

// Pd also asks a box to save itself when it is copied, or for undo. Only after a real save does Pd
// clear the patch's mark as changed, so the mark is looked at a moment later.
void forget_change_if_saved(Instance& instance) {
  instance.after_saving = std::make_unique<Clock>(instance.host, "saving", [&instance] {
    instance.was_changed = instance.host.has_unsaved_change();
  });
  instance.after_saving->set();
}

void on_save(t_gobj* graphic, t_binbuf* patch) {
  Box& box = *reinterpret_cast<Box*>(graphic);
  Instance& instance = box.instance();
  binbuf_addv(patch, "ssii", gensym("#X"), gensym("obj"), box.header.te_xpix, box.header.te_ypix);
  binbuf_addbinbuf(patch, box.header.te_binbuf);
  binbuf_addsemi(patch);
  if (instance.keeps || instance.object->has_typing()) {
    instance.host.guard("saving", [&] {
      Contents contents;
      instance.keeps ? instance.object->save(contents) : instance.object->save_typing(contents);
      add_contents(patch, pack(contents));
      forget_change_if_saved(instance);
    });
  }
  obj_saveformat(&box.header, patch);
}

void on_contents(Box* box, t_symbol* /*selector*/, int count, t_atom* items) {
  Instance& instance = box->instance();
  instance.host.guard("-k", [&] {
    instance.restored_size = 0;
    const auto [version, thousands, units] =
        read_all({items, items + count}, any_integer("version"), integer("length", 0, 999999),
                 integer("length", 0, 999));
    if (version != format_version) refuse("these contents were saved by a later orrery");
    instance.restored.clear();
    instance.restored_size = std::size_t{1000} * thousands + units;
  });
}

void on_bytes(Box* box, t_symbol* /*selector*/, int count, t_atom* items) {
  Instance& instance = box->instance();
  if (instance.restored_size == 0) return;
  instance.host.guard("-k", [&] {
    Cursor in{items, items + count};
    for (const int pair : many(integer("bytes", 0, 0xffff), 1, bytes_per_line).read(in)) {
      instance.restored += {static_cast<char>(pair >> 8), static_cast<char>(pair & 0xff)};
    }
    if (instance.restored.size() < instance.restored_size) return;
    std::string contents = std::exchange(instance.restored, {});
    contents.resize(std::exchange(instance.restored_size, 0));
    unpack(contents, *box);
  });
}

Instance& instance_of(const Host& host) { return reinterpret_cast<Box*>(host.box)->instance(); }

}  // namespace

bool Host::keeps() const { return instance_of(*this).keeps; }

void Host::note_change() const {
  Instance& instance = instance_of(*this);
  instance.was_changed = true;
  mark_changed(canvas);
  if (!has_gui() || saved_with(canvas) == enclosing_canvases(canvas).back()) return;
  if (!instance.save_reminder) instance.save_reminder = std::make_unique<SaveReminder>(*this);
  instance.save_reminder->note_change();
}

bool Host::has_unsaved_change() const {
  return instance_of(*this).was_changed && is_marked_changed(canvas);
}

void add_save_methods(t_class* pd_class) {
  class_setsavefn(pd_class, on_save);
  class_addmethod(pd_class, reinterpret_cast<t_method>(on_contents), gensym("contents"), A_GIMME,
                  A_NULL);
  class_addmethod(pd_class, reinterpret_cast<t_method>(on_bytes), gensym("bytes"), A_GIMME, A_NULL);
}

void take_contents(Box& box, const Contents& contents) { unpack(pack(contents), box); }

// As with Pd's own objects, only the newest box receives the lines that are sent to #A.
void listen_for_contents(Box& box) { gensym("#A")->s_thing = &box.header.ob_pd; }

void stop_listening_for_contents(Box& box) {
  t_symbol* listener = gensym("#A");
  if (listener->s_thing == &box.header.ob_pd) listener->s_thing = nullptr;
}

}  // namespace orrery::pd
