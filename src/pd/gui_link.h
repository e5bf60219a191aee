// A line between one box and its window in Pd's GUI: tcl/link.tcl is the other end.
//
// A message is a verb and any text. The text goes as hexadecimal and comes back as numbers, so
// neither Tcl nor Pd can read anything into it, and it makes no symbols.
#pragma once

#include <deque>
#include <functional>
#include <string>
#include <string_view>

#include "pd/object.h"

namespace orrery::pd {

bool has_gui();

class GuiLink {
 public:
  using Listener = std::function<void(std::string_view verb, std::string text)>;

  // Loads this script from the library's folder. It has to bear being loaded again.
  GuiLink(const Host& host, const char* script, Listener listener);
  GuiLink(const GuiLink&) = delete;
  GuiLink& operator=(const GuiLink&) = delete;
  // Sends `gone`.
  ~GuiLink();

  // Only queues it.
  void send(const char* verb, std::string_view text = {});
  // Passes on part of the queue, if the GUI has dealt with the last part. A full socket would
  // hold Pd up.
  void pump();
  bool is_idle() const { return queue_.empty() && !awaits_receipt_; }

  void receive(std::string_view verb, Cursor numbers);

 private:
  Host host_;
  Listener listener_;
  int id_;
  std::deque<std::string> queue_;  // of Tcl commands
  bool awaits_receipt_ = false;
  std::string arriving_;
};

}  // namespace orrery::pd
