// Runs Assimp on a file's bytes, and translates its nodes and meshes into records.
#pragma once

#include <assimp/scene.h>

#include <assimp/Importer.hpp>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/geometry/box.hpp"

namespace scancast::importing {

/// What a file says and Assimp drops.
struct NodeNotes {
  std::map<std::string, std::string> names;  ///< The author's, by those that Assimp gives.
  std::set<std::string> detailGroups;        ///< The nodes whose children are levels of detail.
};

/// A file as Assimp reads it, in the file's own axes and units. Assimp sees these bytes and no other file.
class AssimpScene {
 public:
  /// `extension` is "fbx", "dae" or "3ds". Throws `Error` if Assimp refuses the file.
  AssimpScene(std::string_view bytes, const std::string& extension);

  Box bounds() const;
  /// Sends the model, moved by `offset`.
  void send(const dvec3& offset, const NodeNotes& notes) const;

 private:
  Assimp::Importer importer_;
  const aiScene* scene_;
  dmat4 root_;  ///< Replaces the root's transform, in which Assimp turns and scales the model.
  std::optional<dvec3> up_;
  std::optional<double> unit_;
  std::vector<std::string> losses_;
};

}  // namespace scancast::importing
