#include "pd/files.h"

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <memory>
#include <system_error>

#include "orrery/text/decode.h"

namespace orrery::pd {
namespace {

namespace fs = std::filesystem;

fs::path draft_of(fs::path path) { return path += ".orrery-draft"; }

// Paths are UTF-8 in Pd on every system.
File open(const fs::path& path, bool to_write) {
#ifdef _WIN32
  return File(_wfopen(path.c_str(), to_write ? L"wb" : L"rb"));
#else
  return File(std::fopen(path.c_str(), to_write ? "wb" : "rb"));
#endif
}

std::error_code write_new_file(const fs::path& path, std::string_view text) {
  File file = open(path, true);
  const bool written = file &&
                       std::fwrite(text.data(), 1, text.size(), file.get()) == text.size() &&
                       std::fclose(file.release()) == 0;
  return {written ? 0 : errno, std::generic_category()};
}

// Pd 0.53 expands ~ only for reading.
std::optional<fs::path> in_home(std::string_view name) {
#ifdef _WIN32
  const wchar_t* home = _wgetenv(L"USERPROFILE");
#else
  const char* home = std::getenv("HOME");
#endif
  if (home == nullptr || (name != "~" && !text::starts_with(name, "~/"))) return std::nullopt;
  return fs::path(home) += fs::u8path(name.substr(1));
}

fs::path beside_patch(t_canvas* patch, const std::string& name) {
  if (name.size() >= MAXPDSTRING / 2) refuse("the file name is too long");
  char path[MAXPDSTRING];
  canvas_makefilename(patch, name.c_str(), path, MAXPDSTRING);
  return in_home(name).value_or(fs::u8path(path));
}

// Opening a pipe or a device could stall Pd for ever.
void require_plain_file(const fs::path& path, const t_symbol* name) {
  std::error_code ignored;
  if (fs::exists(path, ignored) && !fs::is_regular_file(path, ignored)) {
    refuse(text::quote(name->s_name), " is not a plain file");
  }
}

}  // namespace

std::optional<std::string> find_on_path(const Host& host, const t_symbol* name) {
  require_plain_file(beside_patch(host.canvas, name->s_name), name);
  char folder[MAXPDSTRING];
  char* base = nullptr;
  const int descriptor = canvas_open(host.canvas, name->s_name, "", folder, &base, MAXPDSTRING, 1);
  if (descriptor < 0) return std::nullopt;
  sys_close(descriptor);
  return base == folder ? std::string(base) : sentence(folder, '/', base);
}

std::string find_file(const Host& host, const t_symbol* name) {
  if (auto path = find_on_path(host, name)) return *path;
  refuse("cannot find the file '", name->s_name, "'");
}

// A patch may have been saved on another system. So both /a and C:/a count as full paths on every
// system.
bool is_full_path(std::string_view name) {
  return text::starts_with(name, "/") || (name.size() > 2 && name.substr(1, 2) == ":/");
}

std::optional<std::string> find_beside(t_canvas* patch, std::string_view name) {
  std::error_code ignored;
  const fs::path path = beside_patch(patch, std::string(name));
  if (!fs::exists(path, ignored)) return std::nullopt;
  return path.generic_u8string();
}

std::optional<std::string> find_folder(const Host& host, const t_symbol* name) {
  std::error_code ignored;
  const fs::path path = beside_patch(host.canvas, name->s_name);
  if (!fs::is_directory(path, ignored)) return std::nullopt;
  return fs::canonical(path).generic_u8string();
}

// The folder may be spelt in two ways, as when one of them goes through a link.
std::optional<std::string> path_within(const std::string& folder, const std::string& path) {
  std::error_code ignored;
  const fs::path whole = fs::u8path(path).lexically_normal();
  for (fs::path above = whole;; above = above.parent_path()) {
    if (fs::equivalent(above, fs::u8path(folder), ignored))
      return whole.lexically_relative(above).generic_u8string();
    if (!above.has_relative_path()) return std::nullopt;
  }
}

std::string library_folder(const Host& host) { return class_gethelpdir(host.box->ob_pd); }

std::vector<FolderEntry> contents_of(const std::string& folder) {
  constexpr int most = 10000;
  std::vector<FolderEntry> entries;
  std::error_code failure, ignored;
  int count = 0;
  for (const fs::directory_entry& entry : fs::directory_iterator(fs::u8path(folder), failure)) {
    if (++count > most) refuse("the folder has too many files (at most ", most, ")");
    if (const bool is_folder = entry.is_directory(ignored);
        is_folder || entry.is_regular_file(ignored))
      entries.push_back({entry.path().filename().u8string(), is_folder});
  }
  if (failure) refuse(failure.message());
  return entries;
}

std::vector<std::string> files_in(const std::string& folder) {
  std::vector<std::string> names;
  for (FolderEntry& entry : contents_of(folder)) {
    if (!entry.is_folder) names.push_back(std::move(entry.name));
  }
  return names;
}

std::size_t file_size(const std::string& path) {
  std::error_code failure;
  const auto size = fs::file_size(fs::u8path(path), failure);
  return failure ? 0 : static_cast<std::size_t>(size);
}

std::string read_bytes(const std::string& path, std::size_t max_bytes) {
  std::error_code failure;
  const auto size = fs::file_size(fs::u8path(path), failure);
  if (failure) refuse(failure.message());
  if (size > max_bytes) refuse("the file has ", size, " bytes (at most ", max_bytes, ")");
  const File file = open(fs::u8path(path), false);
  if (!file) refuse(std::strerror(errno));
  std::string bytes(size, '\0');
  bytes.resize(std::fread(bytes.data(), 1, bytes.size(), file.get()));
  if (std::ferror(file.get()) != 0) refuse(std::strerror(errno));
  return bytes;
}

std::string read_text(const std::string& path, std::size_t max_bytes) {
  return text::decode(read_bytes(path, max_bytes));
}

std::string file_stamp(const std::string& path) {
  std::error_code failure;
  const auto time = fs::last_write_time(fs::u8path(path), failure).time_since_epoch().count();
  if (failure) return {};
  return sentence(static_cast<long long>(time), ' ', fs::file_size(fs::u8path(path), failure));
}

std::string path_to_write(const Host& host, const t_symbol* name) {
  std::error_code ignored;
  fs::path path = beside_patch(host.canvas, name->s_name);
  require_plain_file(path, name);
  const fs::file_status old = fs::status(path, ignored);
  if (fs::exists(old) && (old.permissions() & fs::perms::owner_write) == fs::perms::none)
    refuse("cannot write '", name->s_name, "': it is read-only");
  // Symbolic links are followed, so that the link's target is written and the link is not replaced.
  // The target need not exist yet.
  for (int links = 0; links < 40 && fs::is_symlink(path, ignored); ++links)
    path = path.parent_path() / fs::read_symlink(path);
  return path.generic_u8string();
}

void write_bytes(const std::string& whole_path, std::string_view shown_name,
                 std::string_view bytes) {
  std::error_code ignored;
  const fs::path path = fs::u8path(whole_path), draft = draft_of(path);
  const fs::file_status old = fs::status(path, ignored);
  std::error_code failure = write_new_file(draft, bytes);
  if (!failure && fs::exists(old)) fs::permissions(draft, old.permissions(), ignored);
  if (!failure) fs::rename(draft, path, failure);
  if (failure) {
    fs::remove(draft, ignored);
    refuse("cannot write '", shown_name, "': ", failure.message());
  }
}

void write_text(const Host& host, const t_symbol* name, std::string_view text) {
  write_bytes(path_to_write(host, name), name->s_name, text);
}

void require_writable(const std::string& path) {
  std::error_code ignored;
  const fs::path draft = draft_of(fs::u8path(path));
  const std::error_code failure = write_new_file(draft, "?");
  fs::remove(draft, ignored);
  if (failure) refuse("cannot write '", path, "': ", failure.message());
}

bool exists(const std::string& path) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(fs::u8path(path), ignored));
}

File open_to_write(const std::string& path) {
  File file = open(fs::u8path(path), true);
  if (!file) refuse("cannot write '", path, "': ", std::strerror(errno));
  return file;
}

}  // namespace orrery::pd
