// A connection between one box and a script in Pd's GUI. tcl/link.tcl is the other end.
//
// A message is a verb and any text. Text goes to the GUI as hexadecimal, and comes back as numbers.
// So neither Tcl nor Pd can mistake it for their own syntax, and it creates no Pd symbols.
//
// After a Tcl error in any command, ours or not, the GUI drops the rest of what it has just read.
// So messages go in numbered batches, and the GUI sends a receipt for each. A batch that the GUI
// has not taken is sent again.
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
  // The listener may delete the link, as long as it does nothing more afterwards.
  using Listener = std::function<void(std::string_view verb, std::string text)>;

  // `script` names the Tcl end. For example, with "editor", tcl/editor.tcl is loaded from the
  // library's folder, and ::orrery::editor::hear gets the messages. It must be safe to load the
  // script more than once.
  GuiLink(const Host& host, const char* script, Listener listener);
  GuiLink(const GuiLink&) = delete;
  GuiLink& operator=(const GuiLink&) = delete;
  // Sends the verb `gone`.
  ~GuiLink();

  // Adds a message to the queue.
  void send(const char* verb, std::string_view text = {});
  // Sends the next batch from the queue, once the GUI has confirmed the last batch. Sending more
  // could fill the socket, which would hold Pd up. Call this from a clock until the link is idle.
  void pump();
  // Call this when the user is waiting. If a receipt is overdue, the next pump() then asks for it.
  void hurry();
  bool is_idle() const { return queue_.empty() && batch_.empty(); }

  void receive(std::string_view verb, Cursor numbers);

 private:
  void send_batch();
  void take_receipt(int serial);

  Host host_;
  Listener listener_;
  int id_;
  std::string script_;
  std::string loading_;            // the Tcl command that loads the script
  std::deque<std::string> queue_;  // each a verb and its text, as Tcl words
  std::string batch_;              // the batch that has no receipt yet
  int serial_ = 0;                 // the number of the latest batch
  double asked_at_ = 0;
  double patience_ms_ = 0;
  std::string arriving_;
};

}  // namespace orrery::pd
