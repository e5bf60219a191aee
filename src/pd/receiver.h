// Listens to one of Pd's receive names, for as long as it lives.
#pragma once

#include <functional>
#include <utility>

#include "pd/object.h"

namespace orrery::pd {

class Receiver {
 public:
  Receiver(const Host& host, const char* name, std::function<void(Cursor)> hear);
  Receiver(const Receiver&) = delete;
  Receiver& operator=(const Receiver&) = delete;
  ~Receiver();

 private:
  struct Ear;

  Host host_;
  t_symbol* name_;
  std::function<void(Cursor)> hear_;
  Ear* ear_;
};

}  // namespace orrery::pd
