// The search for the textures, material files and buffers that a model names.
#pragma once

#include <map>
#include <string_view>

#include "core/import/files/file_tree.hpp"

namespace scancast::importing {

/// The files in `top` and its folders, shallowest first, but not hidden ones or those that macOS adds to archives.
/// Stops after `most` entries.
std::vector<Path> filesBelow(const FileTree& tree, const Path& top, size_t most);

/// Finds the files that a model names, however the author's machine spelled them.
class SideFiles {
 public:
  /// As a last resort, a file of the right name is taken from anywhere below `top`.
  SideFiles(const FileTree& tree, Path top) : tree_(tree), top_(std::move(top)) {}

  /// `name` was written in a file in `folder`. It may have quotes, backslashes, percent escapes, the wrong letter case
  /// or code page, and leading folders that exist only on another machine.
  std::optional<Path> find(std::string_view name, const Path& folder);

 private:
  using Index = std::multimap<std::string, Path>;  ///< By folded file name.

  std::optional<Path> findByPath(const Path& name, const Path& folder);
  std::optional<Path> findByName(const Path& name);
  std::optional<Path> findInSiblings(const Path& name, const Path& folder);
  std::optional<Path> follow(Path place, const std::vector<Path>& steps, size_t first);
  const Index& indexOf(const Path& folder);

  const FileTree& tree_;
  Path top_;
  std::map<Path, Index> folders_;
  std::optional<Index> everything_;
};

}  // namespace scancast::importing
