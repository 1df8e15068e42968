// Small steps on files and folders that must last through a crash, or be cleaned up after one.
#pragma once

#include <filesystem>

namespace scancast {

/// Makes a folder and those above it, unless it exists. Throws `Error`.
void makeFolder(const std::filesystem::path& folder);

/// Waits until a file, or the list of a folder's entries, is on the disk. Throws `Error`.
void flushToDisk(const std::filesystem::path& path);

/// Whether nothing has been written to it for a day, so that whoever was making it has died.
bool abandoned(const std::filesystem::path& path);

/// Removes a file or a whole folder when it goes out of scope, unless it is to be kept.
class RemovalGuard {
 public:
  explicit RemovalGuard(std::filesystem::path path) : path_(std::move(path)) {}
  RemovalGuard(const RemovalGuard&) = delete;
  RemovalGuard& operator=(const RemovalGuard&) = delete;
  ~RemovalGuard();

  const std::filesystem::path& path() const { return path_; }
  void keep() { kept_ = true; }

 private:
  std::filesystem::path path_;
  bool kept_ = false;
};

}  // namespace scancast
