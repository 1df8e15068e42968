#include "core/import/creases.hpp"

#include <meshoptimizer.h>

#include <algorithm>
#include <cmath>
#include <glm/trigonometric.hpp>
#include <numeric>

#include "core/import/limits.hpp"

namespace scancast::importing {
namespace {

MeshData welded(std::span<const dvec3> positions, std::span<const uint32_t> triangles) {
  if (std::ranges::max(triangles) >= positions.size()) fail("an index of a mesh is out of range");
  std::vector<dvec3> plain(positions.begin(), positions.end());
  for (dvec3& position : plain) position += 0.0;  // Positions are compared as bytes, so -0 must become 0.
  std::vector<uint32_t> numbers(plain.size());
  MeshData mesh;
  mesh.positions.resize(meshopt_generateVertexRemap(numbers.data(), triangles.data(), triangles.size(), plain.data(),
                                                    plain.size(), sizeof(dvec3)));
  mesh.triangles.reserve(triangles.size());
  for (const uint32_t index : triangles) {
    mesh.positions[numbers[index]] = plain[index];
    mesh.triangles.push_back(numbers[index]);
  }
  return mesh;
}

/// The corners of a mesh's triangles, by vertex.
class CornersAround {
 public:
  explicit CornersAround(const MeshData& mesh) : starts_(mesh.positions.size() + 1), corners_(mesh.triangles.size()) {
    for (const uint32_t vertex : mesh.triangles) ++starts_[vertex];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (uint32_t corner = 0; corner < corners_.size(); ++corner) corners_[--starts_[mesh.triangles[corner]]] = corner;
  }
  std::span<const uint32_t> operator[](size_t vertex) const {
    return {corners_.data() + starts_[vertex], corners_.data() + starts_[vertex + 1]};
  }

 private:
  std::vector<uint32_t> starts_, corners_;
};

/// The unit normal of each triangle, or 0 if it has no area.
std::vector<dvec3> triangleNormals(const MeshData& mesh) {
  std::vector<dvec3> normals(mesh.triangles.size() / 3);
  for (size_t face = 0; face < normals.size(); ++face) {
    const auto at = [&](size_t corner) { return mesh.positions[mesh.triangles[3 * face + corner]]; };
    const dvec3 area = glm::cross(at(1) - at(0), at(2) - at(0));
    normals[face] = glm::length(area) > 0 ? glm::normalize(area) : dvec3(0);
  }
  return normals;
}

/// What a corner adds to a normal: its triangle's area, so that a large flat face stays flat beside a small fillet.
double cornerWeight(const MeshData& mesh, uint32_t corner) {
  const auto at = [&](size_t step) { return mesh.positions[mesh.triangles[corner / 3 * 3 + step]]; };
  return glm::length(glm::cross(at(1) - at(0), at(2) - at(0)));
}

}  // namespace

MeshData shadedWithCreases(std::span<const dvec3> positions, std::span<const uint32_t> triangles, double degrees) {
  constexpr size_t kMostAround = 256;  // The work at a vertex is the square of this.
  constexpr float kSameDirection = 0.99999F;
  if (triangles.empty()) return {};
  MeshData flat = welded(positions, triangles), smooth;
  const std::vector<dvec3> normals = triangleNormals(flat);
  const CornersAround around(flat);
  const double crease = std::cos(glm::radians(degrees));
  smooth.triangles.resize(triangles.size());
  bool curved = false;
  for (size_t vertex = 0; vertex < flat.positions.size(); ++vertex) {
    const size_t first = smooth.positions.size();
    for (const uint32_t corner : around[vertex]) {
      const dvec3& own = normals[corner / 3];
      dvec3 sum(0);
      for (const uint32_t other : around[vertex].first(std::min(kMostAround, around[vertex].size()))) {
        if (glm::dot(own, normals[other / 3]) > crease) sum += normals[other / 3] * cornerWeight(flat, other);
      }
      const vec3 normal = glm::length(sum) > 0 ? glm::normalize(sum) : own;
      curved |= own != dvec3(0) && glm::dot(normal, vec3(own)) < kSameDirection;
      size_t index = std::max(first, smooth.normals.size() - std::min(smooth.normals.size(), kMostAround));
      while (index < smooth.normals.size() && glm::dot(smooth.normals[index], normal) < kSameDirection) ++index;
      if (index == smooth.normals.size()) {
        smooth.positions.push_back(flat.positions[vertex]);
        smooth.normals.push_back(normal);
      }
      smooth.triangles[corner] = index;
    }
  }
  return curved ? std::move(smooth) : std::move(flat);
}

}  // namespace scancast::importing
