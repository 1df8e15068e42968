// Runs Assimp on a file's bytes, and translates its nodes and meshes.
#pragma once

#include <memory>

#include "core/import/context.hpp"

struct aiScene;
namespace Assimp {
class Importer;
}

namespace scancast::importing {

/// A file as Assimp reads it, in the file's own axes and units. Assimp sees these bytes and no other file.
class AssimpScene {
 public:
  /// `extension` is "fbx", "dae", "3ds", "3mf" or "ifc". Throws `Error` if Assimp refuses the file.
  AssimpScene(std::string_view bytes, const std::string& extension);

  Box bounds() const;
  /// Adds it to the model, moved by `offset`.
  void addTo(Context& context, const dvec3& offset) const;

 private:
  std::shared_ptr<Assimp::Importer> importer_;
  const aiScene* scene_;
  dmat4 root_;  ///< Replaces the root's transform, in which Assimp turns and scales the model.
  std::optional<dvec3> up_;
  std::vector<std::string> losses_;
};

}  // namespace scancast::importing
