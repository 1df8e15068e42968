// The step of preparing a mesh that deals its faces into clusters.
#pragma once

#include <span>
#include <vector>

#include "core/scene/prepare/faces.hpp"
#include "core/scene/prepare/mesh_block.hpp"
#include "core/scene/prepare/split.hpp"

namespace scancast {

/// Sorts faces into clusters that are compact in space, and appends those to a mesh's arrays.
class ClusterWriter {
 public:
  ClusterWriter(const MeshData& data, MeshArrays& arrays);

  /// Both reorder the faces as the clusters hold them.
  void addTriangles(std::vector<MeshTriangle>& triangles);
  void addPolygons(std::vector<FlatPolygon>& polygons);

  /// Of each cluster so far.
  const std::vector<Box>& boxes() const { return boxes_; }
  /// The data's positions as the mesh holds them.
  const std::vector<vec3>& positions() const { return positions_; }

 private:
  template <class Face>
  void addFaces(std::vector<Face>& faces);
  bool write(std::span<const SplitItem> items, const std::vector<MeshTriangle>& triangles);
  bool write(std::span<const SplitItem> items, const std::vector<FlatPolygon>& polygons);
  void writeVertex(uint32_t vertex, const std::array<uint32_t, 3>& face);

  const MeshData& data_;
  MeshArrays& arrays_;
  std::vector<vec3> positions_;
  std::vector<uint8_t> places_;  ///< For each vertex, its place in the cluster under way.
  std::vector<Box> boxes_;
};

}  // namespace scancast
