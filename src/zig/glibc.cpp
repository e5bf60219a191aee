// Replaces the glibc functions that <filesystem> needs. Only the Linux packages, which are built
// with Zig, use this file.
//
// glibc before 2.33 exports no stat(). Zig's stand-in sets an errno of its own, and on ARM it
// crashes. On 32-bit ARM, Zig's libc++ also asks for 32-bit inode numbers, which some file systems
// exceed.
#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <cstring>
#include <limits>

// NOLINTNEXTLINE(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp)
extern "C" int __fxstatat64(int layout, int folder, const char* path, struct stat64* status,
                            int flags) noexcept;

namespace {

// glibc's _STAT_VER.
#if defined(__arm__)
constexpr int stat_layout = 3;
#elif defined(__x86_64__)
constexpr int stat_layout = 1;
#else
constexpr int stat_layout = 0;
#endif

// Fills in only the file's kind, permissions, size, time of last writing, and the device and inode
// by which std::filesystem::equivalent() tells files apart.
int status_of(const char* path, struct stat* status, int flags) {
  struct stat64 wide {};
  if (__fxstatat64(stat_layout, AT_FDCWD, path, &wide, flags) != 0) return -1;
  *status = {};
  status->st_mode = wide.st_mode;
  status->st_dev = wide.st_dev;
  // Where the number has only 32 bits, its upper half is folded in.
  status->st_ino = static_cast<ino_t>(wide.st_ino ^ (wide.st_ino >> 32));
  status->st_size =
      static_cast<off_t>(std::min<off64_t>(wide.st_size, std::numeric_limits<off_t>::max()));
  status->st_mtim = wide.st_mtim;
  return 0;
}

}  // namespace

int stat(const char* path, struct stat* status) noexcept { return status_of(path, status, 0); }

int lstat(const char* path, struct stat* status) noexcept {
  return status_of(path, status, AT_SYMLINK_NOFOLLOW);
}

#if defined(__arm__)
dirent* readdir(DIR* folder) {
  dirent64* wide = readdir64(folder);
  if (wide == nullptr) return nullptr;
  // A dirent is shorter than a dirent64, so the result is written over the dirent64.
  const unsigned char type = wide->d_type;
  auto* entry = reinterpret_cast<dirent*>(wide);
  std::memmove(entry->d_name, wide->d_name, std::strlen(wide->d_name) + 1);
  entry->d_type = type;
  return entry;
}
#endif
