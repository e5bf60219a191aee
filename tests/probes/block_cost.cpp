// Times all that Pd's thread does from one block to the next: signals, clocks and the GUI's socket.
// It counts the thread's own time, so neither sleep nor other processes are in it.
#include <algorithm>
#include <ctime>
#include <utility>

#include "pd/declaration.h"

namespace orrery::pd {
namespace {

struct BlockCost : Object {
  Signal silence;
  Outlet longest_ms;
  double before = 0, longest = 0;

  void perform(int samples) noexcept override {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    const double now =
        1e3 * static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_nsec);
    longest = std::max(longest, now - std::exchange(before, now));
    std::fill_n(silence.samples, samples, 0);
  }
};

Declaration declare() {
  Declare<BlockCost> object("block_cost", "the longest block");
  object.takes();
  object.message_inlet();
  object.signal_outlet(&BlockCost::silence, "nothing");
  object.outlet(&BlockCost::longest_ms, "float", "milliseconds");
  object.message("bang", "send the longest since the last bang",
                 [](BlockCost& self) { self.longest_ms.number(std::exchange(self.longest, 0)); });
  return object;
}

}  // namespace

ORRERY_EXPORT void block_cost_setup() { install(declare); }

}  // namespace orrery::pd
