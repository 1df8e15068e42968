#pragma once

#include <array>
#include <vector>

#include "core/scene/model_data.hpp"

namespace scancast {

/// A face by the indices of its corners in a `MeshData`.
using Triangle = std::array<uint32_t, 3>;

struct FlatPolygon {
  std::vector<uint32_t> corners, ringEnds;
  Triangle basis;  ///< Places in `corners`; see `PolygonRecord`.
};

struct Faces {
  std::vector<Triangle> triangles;
  std::vector<FlatPolygon> polygons;
};

/// The faces to draw. Equal vertices become one; repeated corners and faces without area go. A polygon stays whole
/// unless it is bent, or its normals, colours or texture coordinates are: only triangles give such a face a meaning.
Faces collectFaces(const MeshData& data);

}  // namespace scancast
