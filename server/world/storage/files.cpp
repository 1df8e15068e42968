#include "server/world/storage/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <charconv>
#include <optional>

#include "core/error.hpp"
#include "server/world/names.hpp"

namespace scancast {
namespace {

// A process marks the names that it makes with a random number, and locks the byte of that number in a file beside
// their folder. The kernel drops the lock when the process dies, also for other machines that share the folder.
constexpr size_t kMarkDigits = 7;

struct flock lockOfMark(std::string_view name, short type) {
  struct flock lock {
    .l_type = type, .l_whence = SEEK_SET, .l_start = 0, .l_len = 1
  };
  std::from_chars(name.data(), name.data() + kMarkDigits, lock.l_start, 16);
  return lock;
}

std::filesystem::path lockFileOf(const std::filesystem::path& folder) {
  return folder.parent_path() / fmt::format(".{}.lock", folder.filename().string());
}

/// Nothing if that cannot be told.
std::optional<bool> makerLives(const std::filesystem::path& path) {
  const std::string name = path.stem();
  if (!parseHexadecimal(name)) return std::nullopt;
  const int descriptor = open(lockFileOf(path.parent_path()).c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return errno == ENOENT ? std::optional(false) : std::nullopt;
  struct flock lock = lockOfMark(name, F_WRLCK);
  const bool told = fcntl(descriptor, F_OFD_GETLK, &lock) == 0;
  close(descriptor);
  return told ? std::optional(lock.l_type != F_UNLCK) : std::nullopt;
}

}  // namespace

void makeFolder(const std::filesystem::path& folder) {
  std::error_code failure;
  std::filesystem::create_directories(folder, failure);
  if (failure) throw Error("storage", fmt::format("cannot make the folder {}: {}", folder.string(), failure.message()));
}

void flushToDisk(const std::filesystem::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const int failure = descriptor < 0 || fsync(descriptor) != 0 ? errno : 0;
  if (descriptor >= 0) close(descriptor);
  // Some file systems cannot flush a folder.
  if (failure == 0 || failure == EINVAL) return;
  throw Error("storage",
              fmt::format("cannot write {}: {}", path.filename().string(), std::generic_category().message(failure)));
}

WorkFolder::WorkFolder(std::filesystem::path path)
    : path_(std::move(path)), mark_(randomName().substr(0, kMarkDigits)) {}

WorkFolder::~WorkFolder() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::filesystem::path WorkFolder::newPath(std::string_view extension) const {
  makeFolder(path_);
  const std::lock_guard guard(mutex_);
  if (descriptor_ < 0) {
    descriptor_ = open(lockFileOf(path_).c_str(), O_RDONLY | O_CREAT | O_CLOEXEC, 0644);
    struct flock lock = lockOfMark(mark_, F_RDLCK);
    if (descriptor_ >= 0) fcntl(descriptor_, F_OFD_SETLK, &lock);
  }
  if (descriptor_ < 0 || faccessat(AT_FDCWD, path_.c_str(), W_OK, AT_EACCESS) != 0) {
    throw Error("storage", "the data folder cannot be written: " + std::generic_category().message(errno));
  }
  return path_ / fmt::format("{}{}{}", mark_, randomName().substr(kMarkDigits), extension);
}

bool abandoned(const std::filesystem::path& path) {
  if (const std::optional<bool> lives = makerLives(path); lives && !*lives) return true;
  std::error_code failure;
  const auto written = std::filesystem::last_write_time(path, failure);
  return !failure && std::filesystem::file_time_type::clock::now() - written > std::chrono::hours(24);
}

FolderLock::FolderLock(const std::filesystem::path& folder) : descriptor_(open(folder.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ >= 0) flock(descriptor_, LOCK_EX);
}

FolderLock::~FolderLock() {
  if (descriptor_ >= 0) close(descriptor_);
}

RemovalGuard::~RemovalGuard() {
  std::error_code ignored;
  if (!kept_) std::filesystem::remove_all(path_, ignored);
}

}  // namespace scancast
