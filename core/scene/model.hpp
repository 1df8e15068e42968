// A model that is ready to draw, and the step that makes one from an importer's data.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/scene/model_data.hpp"
#include "core/scene/scene.hpp"

namespace scancast {

/// A model file, ready to draw, before any edit.
struct Model {
  std::shared_ptr<const Scene> scene;
  std::vector<std::string> objectNames;  ///< By `ObjectNumber`.
  uint64_t faceCount = 0;                ///< Instances counted; a polygon counts once.
  Pose start;
  bool startsInside = false;  ///< The start view stands in a room, so walking suits it better than orbiting.
  std::vector<Viewpoint> viewpoints;
  std::vector<std::string> warnings, sources;
};

/// Builds clusters and trees and finds a start view. Throws `Error` if the model is too large to number its faces.
Model prepareModel(ModelData data);

/// Prepares one mesh, with its vertices as floats about `origin`.
std::shared_ptr<const Mesh> prepareMesh(const MeshData& data, const dvec3& origin = dvec3(0));

}  // namespace scancast
