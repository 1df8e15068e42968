// A mesh as the engines read it: faces in clusters, a tree over the clusters, and levels of detail.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "core/geometry/box.hpp"
#include "core/geometry/polygon.hpp"
#include "core/scene/object_mask.hpp"
#include "core/scene/tree.hpp"

namespace scancast {

constexpr int kClusterFaceBits = 7;
constexpr int kClusterFaces = 1 << kClusterFaceBits;
constexpr int kClusterVertices = 64;  ///< For triangles. A cluster of polygons has as many as they need.

/// Faces that lie close together, with a run of vertices of their own. All are triangles, all are polygons or
/// all are points. A point counts as a face with one vertex.
struct Cluster {
  uint32_t firstVertex, vertexCount;
  uint32_t firstFace;  ///< Counts the mesh's triangles, or its polygons.
  uint16_t faceCount;
  bool polygons;
  /// So many of its faces, the first, belong to closed shells. From outside the mesh their backs never show.
  uint8_t solidFaces;
};

/// A flat face of any shape. Its rings are consecutive runs of vertices.
struct PolygonRecord {
  uint32_t firstVertex, firstRing, ringCount;
  /// Three of its vertices, counter-clockwise from the front. Position and every attribute are linear across the
  /// face, so this triangle, extended, gives them everywhere.
  std::array<uint32_t, 3> basis;
};

/// A stand-in of fewer faces for all that lies below a tree node. It has the same border, so that it meets any level
/// of its neighbours without cracks.
struct DetailLevel {
  uint32_t firstCluster = 0, clusterCount = 0;  ///< None if there is no such level.
  float error = 0;                              ///< In the mesh's units.
};
/// A node's levels, the finer first.
using DetailLevels = std::array<DetailLevel, 2>;

/// How far the points of a cluster must reach to close the surface that they sample, in the mesh's units. They are
/// ordered so that the first few cover it too, more coarsely: the first n must reach `spread` / sqrt(n).
struct PointReach {
  float radius, spread;
};

/// What a node of a point cloud's tree has besides its boxes: clusters that stand for all the points below it.
struct PointNode {
  uint32_t firstCluster, clusterCount;
  float radius;  ///< The largest of those clusters.
  float widest;  ///< The largest radius of an exact cluster below.
};

/// One of the small objects in a pack.
struct PackMember {
  ObjectNumber object;
  uint32_t faceCount;  ///< As the file counts them.
  vec3 low, high;
};

/// Faces prepared for drawing. Immutable; the arrays lie in `storage`, which is heap memory or a mapped file.
struct Mesh {
  /// Coordinates, corners and representatives can be read this many entries past their end, so that vector loads need
  /// no mask.
  static constexpr int kPadding = 16;

  dvec3 origin{0};             ///< Vertices are floats about this point.
  Box bounds;                  ///< About `origin`.
  uint64_t faceCount = 0;      ///< As the file counts them.
  uint32_t exactClusters = 0;  ///< The first clusters are the exact geometry; the others are coarser levels of it.
  bool pointColors = false, pointIntensities = false;  ///< Which parts of a point cloud's `colors` its file gave.

  std::span<const float> x, y, z;
  // Each of these is empty or has an entry for each vertex.
  std::span<const std::array<int16_t, 3>> normals;  ///< Unit vectors times 32767.
  std::array<std::span<const vec2>, 2> uvs;
  std::span<const std::array<uint8_t, 4>> colors;  ///< sRGB, and alpha or a point's intensity.
  std::span<const ObjectNumber> objects;           ///< Only in a mesh that holds many.

  std::span<const Cluster> clusters;
  /// For each cluster of triangles: all first corners, all second, all third, counted from its first vertex.
  std::span<const uint8_t> corners;
  /// For each triangle, the place in its cluster of the first of a run that can be shaded as one face, such as the
  /// pieces of a polygon. Runs are unbroken, so that their ids keep their order against all other faces.
  std::span<const uint8_t> representatives;
  std::span<const PolygonRecord> polygons;
  std::span<const uint32_t> ringEnds;     ///< For each ring, the vertex after its last.
  std::span<const TreeNode> tree;         ///< Over the exact clusters. Empty if there is only one.
  std::span<const DetailLevels> levels;   ///< For each node of the tree.
  std::span<const PointReach> reaches;    ///< For each cluster of a point cloud, which always has a tree.
  std::span<const PointNode> pointNodes;  ///< A point cloud's, instead of `levels`.
  std::span<const PackMember> members;    ///< A pack's.
  std::span<const std::byte> block;       ///< All of the above, as `viewMesh` reads it.
  std::shared_ptr<const void> storage;

  bool isPointCloud() const { return !reaches.empty(); }
  vec3 position(uint32_t vertex) const { return {x[vertex], y[vertex], z[vertex]}; }
  vec3 normal(uint32_t vertex) const {
    return vec3(normals[vertex][0], normals[vertex][1], normals[vertex][2]) * (1.0F / 32767);
  }
  /// Replaces `polygon` with a face's rings. A point has none.
  void outline(const Cluster& cluster, uint32_t face, Polygon& polygon) const;
  /// A triangle's vertices, a polygon's basis, or a point's vertex three times.
  std::array<uint32_t, 3> basis(const Cluster& cluster, uint32_t face) const {
    if (cluster.polygons) return polygons[cluster.firstFace + face].basis;
    if (corners.empty()) return {cluster.firstVertex + face, cluster.firstVertex + face, cluster.firstVertex + face};
    const uint8_t* corner = &corners[size_t{3} * cluster.firstFace + face];
    return {cluster.firstVertex + corner[0], cluster.firstVertex + corner[cluster.faceCount],
            cluster.firstVertex + corner[2 * cluster.faceCount]};
  }
};

}  // namespace scancast
