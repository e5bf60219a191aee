// Lets a box that is being deleted send a last message. Pd has cut its cords by then.
#pragma once

#include <array>
#include <functional>

#include "pd/object.h"

namespace orrery::pd {

class LastCords {
 public:
  // `outlet` counts from the left, from 0.
  LastCords(const Host& host, int outlet) : host_(host), outlet_(outlet) {}

  // Notes where the outlet leads now. Only its first 16 cords are noted.
  void remember();

  // Reconnects the remembered cords, runs `send`, and disconnects them again. A cord is left out if
  // the box at its other end has gone.
  void with_cords(const std::function<void()>& send) const;

 private:
  struct Cord {
    t_object* sink;
    t_class* its_class;
    int inlet;
  };

  Host host_;
  int outlet_;
  std::array<Cord, 16> cords_{};
  int count_ = 0;
};

}  // namespace orrery::pd
