// Holds a perform routine's messages in fixed memory until a clock sends them. Each message has a
// tag, which is its selector.
#pragma once

#include <memory>
#include <tuple>
#include <utility>
#include <vector>

#include "pd/object.h"
#include "pd/ports.h"

namespace orrery::pd {

class Outbox {
 public:
  static constexpr int capacity = 16384;  // atoms, tags included

  Outbox(const Host& host, const Outlet& outlet)
      : host_(host), outlet_(outlet), clock_(host, "info", [this] { send_all(); }) {}

  // Starts a message, and returns where to write its numbers. Returns null if there is no room, and
  // the message is then dropped. Some room is reserved for urgent messages.
  t_atom* open(t_symbol* tag, int numbers, bool urgent = false) {
    if (end_ == 0) clock_.set();
    if (end_ + 1 + numbers > capacity - (urgent ? 0 : reserve)) {
      overflowed_ = true;
      return nullptr;
    }
    atoms_[end_] = atom(tag);
    atoms_[end_].a_type = A_NULL;  // this distinguishes a tag from a symbol among the values
    return &atoms_[std::exchange(end_, end_ + 1 + numbers)] + 1;
  }

  template <class... Numbers>
  void post(t_symbol* tag, Numbers... numbers) {
    if ([[maybe_unused]] t_atom* place = open(tag, sizeof...(numbers))) {
      ((*place++ = atom(narrow(numbers))), ...);
    }
  }

  // What has been posted since a mark can be taken back, until it is sent.
  using Mark = std::pair<int, bool>;
  Mark mark() const { return {end_, overflowed_}; }
  void take_back(Mark since) { std::tie(end_, overflowed_) = since; }

  bool filling() const { return end_ > capacity / 2; }

  // Sends every waiting message. The patch may cause this to be called again from the outlet. That
  // is safe, because each message is removed from the outbox before it is sent.
  void send_all() {
    if (std::exchange(overflowed_, false) && !std::exchange(warned_, true)) {
      host_.report("info", "more messages in one block than can be kept: some were dropped");
    }
    clock_.cancel();
    while (next_ < end_) {
      t_symbol* tag = atoms_[next_++].a_w.w_symbol;
      t_atom numbers[max_numbers];
      int count = 0;
      while (next_ < end_ && atoms_[next_].a_type != A_NULL) numbers[count++] = atoms_[next_++];
      if (next_ == end_) next_ = end_ = 0;
      outlet_anything(outlet_.handle, tag, count, numbers);
    }
  }

  static constexpr int max_numbers = 65;

 private:
  static constexpr int reserve = 1024;

  Host host_;
  const Outlet& outlet_;
  Clock clock_;
  // Not zeroed, so that the pages of a quiet object are never touched.
  std::unique_ptr<t_atom[]> atoms_{new t_atom[capacity]};
  int next_ = 0;
  int end_ = 0;
  bool overflowed_ = false;
  bool warned_ = false;
};

}  // namespace orrery::pd
