// A model that is ready to draw, and the step that makes one from an importer's data.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/scene/model_data.hpp"
#include "core/scene/object_catalog.hpp"
#include "core/scene/scene.hpp"

namespace scancast {

/// A model file, ready to draw, before any edit.
struct Model {
  std::shared_ptr<const Scene> scene;
  uint64_t faceCount = 0;  ///< Instances counted; a polygon counts once.
  Pose start;
  bool startsInside = false;  ///< The start view stands in a room, so walking suits it better than orbiting.
  std::vector<Viewpoint> viewpoints;
  std::vector<std::string> warnings, sources;
  ObjectCatalog objects;
  std::optional<double> unit;  ///< Metres in one of the model's units, if its file says.
  double formerScale = 1;      ///< See `ModelData`.
  uint64_t pointCount = 0;
  std::shared_ptr<const ObjectMask> doors;  ///< What a walker passes through. Null if there are none.
};

/// Builds clusters and trees and finds a start view. Throws `Error` if the model is too large to number its faces.
Model prepareModel(ModelData data);

/// The objects whose class or name says that they are doors, or null.
std::shared_ptr<const ObjectMask> findDoors(const ObjectCatalog& objects);

/// Prepares one mesh, with its vertices as floats about `origin`.
std::shared_ptr<const Mesh> prepareMesh(const MeshData& data, const dvec3& origin = dvec3(0));

}  // namespace scancast
