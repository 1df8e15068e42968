#include "core/scene/prepare/representatives.hpp"

#include <algorithm>
#include <cmath>

namespace scancast {
namespace {

using Basis = std::array<uint32_t, 3>;

/// A triangle whose plane and attributes are carried on beyond its edges.
class ExtendedTriangle {
 public:
  ExtendedTriangle(const MeshArrays& arrays, const Basis& basis) : arrays_(&arrays), basis_(basis) {
    const dvec3 side = offset(basis[1]), otherSide = offset(basis[2]);
    across_ = glm::cross(side, otherSide);
    const double scale = 1 / glm::dot(across_, across_);
    second_ = glm::cross(otherSide, across_) * scale;
    third_ = glm::cross(across_, side) * scale;
    const double gap = kFlatness * std::sqrt(std::max(glm::dot(side, side), glm::dot(otherSide, otherSide)));
    mostVolume_ = gap / std::sqrt(scale);
  }

  /// Whether it would give another triangle the same look, from the same side.
  bool represents(const Basis& other) const {
    if (!std::ranges::all_of(other, [&](uint32_t vertex) { return predicts(vertex); })) return false;
    const dvec3 corner = offset(other[0]);
    const dvec3 across = glm::cross(offset(other[1]) - corner, offset(other[2]) - corner);
    return glm::dot(across_, across) > kLeastCosine * std::sqrt(glm::dot(across_, across_) * glm::dot(across, across));
  }

 private:
  /// How far a vertex may lie off the plane, in lengths of the triangle.
  static constexpr double kFlatness = 5e-4;
  /// The cosine of the angle by which two planes may differ.
  static constexpr double kLeastCosine = 0.99995;
  /// How many times its own size it may be carried on, which multiplies its rounding errors. A small face is shaded
  /// with one normal, so a curved one may reach less far.
  static constexpr double kFarthest = 16, kFarthestIfCurved = 2;
  static constexpr double kNormalError = 512, kUvError = 1e-4;

  dvec3 offset(uint32_t vertex) const {
    const auto position = [&](uint32_t at) { return dvec3(arrays_->x[at], arrays_->y[at], arrays_->z[at]); };
    return position(vertex) - position(basis_[0]);
  }

  bool predicts(uint32_t vertex) const {
    if (std::ranges::count(basis_, vertex) > 0) return true;
    const dvec3 point = offset(vertex);
    const double second = glm::dot(second_, point), third = glm::dot(third_, point);
    const double reach = std::max(std::abs(second), std::abs(third));
    // A triangle without an area gives NaN, and fails here.
    if (!(std::abs(glm::dot(across_, point)) <= mostVolume_ && reach <= kFarthest)) return false;
    const auto sameAll = [&](const auto& values) {
      return values.empty() || std::ranges::all_of(basis_, [&](uint32_t own) { return values[own] == values[vertex]; });
    };
    const auto linear = [&](const auto& values, int parts, double error) {
      for (int part = 0; !values.empty() && part < parts; ++part) {
        const auto value = [&](uint32_t at) { return static_cast<double>(values[at][part]); };
        const double first = value(basis_[0]);
        const double expected = first + second * (value(basis_[1]) - first) + third * (value(basis_[2]) - first);
        if (!(std::abs(expected - value(vertex)) <= error)) return false;
      }
      return true;
    };
    return sameAll(arrays_->objects) && sameAll(arrays_->colors) && linear(arrays_->uvs[0], 2, kUvError) &&
           linear(arrays_->uvs[1], 2, kUvError) &&
           (sameAll(arrays_->normals) || (reach <= kFarthestIfCurved && linear(arrays_->normals, 3, kNormalError)));
  }

  const MeshArrays* arrays_;
  Basis basis_;
  dvec3 across_, second_, third_;
  double mostVolume_;
};

/// The triangles of a cluster, which it may reorder.
class ClusterTriangles {
 public:
  ClusterTriangles(MeshArrays& arrays, const Cluster& cluster) : arrays_(&arrays), cluster_(cluster) {
    for (uint32_t face = 0; face < cluster.faceCount; ++face) {
      for (int which = 0; which < 3; ++which) vertices_[face] |= uint64_t{1} << corners(which)[face];
    }
  }

  /// Brings the later faces that one can represent right behind it, and returns the end of that run. It tries the next
  /// in line, and any that shares an edge with the run.
  uint32_t gatherRun(uint32_t first) {
    const ExtendedTriangle triangle(*arrays_, basisOf(first));
    const uint32_t limit = first < cluster_.solidFaces ? cluster_.solidFaces : cluster_.faceCount;
    uint64_t reached = vertices_[first];
    uint32_t end = first + 1;
    for (uint32_t face = end; face < limit; ++face) {
      const uint64_t shared = reached & vertices_[face];
      if ((face > end && (shared & (shared - 1)) == 0) || !triangle.represents(basisOf(face))) continue;
      reached |= vertices_[face];
      moveForward(face, end++);
    }
    return end;
  }

 private:
  uint8_t* corners(size_t which) const {
    return &arrays_->corners[size_t{3} * cluster_.firstFace + which * cluster_.faceCount];
  }
  Basis basisOf(uint32_t face) const {
    const uint32_t first = cluster_.firstVertex;
    return {first + corners(0)[face], first + corners(1)[face], first + corners(2)[face]};
  }
  void moveForward(uint32_t from, uint32_t to) {
    const auto move = [&](auto* values) { std::rotate(values + to, values + from, values + from + 1); };
    move(vertices_.data());
    for (int which = 0; which < 3; ++which) move(corners(which));
  }

  MeshArrays* arrays_;
  Cluster cluster_;
  std::array<uint64_t, kClusterFaces> vertices_{};  ///< A bit for each of a face's.
};

}  // namespace

void findRepresentatives(MeshArrays& arrays) {
  arrays.representatives.resize(arrays.corners.size() / 3);
  for (const Cluster& cluster : arrays.clusters) {
    if (cluster.polygons) continue;
    ClusterTriangles triangles(arrays, cluster);
    for (uint32_t first = 0, end = 0; first < cluster.faceCount; first = end) {
      end = triangles.gatherRun(first);
      std::fill_n(&arrays.representatives[cluster.firstFace + first], end - first, static_cast<uint8_t>(first));
    }
  }
}

}  // namespace scancast
