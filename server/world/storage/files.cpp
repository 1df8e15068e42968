#include "server/world/storage/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "core/error.hpp"

namespace scancast {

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

bool abandoned(const std::filesystem::path& path) {
  std::error_code failure;
  const auto written = std::filesystem::last_write_time(path, failure);
  return !failure && std::filesystem::file_time_type::clock::now() - written > std::chrono::hours(24);
}

RemovalGuard::~RemovalGuard() {
  std::error_code ignored;
  if (!kept_) std::filesystem::remove_all(path_, ignored);
}

}  // namespace scancast
