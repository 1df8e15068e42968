// A model as plain arrays: what importers make, and what `prepareModel` makes ready to draw.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/geometry/box.hpp"
#include "core/geometry/view.hpp"
#include "core/scene/environment.hpp"
#include "core/scene/material.hpp"

namespace scancast {

class PointData;

constexpr uint32_t kNoIndex = UINT32_MAX;

/// Faces of one material, as a file gives them. Positions must be finite and indices in range. Fronts run
/// counter-clockwise. Repeated corners and faces without area do no harm.
struct MeshData {
  std::vector<dvec3> positions;
  // Each of these is empty or has an entry for each position. Without normals, faces are shaded flat.
  std::vector<vec3> normals;
  std::array<std::vector<vec2>, 2> uvs;
  std::vector<vec4> colors;  ///< Linear light and alpha.

  std::vector<uint32_t> triangles;  ///< Three indices each.
  // Faces of any shape. Each has one ring or more, of which the first is the outline; see `Rings`.
  std::vector<uint32_t> corners;      ///< The indices of all rings.
  std::vector<uint32_t> ringEnds;     ///< For each ring, the place in `corners` after its last.
  std::vector<uint32_t> polygonEnds;  ///< For each polygon, the place in `ringEnds` after its last.

  std::shared_ptr<PointData> points;  ///< Set for a point cloud, which has nothing else.
  /// Empty, or for each position its object. Only packs of small objects have it; importers leave it.
  std::vector<uint32_t> objects;

  void addFace(std::span<const uint32_t> outline);
  /// Cuts a hole in the face added last.
  void addHole(std::span<const uint32_t> ring);
  size_t faceCount() const { return triangles.size() / 3 + polygonEnds.size(); }

 private:
  bool lastWasTriangle_ = false;
};

/// One use of a mesh. Many may share it.
struct PartData {
  uint32_t mesh = 0, material = 0;
  dmat4 transform{1};  ///< Affine. If it mirrors, fronts stay fronts.
};

/// What a user selects and edits as one thing.
struct ObjectData {
  std::string name;
  std::vector<PartData> parts;
  std::string className, sourceId;  ///< Such as "IfcDoor", and its id in the file. Either may be empty.
  std::string properties;           ///< Empty, or JSON text of the form {group: {name: value}}.
  uint32_t container = kNoIndex;    ///< The innermost that holds it.
  uint32_t former = kNoIndex;       ///< The place in `ModelData::formerNames` of what it was, or was a part of.
};

/// What holds objects without being drawn itself: a building, storey, room, assembly, layer or chain.
struct ContainerData {
  enum class Kind : uint8_t { Other, Storey, Room };

  std::string name, className, sourceId, properties;  ///< As for an object.
  uint32_t parent = kNoIndex;                         ///< It comes earlier in the list.
  Kind kind = Kind::Other;
  Box bounds;                       ///< Of a room's own shape. Empty for other kinds.
  std::optional<double> elevation;  ///< Of a storey's floor, along the up axis.
};

struct Viewpoint {
  std::string name;
  Pose pose;
};

/// What an importer makes of a file. All text is UTF-8.
struct ModelData {
  std::vector<MeshData> meshes;
  std::vector<Material> materials;
  std::vector<ObjectData> objects;
  std::vector<ContainerData> containers;
  /// The names of the objects that version 0.1 made of this file, from which it derived the ids in stored edits.
  /// Namesakes are in its order. Empty if the objects and their names are still the same.
  std::vector<std::string> formerNames;
  double formerScale = 1;      ///< What turns the coordinates of version 0.1, and so of its edits, into these.
  std::optional<double> unit;  ///< Metres in one unit, if the file says.
  std::vector<Light> lights;
  std::vector<Viewpoint> viewpoints;
  dvec3 up{0, 1, 0};
  std::optional<Pose> start;  ///< Chosen from the geometry if absent.
  std::vector<std::string> warnings;
  std::vector<std::string> sources;  ///< The paths of all files that were read, or looked for and not found.
};

}  // namespace scancast
