// Reads the files and folders that a program names with `sample` and `samples`. Nothing here calls
// Pd, so it can be done on another thread.
#pragma once

#include <algorithm>
#include <atomic>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "orrery/analysis/onsets.h"
#include "orrery/language/program/units.h"
#include "orrery/sound/recordings/library.h"
#include "orrery/sound/recordings/sound_file.h"
#include "pd/files.h"

namespace orrery::pd {

// A sound file, or a folder of files that are variants of one sound.
struct KitEntry {
  std::string key, path;
  bool is_folder = false;
  bool needs_cuts = false;
};

// True if the name has a sound file's extension. The list includes formats that cannot be played,
// so that such a file is reported and not silently skipped.
inline bool is_named_as_sound(const std::string& name) {
  const std::size_t dot = name.find_last_of('.');
  return dot != std::string::npos &&
         fsmd::detail::is_among(text::lower(name.substr(dot + 1)),
                                {"wav", "wave", "aif", "aiff", "aifc", "caf", "au", "snd", "flac",
                                 "mp3", "ogg", "opus", "m4a", "wv"});
}

// Pads the numbers in a name, so that "kick 2" comes before "kick 10".
inline std::string sorting_name(const std::string& name) {
  constexpr std::size_t width = 12;
  std::string padded;
  for (std::size_t at = 0; at < name.size(); ++at) {
    const std::size_t digits = std::min(name.find_first_not_of("0123456789", at), name.size()) - at;
    if (digits > 0 && digits < width && (at == 0 || !text::is_digit(name[at - 1])))
      padded.append(width - digits, '0');
    padded += name[at];
  }
  return text::lower(padded) + name;
}

// The folder's sound files and subfolders, in the order of their names.
inline std::vector<KitEntry> entries_of(const std::string& folder) {
  std::map<std::string, KitEntry> sorted;
  for (const auto& [name, is_folder] : contents_of(folder)) {
    if (name[0] == '.' || name == "__MACOSX" || (!is_folder && !is_named_as_sound(name))) continue;
    const std::string stem = is_folder ? name : name.substr(0, name.find_last_of('.'));
    sorted[sorting_name(name)] = {fsmd::detail::recording_key(stem), sentence(folder, '/', name),
                                  is_folder};
  }
  std::vector<KitEntry> entries;
  entries.reserve(sorted.size());
  for (auto& each : sorted) entries.push_back(std::move(each.second));
  return entries;
}

class KitReader {
 public:
  using Library = sound::detail::Library;
  using Take = sound::detail::Take;

  std::shared_ptr<Library> library = std::make_shared<Library>();
  std::vector<std::string> troubles;
  std::atomic<bool> is_cancelled{false};

  // A file that `before` has is not read again, unless it has changed. If none of a sound's files
  // can be read, the sound keeps the recordings that it had in `before`.
  void read(const std::vector<KitEntry>& entries, const Library& before) {
    for (const auto& [key, takes] : before) {
      for (const Take& take : takes) known_[take.path] = take;
    }
    for (const KitEntry& entry : entries) {
      if (!entry.is_folder) add(entry, entry.path);
      if (entry.is_folder)
        attempt(entry.path, [&] {
          for (const KitEntry& inner : entries_of(entry.path)) {
            if (!inner.is_folder) add(entry, inner.path);
          }
        });
    }
    for (const KitEntry& entry : entries) {
      if (const auto old = before.find(entry.key); old != before.end()) library->insert(*old);
    }
  }

 private:
  static constexpr std::size_t most_samples = std::size_t{1} << 29;  // 2 GB
  static constexpr double longest_cut_seconds = 600;

  template <class Work>
  void attempt(const std::string& path, const Work& work) {
    try {
      if (!is_cancelled) work();
    } catch (const std::bad_alloc&) {
      note_trouble(path, "out of memory");
    } catch (const std::exception& error) {
      note_trouble(path, error.what());
    }
  }

  void note_trouble(const std::string& path, const char* cause) {
    if (bad_paths_.insert(path).second) troubles.push_back(sentence(base_name(path), ": ", cause));
  }

  void add(const KitEntry& entry, const std::string& path) {
    attempt(path, [&] {
      Take& take = known_[path];
      if (const std::string stamp = file_stamp(path); !take.recording || stamp != take.stamp) {
        if (samples_ > most_samples) refuse("the recordings before it already take 2 GB");
        take = {path, stamp,
                std::make_shared<sound::detail::Recording>(sound::detail::decode_sound_file(
                    read_bytes(path, sound::detail::most_sound_file_bytes)))};
      }
      if (counted_paths_.insert(path).second) samples_ += take.recording->samples.size();
      if (entry.needs_cuts && take.cuts.empty()) take.cuts = cuts_of(*take.recording);
      (*library)[entry.key].push_back(take);
    });
  }

  // Returns the cuts that [segments] would make with its default settings.
  static std::vector<int> cuts_of(const sound::detail::Recording& recording) {
    if (recording.frames > longest_cut_seconds * recording.rate) return {0};
    std::vector<double> mono(recording.frames);
    for (int channel = 0; channel < recording.channels; ++channel) {
      for (int i = 0; i < recording.frames; ++i)
        mono[i] += recording.channel(channel)[i] / static_cast<double>(recording.channels);
    }
    return analysis::pick_cuts(analysis::find_onsets(mono, recording.rate), recording.frames,
                               recording.rate, {});
  }

  std::map<std::string, Take> known_;  // by path
  std::set<std::string> bad_paths_, counted_paths_;
  std::size_t samples_ = 0;
};

}  // namespace orrery::pd
