// Turns OBJ's separately indexed positions, texture coordinates and normals into vertices.
#pragma once

#include "core/scene/model_data.hpp"

namespace scancast::importing {

constexpr uint32_t kAbsent = UINT32_MAX;

/// Indices from 0 into the three lists of an OBJ file.
struct ObjCorner {
  uint32_t position = 0, uv = kAbsent, normal = kAbsent;
  bool operator==(const ObjCorner&) const = default;
};

/// Faces, lines or points that become one mesh.
struct ObjBatch {
  struct Element {
    uint32_t cornerCount;
    uint32_t smoothingGroup;  ///< 0 if it is flat or has normals of its own.
  };
  std::vector<ObjCorner> corners;
  std::vector<Element> elements;
};

/// The vertex lists of an OBJ file, in which a corner has an index for each attribute.
class ObjVertices {
 public:
  std::vector<dvec3> positions;
  std::vector<vec4> colors;  ///< Empty, or one for each position.
  std::vector<vec2> uvs;
  std::vector<vec3> normals;

  /// Gives each corner in a smoothing group the mean normal of the group's faces at its position, weighted by area.
  void smooth(std::span<ObjBatch> batches);
  /// Adds a vertex to `mesh` for each distinct corner. Returns the vertex of every corner.
  std::vector<uint32_t> weld(std::span<const ObjCorner> corners, MeshData& mesh);

 private:
  std::vector<uint32_t> newestVertex_;  ///< By position. All absent between calls of `weld`.
};

}  // namespace scancast::importing
