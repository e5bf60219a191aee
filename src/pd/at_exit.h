// Work that has to be done even if Pd quits without deleting the box, as it usually does.
#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <utility>

namespace orrery::pd {

// Runs `work` when the process exits, if this object still exists then. The work must not call Pd.
class AtExit {
 public:
  explicit AtExit(std::function<void()> work) {
    const std::lock_guard lock(all().mutex);
    all().works[this] = std::move(work);
  }
  AtExit(const AtExit&) = delete;
  AtExit& operator=(const AtExit&) = delete;
  ~AtExit() {
    const std::lock_guard lock(all().mutex);
    all().works.erase(this);
  }

 private:
  struct All {
    std::mutex mutex;  // a host may run several Pds, each on a thread of its own
    std::map<const AtExit*, std::function<void()>> works;
  };

  struct Runner {
    All& all;

    ~Runner() {
      for (const auto& [owner, work] : all.works) {
        try {
          work();
        } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): nobody is left to tell
        }
      }
    }
  };

  // The list is never freed, because a host may delete its boxes even after the exit work has run.
  static All& all() {
    static const Runner runner{*new All};
    return runner.all;
  }
};

}  // namespace orrery::pd
