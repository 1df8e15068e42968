// Small steps on files and folders that must last through a crash, or be cleaned up after one.
#pragma once

#include <filesystem>
#include <mutex>
#include <string>
#include <string_view>

namespace scancast {

/// Makes a folder and those above it, unless it exists. Throws `Error`.
void makeFolder(const std::filesystem::path& folder);

/// Waits until a file, or the list of a folder's entries, is on the disk. Throws `Error`.
void flushToDisk(const std::filesystem::path& path);

/// A folder in which several processes make things, and clean up after those that died. Thread-safe.
class WorkFolder {
 public:
  explicit WorkFolder(std::filesystem::path path);
  WorkFolder(const WorkFolder&) = delete;
  WorkFolder& operator=(const WorkFolder&) = delete;
  ~WorkFolder();

  const std::filesystem::path& path() const { return path_; }
  /// A new path in it, which counts as `abandoned` once this object or its process is gone. Throws `Error`.
  std::filesystem::path newPath(std::string_view extension = "") const;

 private:
  std::filesystem::path path_;
  std::string mark_;
  mutable std::mutex mutex_;
  mutable int descriptor_ = -1;
};

/// Whether whoever was making it has died. That is known at once for a path from a `WorkFolder`, and else when nothing
/// has been written to it for a day.
bool abandoned(const std::filesystem::path& path);

/// Keeps other processes and threads from taking such a lock on the folder, where the file system allows it.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  int descriptor_;
};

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
