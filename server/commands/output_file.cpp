#include "server/commands/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include "core/error.hpp"
#include "server/world/names.hpp"

namespace scancast {

OutputFile::OutputFile(const std::filesystem::path& path) {
  std::error_code failure;
  path_ = std::filesystem::weakly_canonical(std::filesystem::absolute(path), failure);
  if (failure) path_ = path;
  if (std::filesystem::exists(path_, failure) && !std::filesystem::is_regular_file(path_, failure)) {
    descriptor_ = open(path_.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    draft_ = path_.parent_path() / fmt::format(".scancast-{}.part", randomName());
    // Naming a file that was made without a name takes /proc, and not every file system can make one.
    if (access("/proc/self/fd", X_OK) == 0)
      descriptor_ = open(path_.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    nameless_ = descriptor_ >= 0;
    if (!nameless_) descriptor_ = open(draft_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
  }
  check(descriptor_ >= 0);
}

OutputFile::~OutputFile() {
  close(descriptor_);
  if (!draft_.empty()) unlink(draft_.c_str());
}

void OutputFile::append(std::span<const uint8_t> bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor_, bytes.data(), bytes.size());
    check(count > 0);
    bytes = bytes.subspan(count);
  }
}

void OutputFile::writeAt(uint64_t offset, std::span<const uint8_t> bytes) {
  check(lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET) >= 0);
  append(bytes);
}

void OutputFile::commit() {
  if (draft_.empty()) return;
  check(fdatasync(descriptor_) == 0);
  const std::string self = fmt::format("/proc/self/fd/{}", descriptor_);
  if (nameless_) check(linkat(AT_FDCWD, self.c_str(), AT_FDCWD, draft_.c_str(), AT_SYMLINK_FOLLOW) == 0);
  check(rename(draft_.c_str(), path_.c_str()) == 0);
}

void OutputFile::check(bool succeeded) const {
  if (succeeded) return;
  const std::string cause = std::generic_category().message(errno);
  throw Error("write_failed", fmt::format("cannot write {}: {}", path_.string(), cause));
}

}  // namespace scancast
