// Finds, reads and writes files, in the places where Pd itself would.
#pragma once

#include <cstddef>
#include <cstdio>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "orrery/error.h"
#include "orrery/text/words.h"
#include "pd/object.h"

namespace orrery::pd {

// Looks in the patch's folder, then along Pd's paths, and gives the full path.
std::optional<std::string> find_on_path(const Host& host, const t_symbol* name);

// Like find_on_path(), but refuses if there is no such file.
std::string find_file(const Host& host, const t_symbol* name);

bool is_full_path(std::string_view name);

// Looks for a file or folder relative to the patch, and returns its full path if it exists.
std::optional<std::string> find_beside(t_canvas* patch, std::string_view name);

// Looks for a folder relative to the patch, and returns its full path if it exists.
std::optional<std::string> find_folder(const Host& host, const t_symbol* name);

// The path as seen from the folder, such as "sounds/a.wav", if it lies in or below that folder.
std::optional<std::string> path_within(const std::string& folder, const std::string& path);

// The folder that the library is installed in.
std::string library_folder(const Host& host);

struct FolderEntry {
  std::string name;
  bool is_folder;
};

// Returns the folder's plain files and subfolders, in no particular order.
std::vector<FolderEntry> contents_of(const std::string& folder);

// Returns the names of the folder's plain files, in no particular order.
std::vector<std::string> files_in(const std::string& folder);

// Returns the size in bytes, or 0 if there is no such file.
std::size_t file_size(const std::string& path);

std::string read_bytes(const std::string& path, std::size_t max_bytes);

// The file as UTF-8 with plain line ends.
std::string read_text(const std::string& path, std::size_t max_bytes);

// Returns a text that changes whenever the file is saved again. It is empty if there is no such
// file.
std::string file_stamp(const std::string& path);

// Writes a file beside the patch, unless the name is a full path or starts with ~. Either the whole
// file is written, or nothing is changed.
void write_text(const Host& host, const t_symbol* name, std::string_view text);

// These two are the halves of write_text(). The second does not call Pd, so any thread can use it.
std::string path_to_write(const Host& host, const t_symbol* name);
void write_bytes(const std::string& whole_path, std::string_view shown_name,
                 std::string_view bytes);

// Refuses if write_bytes() would. It leaves any file that is there alone.
void require_writable(const std::string& path);

bool exists(const std::string& path);

struct Close {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using File = std::unique_ptr<std::FILE, Close>;

// Opens a file that is to be written a little at a time.
File open_to_write(const std::string& path);

inline std::string base_name(const std::string& path) {
  return path.substr(path.find_last_of('/') + 1);
}

// Runs `work`. If that refuses, the file's name is put in front of the error.
template <class Work>
auto about_file(const std::string& path, Work&& work) {
  try {
    return work();
  } catch (const Error& error) {
    refuse(base_name(path), ": ", error.what());
  }
}

// Hands the file's text to `parse`.
template <class Parse>
auto parse_file(const std::string& path, std::size_t max_bytes, Parse&& parse) {
  return about_file(path, [&] { return parse(read_text(path, max_bytes)); });
}

}  // namespace orrery::pd
