#include "core/import/formats/obj_geometry.hpp"

#include <algorithm>
#include <unordered_map>

#include "core/geometry/polygon.hpp"

namespace scancast::importing {

void ObjVertices::smooth(std::span<ObjBatch> batches) {
  std::unordered_map<uint64_t, uint32_t> sumOf;  // By group and position.
  std::vector<dvec3> sums, ring;
  for (ObjBatch& batch : batches) {
    ObjCorner* next = batch.corners.data();
    for (const auto [cornerCount, group] : batch.elements) {
      const std::span<ObjCorner> face(next, cornerCount);
      next += cornerCount;
      if (group == 0) continue;
      ring.clear();
      for (const ObjCorner& corner : face) ring.push_back(positions[corner.position]);
      const dvec3 area = areaVector(ring);
      for (ObjCorner& corner : face) {
        const auto [sum, isNew] = sumOf.try_emplace(uint64_t{group} << 32 | corner.position, sums.size());
        if (isNew) sums.emplace_back(0);
        sums[sum->second] += area;
        corner.normal = normals.size() + sum->second;
      }
    }
  }
  for (const dvec3& sum : sums) normals.emplace_back(glm::length(sum) > 0 ? glm::normalize(sum) : sum);
}

std::vector<uint32_t> ObjVertices::weld(std::span<const ObjCorner> corners, MeshData& mesh) {
  // The vertices at one position form a chain. Searching only its start keeps the time linear; a double does no harm.
  constexpr int kLongestSearch = 16;
  newestVertex_.resize(positions.size(), kAbsent);
  std::vector<ObjCorner> distinct;
  std::vector<uint32_t> older, indices;
  indices.reserve(corners.size());
  for (const ObjCorner& corner : corners) {
    uint32_t vertex = newestVertex_[corner.position];
    for (int step = 0; vertex != kAbsent && distinct[vertex] != corner; ++step) {
      vertex = step < kLongestSearch ? older[vertex] : kAbsent;
    }
    if (vertex == kAbsent) {
      older.push_back(newestVertex_[corner.position]);
      newestVertex_[corner.position] = vertex = distinct.size();
      distinct.push_back(corner);
    }
    indices.push_back(vertex);
  }

  const bool textured = std::ranges::any_of(distinct, [](const ObjCorner& corner) { return corner.uv != kAbsent; });
  const bool shaded = std::ranges::any_of(distinct, [](const ObjCorner& corner) { return corner.normal != kAbsent; });
  for (const ObjCorner& corner : distinct) {
    newestVertex_[corner.position] = kAbsent;
    mesh.positions.push_back(positions[corner.position]);
    if (!colors.empty()) mesh.colors.push_back(colors[corner.position]);
    if (textured) mesh.uvs[0].push_back(corner.uv == kAbsent ? vec2(0, 1) : uvs[corner.uv]);
    if (shaded) mesh.normals.push_back(corner.normal == kAbsent ? vec3(0) : normals[corner.normal]);
  }
  return indices;
}

}  // namespace scancast::importing
