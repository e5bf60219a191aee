// Makes Pd ask about unsaved work inside [clone].
//
// Pd does not look inside [clone] before it closes a patch or quits. So the patch that was opened
// is kept marked as changed, which makes Pd ask about that one. Saving it would not save the cloned
// patch, so tcl/unsaved.tcl asks about the cloned patch first.
#pragma once

#include "pd/gui_link.h"

namespace orrery::pd {

bool is_inside_clone(t_canvas* canvas);

class CloneReminder {
 public:
  explicit CloneReminder(const Host& host);

  // Call after each change to the box's contents.
  void note_change();

 private:
  void look();
  void hear(std::string_view answer);

  Host host_;
  GuiLink link_;
  Clock clock_;
  bool is_unsaved_ = false;
  bool is_given_up_ = false;  // the user has answered that it need not be saved
};

}  // namespace orrery::pd
