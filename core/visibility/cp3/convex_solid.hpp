// Finds the convex solids in a mesh, which are what CP3 (Barkan and Gordon, "CP3") draws.
#pragma once

#include <span>
#include <vector>

#include "core/scene/mesh.hpp"

namespace scancast {

/// A convex polyhedron in a mesh's space, as the graph of its edges.
struct ConvexSolid {
  using Index = uint16_t;
  static constexpr size_t kMostFaces = 30000;

  struct Edge {
    Index from, to;
    std::array<Index, 2> faces;
  };
  /// An edge as one of its vertices sees it.
  struct Spoke {
    Index to;
    Index faceBefore, faceAfter;  ///< Going round the vertex.
  };

  Box bounds;
  dvec3 centre;  ///< A point inside.
  std::vector<vec3> vertices;
  std::vector<vec4> planes;       ///< For each face, about `centre`, with a unit normal that points out.
  std::vector<uint32_t> faceIds;  ///< For each face, its surface id less that of the mesh's first face.
  std::vector<Edge> edges;
  std::vector<Spoke> spokes;
  std::vector<uint32_t> firstSpokes;  ///< For each vertex, and one more.
  bool frontsOutside = true;          ///< Whether the mesh gives every face with its front outside.

  /// Counter-clockwise, seen from outside.
  std::span<const Spoke> spokesOf(Index vertex) const {
    return {spokes.data() + firstSpokes[vertex], spokes.data() + firstSpokes[vertex + 1]};
  }
};

struct MeshSolids {
  std::vector<ConvexSolid> solids;
  std::vector<uint32_t> otherFaces;  ///< Like `ConvexSolid::faceIds`.
};

/// Joins a mesh's faces along the edges that two of them share, by position, and finds the connected components that
/// are closed and convex. It takes time in proportion to the mesh's corners.
MeshSolids findConvexSolids(const Mesh& mesh);

}  // namespace scancast
