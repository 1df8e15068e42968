// The first step of preparing a mesh: a file's faces become clean triangles and flat polygons.
#pragma once

#include <array>
#include <vector>

#include "core/scene/model_data.hpp"

namespace scancast {

/// A face by the indices of its corners in a `MeshData`.
struct MeshTriangle {
  std::array<uint32_t, 3> corners;
  bool solid = false;  ///< See `markSolids`.
};

struct FlatPolygon {
  std::vector<uint32_t> corners, ringEnds;
  std::array<uint32_t, 3> basis;  ///< Places in `corners`; see `PolygonRecord`.
  bool solid = false;
};

struct Faces {
  std::vector<MeshTriangle> triangles;
  std::vector<FlatPolygon> polygons;
};

/// For each vertex, the first one of its object at the same position and, if asked, with the same attributes.
std::vector<uint32_t> firstEqualVertices(const MeshData& data, bool attributes);

/// The faces to draw. Equal vertices become one; repeated corners and faces without area go. A polygon stays whole
/// unless it is bent, or its normals, colours or texture coordinates are: only triangles give such a face a meaning.
Faces collectFaces(const MeshData& data);

}  // namespace scancast
