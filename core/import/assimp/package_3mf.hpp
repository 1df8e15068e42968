// Rewrites a 3MF archive into the form that Assimp reads.
#pragma once

#include <map>
#include <string>

namespace scancast::importing {

struct Package3mf {
  /// Has all objects in its main model. Slicers keep them in further models, where Assimp does not look.
  std::string bytes;
  /// The author's names for objects, by those that Assimp gives them.
  std::map<std::string, std::string> names;
};

/// Throws `Error` if the archive is broken or beyond the limits.
Package3mf open3mf(std::string bytes);

}  // namespace scancast::importing
