// Runs slow work, such as reading or writing a file, on a thread that cannot hold up the sound.
#pragma once

#include <future>
#include <utility>

#ifndef _WIN32
#include <pthread.h>
#endif

namespace orrery::pd {

// A new thread inherits Pd's real-time priority, except on Windows. If the two then shared a
// processor, Pd could compute no sound until the thread had finished.
inline void give_up_real_time_priority() {
#ifndef _WIN32
  sched_param usual{};
  usual.sched_priority =
      (sched_get_priority_min(SCHED_OTHER) + sched_get_priority_max(SCHED_OTHER)) / 2;
  pthread_setschedparam(pthread_self(), SCHED_OTHER, &usual);
#endif
}

// The work must not call Pd. Whatever it has captured is freed on its own thread. The future's
// destructor waits for the work to end.
template <class Work>
auto in_background(Work work) {
  return std::async(
      std::launch::async,
      [](Work own) {
        give_up_real_time_priority();
        return own();
      },
      std::move(work));
}

}  // namespace orrery::pd
