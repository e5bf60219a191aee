// Notices when a file has been saved again.
#pragma once

#include <functional>
#include <string>
#include <utility>

#include "pd/files.h"
#include "pd/object.h"

namespace orrery::pd {

class FileWatch {
 public:
  FileWatch(const Host& host, std::function<void(const std::string&)> on_change)
      : on_change_(std::move(on_change)), clock_(host, "watch", [this] { look(); }) {}

  // Watches this file from now on. With an empty path, no file is watched.
  void follow(std::string path) {
    path_ = std::move(path);
    known_ = glimpsed_ = file_stamp(path_);
  }

  void set_on(bool on) { on ? clock_.set(interval_ms) : clock_.cancel(); }

 private:
  static constexpr double interval_ms = 100;

  // Text editors save in several steps. So a change counts only once the file has looked the same
  // twice in a row.
  void look() {
    clock_.set(interval_ms);
    const std::string stamp = file_stamp(path_);
    if (std::exchange(glimpsed_, stamp) != stamp || stamp == known_ || stamp.empty()) return;
    known_ = stamp;
    on_change_(path_);
  }

  std::function<void(const std::string&)> on_change_;
  Clock clock_;
  std::string path_;
  std::string known_;
  std::string glimpsed_;
};

}  // namespace orrery::pd
