// A mesh's arrays lie in one block of bytes without pointers, so that it can be saved and mapped as it is.
#pragma once

#include <functional>
#include <vector>

#include "core/scene/mesh.hpp"

namespace scancast {

/// The plain values of a `Mesh`.
struct MeshFacts {
  dvec3 origin{0};
  Box bounds;
  uint64_t faceCount = 0;
  uint32_t exactClusters = 0;
  uint16_t pointColors = 0, pointIntensities = 0;
};

/// A mesh while it is being built. See `Mesh` for the arrays.
struct MeshArrays {
  MeshFacts facts;
  std::vector<float> x, y, z;
  std::vector<std::array<int16_t, 3>> normals;
  std::array<std::vector<vec2>, 2> uvs;
  std::vector<std::array<uint8_t, 4>> colors;
  std::vector<ObjectNumber> objects;
  std::vector<Cluster> clusters;
  std::vector<uint8_t> corners, representatives;
  std::vector<PolygonRecord> polygons;
  std::vector<uint32_t> ringEnds;
  std::vector<TreeNode> tree;
  std::vector<DetailLevels> levels;
  std::vector<PointReach> reaches;
  std::vector<PointNode> pointNodes;
  std::vector<PackMember> members;
};

// Between a vertex's values and the form in which a mesh keeps them.
std::array<uint8_t, 4> colorToStore(const vec4& linear);
vec4 colorOfStored(const std::array<uint8_t, 4>& stored);
std::array<int16_t, 3> normalToStore(const dvec3& unit);

std::shared_ptr<const Mesh> storeMesh(const MeshArrays& arrays);

/// The same for a point cloud that may be larger than memory. `fill` is given the mesh, and writes the `count`
/// entries of its `x`, `y`, `z` and `colors`, which `arrays` leaves empty.
std::shared_ptr<const Mesh> storeCloud(const MeshArrays& arrays, size_t count,
                                       const std::function<void(const Mesh&)>& fill);

/// The mesh in a block that `storeMesh` made, which must start at a multiple of 8 bytes. `storage` keeps it alive.
std::shared_ptr<const Mesh> viewMesh(std::span<const std::byte> block, std::shared_ptr<const void> storage);

}  // namespace scancast
