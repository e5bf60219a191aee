// Makes Pd ask about unsaved work inside an abstraction, before it closes the patch or quits.
//
// On quitting, Pd 0.53 asks about the outermost patch and saves only that. So tcl/unsaved.tcl asks
// about the abstraction just before Pd asks its own question. Pd never looks for changes inside
// [clone]. For a box in a [clone], the outermost patch is therefore kept marked as changed, which
// makes Pd ask.
#pragma once

#include "pd/gui_link.h"

namespace orrery::pd {

class SaveReminder {
 public:
  explicit SaveReminder(const Host& host);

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
