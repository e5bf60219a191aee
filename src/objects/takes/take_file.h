// The MIDI file of one take. While the take runs, a draft of it is written every so often, so that
// a crash costs only the last few notes. Nothing here calls Pd.
#pragma once

#include <chrono>
#include <future>
#include <string>
#include <utility>

#include "orrery/takes/midi_writer.h"
#include "pd/background.h"
#include "pd/files.h"

namespace orrery::pd {

class TakeFile {
 public:
  using Take = takes::detail::NoteTake;

  // The take is put in the folder `home` if it cannot be written to `path`.
  TakeFile(std::string path, std::string home) : path_(std::move(path)), home_(std::move(home)) {}
  TakeFile(const TakeFile&) = delete;
  TakeFile& operator=(const TakeFile&) = delete;

  // Starts writing a draft, if one is due. A draft that fails is not reported, because save() will
  // try again. Each draft is the whole file, so a long take gets them less often.
  void keep_up_with(Take& take) {
    constexpr double shortest_wait_ms = 1000, wait_ms_a_note = 0.05;
    const double wait_ms = shortest_wait_ms + wait_ms_a_note * static_cast<double>(take.size());
    if (take.size() == 0) drafted_at_ = take.end;
    if (take.end < drafted_at_ + wait_ms || is_drafting()) return;
    drafted_at_ = take.end;
    drafting_ = in_background([this, changes = take.collect_changes()]() mutable {
      draft_.catch_up(std::move(changes));
      write_bytes(path_, path_, takes::detail::midi_file(draft_));
    });
  }

  // Writes the finished take, and returns its path. If the take's folder has gone or is full, the
  // take is put in the home folder, and the error says so.
  std::string save(const Take& take) const {
    if (drafting_.valid()) drafting_.wait();
    const std::string bytes = takes::detail::midi_file(take);
    try {
      write_bytes(path_, path_, bytes);
      return path_;
    } catch (const Error& error) {
      std::string spare = sentence(home_, '/', base_name(path_));
      for (int copy = 2; exists(spare); ++copy)
        spare = sentence(home_, '/', copy, '-', base_name(path_));
      write_bytes(spare, path_, bytes);
      refuse(error.what(), ". The take is in '", spare, "' instead");
    }
  }

 private:
  bool is_drafting() const {
    return drafting_.valid() &&
           drafting_.wait_for(std::chrono::seconds(0)) == std::future_status::timeout;
  }

  const std::string path_, home_;
  double drafted_at_ = 0;
  Take draft_;                  // a copy of the take, which only the drafting thread uses
  std::future<void> drafting_;  // its destructor waits for the thread, so it is declared last
};

}  // namespace orrery::pd
