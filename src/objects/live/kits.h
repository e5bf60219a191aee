// Finds a program's recordings beside the patch. They are read on another thread, while the
// previous program goes on playing.
#pragma once

#include <algorithm>
#include <chrono>
#include <functional>
#include <future>
#include <list>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "objects/live/kit_reader.h"
#include "orrery/language/syntax/sound_syntax.h"
#include "pd/background.h"

namespace orrery::pd {

class Kits {
 public:
  using Library = std::shared_ptr<const sound::detail::Library>;

  Kits(const Host& host, std::function<void(Library)> when_read)
      : host_(host),
        when_read_(std::move(when_read)),
        clock_(host, "samples", [this] { look_in(); }) {}
  Kits(const Kits&) = delete;
  Kits& operator=(const Kits&) = delete;
  ~Kits() { cancel(); }

  bool is_reading() const { return !jobs_.empty() && !jobs_.back().reader.is_cancelled; }

  // Returns the function with which the parser finds the next program's recordings. A missing file
  // counts as a mistake in that program. If `forgives` is true, it is only reported.
  fsmd::detail::RecordingFinder begin_program(bool forgives) {
    found_.clear();
    return [this, forgives](const fsmd::detail::RecordingSource& source) {
      const std::size_t first = found_.size();
      forgives ? void(host_.guard("samples", [&] { find(source); })) : find(source);
      std::vector<std::string> keys;
      for (std::size_t i = first; i < found_.size(); ++i) keys.push_back(found_[i].key);
      return keys;
    };
  }

  // Starts reading the files. Call it once the program has been accepted. While DSP is off there is
  // no sound to interrupt, so the files are read before this returns.
  void read(const fsmd::Program& program, Library before) {
    cancel();
    if (found_.empty()) return;
    for (const fsmd::detail::NamedValue& value : program.sound->named_values) {
      for (std::size_t i = 0; i < value.tags.size() && value.name == "slice"; ++i) {
        const std::string key = fsmd::detail::recording_key(program.tags[value.tags[i]]);
        for (KitEntry& entry : found_) entry.needs_cuts = entry.needs_cuts || entry.key == key;
      }
    }
    std::list<Job> made(1);
    made.back().end = in_background([&reader = made.back().reader, entries = found_,
                                     old = std::move(before)] { reader.read(entries, *old); });
    jobs_.splice(jobs_.end(), made);
    if (pd_getdspstate() == 0) jobs_.back().end.wait();
    clock_.set();
  }

  // Checks whether the reading has finished, and waits a moment for it. The wait lets an edit that
  // needs no new file play at once. It also holds back a Pd that is rendering faster than real
  // time.
  void look_in() {
    if (!is_reading()) return;
    if (!jobs_.back().ends_within(300)) return clock_.set(2);
    std::list<Job> done;
    done.splice(done.end(), jobs_, std::prev(jobs_.end()));
    report(done.back().reader.troubles);
    when_read_(done.back().reader.library);
  }

 private:
  struct Job {
    KitReader reader;
    std::future<void> end;  // its destructor waits for the thread, so it is declared last

    bool ends_within(int microseconds) const {
      return end.wait_for(std::chrono::microseconds(microseconds)) == std::future_status::ready;
    }
  };

  void cancel() {
    for (Job& job : jobs_) job.reader.is_cancelled = true;
    jobs_.remove_if([](const Job& job) { return job.ends_within(0); });
  }

  void find(const fsmd::detail::RecordingSource& source) {
    using fsmd::detail::recording_key;
    const t_symbol* name = gensym(source.path.c_str());
    const auto folder = find_folder(host_, name);
    if (!source.is_folder()) {
      const std::string path = folder ? *folder : find_file(host_, name);
      // A message from outside may ask for a slice, so a short file's onsets are always found.
      constexpr std::size_t short_bytes = 6'000'000;
      return found_.push_back({recording_key(source.name), path, folder.has_value(),
                               !folder && file_size(path) < short_bytes});
    }
    if (!folder) refuse("cannot find the folder ", text::quote(source.path), " beside the patch");
    const std::vector<KitEntry> entries = entries_of(*folder);
    if (entries.empty()) refuse("the folder ", text::quote(source.path), " has no sound files");
    found_.insert(found_.end(), entries.begin(), entries.end());
    // The folder's own name also becomes a sound, whose variants are the folder's files, whatever
    // they are called.
    const std::string key = recording_key(base_name(*folder));
    if (std::none_of(entries.begin(), entries.end(),
                     [&](const KitEntry& each) { return each.key == key; }) &&
        std::any_of(entries.begin(), entries.end(),
                    [](const KitEntry& each) { return !each.is_folder; }))
      found_.push_back({key, *folder, true});
  }

  // Reports the files that could not be read, unless the previous edit reported the very same.
  void report(const std::vector<std::string>& troubles) {
    constexpr std::size_t most_named = 5;
    if (std::exchange(reported_, troubles) == troubles) return;
    for (std::size_t i = 0; i < std::min(troubles.size(), most_named); ++i)
      host_.report("samples", troubles[i].c_str());
    if (troubles.size() > most_named)
      host_.report("samples",
                   sentence(troubles.size() - most_named, " more files cannot be read").c_str());
  }

  Host host_;
  std::function<void(Library)> when_read_;
  Clock clock_;
  std::vector<KitEntry> found_;
  std::list<Job> jobs_;  // all but the last have been cancelled
  std::vector<std::string> reported_;
};

}  // namespace orrery::pd
