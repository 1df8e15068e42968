#include "core/scene/prepare/detail_levels.hpp"

#include <meshoptimizer.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/geometry/polygon.hpp"

namespace scancast {
namespace {

/// Fewer faces than this cost less to draw than a level costs to keep.
constexpr size_t kFewestToSimplify = 192;
/// A level is drawn without culling inside it, so it must be small.
constexpr size_t kMostInLevel = 8192;
constexpr size_t kMostPolygonCorners = 8;

/// Triangles that stand for a part of the mesh.
struct StandIn {
  std::vector<MeshTriangle> triangles;
  float error = 0;
};

class LevelBuilder {
 public:
  LevelBuilder(const MeshData& data, const Faces& faces, ClusterWriter& writer, MeshArrays& arrays)
      : data_(data), faces_(faces), writer_(writer), arrays_(arrays), local_(data.positions.size(), kUnused) {}

  /// Builds the levels of a node and all below it. Returns the coarsest, unless the node cannot have one.
  std::optional<StandIn> build(uint32_t index) {
    const TreeNode& node = arrays_.tree[index];
    StandIn all;
    bool complete = true;
    for (const uint32_t child : std::span(node.child, node.count)) {
      const std::optional<StandIn> part = child & TreeNode::kLeaf ? exact(child & ~TreeNode::kLeaf) : build(child);
      complete = complete && part;
      if (!complete) continue;
      all.triangles.insert(all.triangles.end(), part->triangles.begin(), part->triangles.end());
      all.error = std::max(all.error, part->error);
    }
    if (!complete || all.triangles.size() > 4 * kMostInLevel) return std::nullopt;
    for (DetailLevel& level : arrays_.levels[index]) {
      if (all.triangles.size() < kFewestToSimplify) break;
      StandIn coarse = simplify(all);
      if (2 * coarse.triangles.size() > all.triangles.size() || coarse.triangles.empty()) break;
      all = std::move(coarse);
      level.firstCluster = static_cast<uint32_t>(arrays_.clusters.size());
      writer_.addTriangles(all.triangles);
      level.clusterCount = static_cast<uint32_t>(arrays_.clusters.size()) - level.firstCluster;
      level.error = std::max(all.error, shadingError(all));
    }
    return all;
  }

 private:
  static constexpr uint32_t kUnused = ~0U;

  std::optional<StandIn> exact(uint32_t index) const {
    const Cluster& cluster = arrays_.clusters[index];
    if (!cluster.polygons) {
      const auto first = faces_.triangles.begin() + cluster.firstFace;
      return StandIn{{first, first + cluster.faceCount}};
    }
    StandIn split;
    for (const FlatPolygon& polygon : std::span(faces_.polygons).subspan(cluster.firstFace, cluster.faceCount)) {
      const std::vector<uint32_t>& corners = polygon.corners;
      if (polygon.ringEnds.size() > 1 || corners.size() > kMostPolygonCorners) return std::nullopt;
      std::array<dvec3, kMostPolygonCorners> ring{};
      std::ranges::transform(corners, ring.begin(), [&](uint32_t vertex) { return data_.positions[vertex]; });
      const std::vector<uint32_t> places = triangulate(std::span(ring).first(corners.size()));
      for (size_t at = 0; at < places.size(); at += 3) {
        split.triangles.push_back(
            {{corners[places[at]], corners[places[at + 1]], corners[places[at + 2]]}, polygon.solid});
      }
    }
    return split;
  }

  /// Aims at a quarter of the faces, keeping the border.
  StandIn simplify(const StandIn& fine) {
    // The simplifier's time grows with the vertices that it is shown, so number just these.
    std::vector<uint32_t> vertices, indices;
    std::vector<vec3> positions;
    for (const MeshTriangle& triangle : fine.triangles) {
      for (const uint32_t vertex : triangle.corners) {
        if (local_[vertex] == kUnused) {
          local_[vertex] = static_cast<uint32_t>(vertices.size());
          vertices.push_back(vertex);
          positions.push_back(writer_.positions()[vertex]);
        }
        indices.push_back(local_[vertex]);
      }
    }
    for (const uint32_t vertex : vertices) local_[vertex] = kUnused;

    float error = 0;
    indices.resize(meshopt_simplify(indices.data(), indices.data(), indices.size(), &positions[0].x, positions.size(),
                                    sizeof(vec3), fine.triangles.size() / 4 * 3, 0.05F, meshopt_SimplifyLockBorder,
                                    &error));
    // The simplifier reports a mean distance from the old planes. Doubling it covers the peaks.
    StandIn coarse{{}, fine.error + 2 * error * meshopt_simplifyScale(&positions[0].x, positions.size(), sizeof(vec3))};
    const bool solid = std::ranges::all_of(fine.triangles, &MeshTriangle::solid);
    for (size_t at = 0; at < indices.size(); at += 3) {
      coarse.triangles.push_back(
          {{vertices[indices[at]], vertices[indices[at + 1]], vertices[indices[at + 2]]}, solid});
    }
    return coarse;
  }

  /// The simplifier does not see colours, texture coordinates or normals. This error keeps a level from being used
  /// until its faces are so small on the screen that those hardly matter.
  float shadingError(const StandIn& level) const {
    const std::vector<vec3>& positions = writer_.positions();
    double area = 0;
    for (const MeshTriangle& triangle : level.triangles) {
      const auto [a, b, c] = triangle.corners;
      area += glm::length(glm::cross(dvec3(positions[b] - positions[a]), dvec3(positions[c] - positions[a]))) / 2;
    }
    const double samplesAcross = data_.colors.empty() ? 3 : 2;
    return static_cast<float>(std::sqrt(area / static_cast<double>(level.triangles.size())) / samplesAcross);
  }

  const MeshData& data_;
  const Faces& faces_;
  ClusterWriter& writer_;
  MeshArrays& arrays_;
  std::vector<uint32_t> local_;
};

}  // namespace

void addDetailLevels(const MeshData& data, const Faces& faces, ClusterWriter& writer, MeshArrays& arrays) {
  if (!arrays.tree.empty()) LevelBuilder(data, faces, writer, arrays).build(0);
}

}  // namespace scancast
