// Files, found and placed as Pd does it.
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

// The same, and refuses if there is no such file.
std::string find_file(const Host& host, const t_symbol* name);

bool is_full_path(std::string_view name);

// The full path of the file or folder that the name means beside the patch, if there is one.
std::optional<std::string> find_beside(t_canvas* patch, std::string_view name);

// The full path of a folder beside the patch, if that is what the name means.
std::optional<std::string> find_folder(const Host& host, const t_symbol* name);

// The path as seen from the folder, such as "sounds/a.wav", if it lies in or below that folder.
std::optional<std::string> path_within(const std::string& folder, const std::string& path);

// The folder that the library is installed in.
std::string library_folder(const Host& host);

struct FolderEntry {
  std::string name;
  bool is_folder;
};

// Its plain files and its folders, in no order.
std::vector<FolderEntry> contents_of(const std::string& folder);

// The names of its plain files, in no order.
std::vector<std::string> files_in(const std::string& folder);

// It is 0 if there is no such file.
std::size_t file_size(const std::string& path);

std::string read_bytes(const std::string& path, std::size_t max_bytes);

// The file as UTF-8 with plain line ends.
std::string read_text(const std::string& path, std::size_t max_bytes);

// Differs after the file has been saved again; empty while there is no file.
std::string file_stamp(const std::string& path);

// Writes beside the patch unless the name is a full path or starts with ~: the whole file, or
// nothing.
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

// For a file that is written a little at a time.
File open_to_write(const std::string& path);

inline std::string base_name(const std::string& path) {
  return path.substr(path.find_last_of('/') + 1);
}

// Names the file in any refusal.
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
