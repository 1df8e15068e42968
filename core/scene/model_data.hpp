// A model as plain arrays: what importers make, and what `prepareModel` makes ready to draw.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/geometry/view.hpp"
#include "core/scene/environment.hpp"
#include "core/scene/material.hpp"

namespace scancast {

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
  std::vector<Light> lights;
  std::vector<Viewpoint> viewpoints;
  dvec3 up{0, 1, 0};
  std::optional<Pose> start;  ///< Chosen from the geometry if absent.
  std::vector<std::string> warnings;
  std::vector<std::string> sources;  ///< The paths of all files that were read, or looked for and not found.
};

}  // namespace scancast
