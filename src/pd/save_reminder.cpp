#include "pd/save_reminder.h"

#include <g_canvas.h>

#include <algorithm>
#include <cstdint>
#include <utility>

#include "pd/patch.h"

namespace orrery::pd {
namespace {

constexpr double reminder_ms = 100;

t_canvas* outermost(const Host& host) { return enclosing_canvases(host.canvas).back(); }

// Pd names a patch's window after its address. Some builds use only the low 32 bits of it.
std::string end_of_window_name(const t_canvas* canvas) {
  return sentence(std::hex, reinterpret_cast<std::uintptr_t>(canvas) & 0xffffffff);
}

bool is_inside_clone(t_canvas* canvas) {
  const std::vector<t_canvas*> all = enclosing_canvases(canvas);
  return std::any_of(all.begin(), all.end(), [](t_canvas* each) { return each->gl_isclone; });
}

}  // namespace

SaveReminder::SaveReminder(const Host& host)
    : host_(host),
      link_(host, "unsaved", [this](std::string_view answer, const std::string&) { hear(answer); }),
      clock_(host, "saving", [this] { look(); }) {}

void SaveReminder::note_change() {
  is_given_up_ = false;
  // Later changes are told too, so that the GUI knows which copy of an abstraction changed last.
  if (!std::exchange(is_unsaved_, true) || link_.is_idle()) {
    link_.send("unsaved", sentence(end_of_window_name(outermost(host_)), '\n',
                                   patch_folder(host_.canvas), '/', patch_name(host_.canvas)));
  }
  look();
}

// Saving the outermost patch clears its mark as changed. The mark is put back for as long as a box
// inside a [clone] has unsaved work.
void SaveReminder::look() {
  if (is_unsaved_ && !is_marked_changed(host_.canvas)) {
    is_unsaved_ = false;
    link_.send("gone");
  }
  if (is_unsaved_ && !is_given_up_ && is_inside_clone(host_.canvas)) mark_changed(outermost(host_));
  link_.pump();
  if (is_unsaved_ || !link_.is_idle()) clock_.set(reminder_ms);
}

void SaveReminder::hear(std::string_view answer) {
  if (answer == "save") return save_patch(host_.canvas);
  is_given_up_ = true;
}

}  // namespace orrery::pd
