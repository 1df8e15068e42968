// One interface to the files on a disk and those in a zip archive.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/import/files/file_bytes.hpp"

namespace scancast::importing {

using Path = std::filesystem::path;

/// Where a model and its side files lie: the disk, or an archive. Paths are absolute.
class FileTree {
 public:
  struct Entry {
    std::string name;
    bool folder;
  };

  virtual ~FileTree() = default;
  /// Whether there is a regular file that may be read.
  virtual bool has(const Path& file) const = 0;
  /// Throws `Error` if that fails.
  virtual std::string read(const Path& file) = 0;
  /// The same, for a file that may be larger than memory.
  virtual FileBytes map(const Path& file) { return read(file); }
  /// Sorted by name. Empty if there is no such folder.
  virtual std::vector<Entry> list(const Path& folder) const = 0;
};

/// With a `root`, nothing outside it exists, even through a symbolic link.
std::unique_ptr<FileTree> openDisk(const std::optional<Path>& root);

/// The archive's top is the folder "/". Files are unpacked into memory, when they are read.
std::unique_ptr<FileTree> openZip(std::string bytes);

/// A zip archive of names and contents.
std::string makeZip(const std::vector<std::pair<std::string, std::string>>& files);

}  // namespace scancast::importing
