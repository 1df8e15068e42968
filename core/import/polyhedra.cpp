#include "core/import/polyhedra.hpp"

#include <algorithm>
#include <cmath>

namespace scancast::importing {
namespace {

constexpr double kOnPlane = 1e-9;

/// Adds the face in the plane of three vertices if it bounds the hull and they are its first three.
void addHullFace(MeshData& mesh, const std::array<uint32_t, 3>& corners) {
  const std::vector<dvec3>& points = mesh.positions;
  const dvec3 anchor = points[corners[0]];
  dvec3 normal = glm::cross(points[corners[1]] - anchor, points[corners[2]] - anchor);
  if (glm::dot(normal, anchor) < 0) normal = -normal;
  std::vector<uint32_t> face;
  dvec3 sum(0);
  for (uint32_t index = 0; index < points.size(); ++index) {
    const double side = glm::dot(points[index] - anchor, normal);
    if (side > kOnPlane) return;
    if (side < -kOnPlane) continue;
    face.push_back(index);
    sum += points[index];
  }
  if (!std::equal(corners.begin(), corners.end(), face.begin())) return;
  const dvec3 centre = sum / static_cast<double>(face.size()), x = anchor - centre, y = glm::cross(normal, x);
  std::ranges::sort(face, {}, [&](uint32_t index) {
    return std::atan2(glm::dot(points[index] - centre, y), glm::dot(points[index] - centre, x));
  });
  mesh.addFace(face);
}

}  // namespace

MeshData symmetricPolyhedron(std::initializer_list<dvec3> seeds) {
  MeshData mesh;
  for (const dvec3& seed : seeds) {
    for (int change = 0; change < 24; ++change) {
      const dvec3 signs(change & 1 ? -1 : 1, change & 2 ? -1 : 1, change & 4 ? -1 : 1);
      const int first = change / 8;
      const dvec3 point = signs * glm::normalize(dvec3(seed[first], seed[(first + 1) % 3], seed[(first + 2) % 3]));
      const auto same = [&](const dvec3& other) { return glm::distance(point, other) < kOnPlane; };
      if (std::ranges::none_of(mesh.positions, same)) mesh.positions.push_back(point);
    }
  }
  for (uint32_t third = 0; third < mesh.positions.size(); ++third) {
    for (uint32_t second = 0; second < third; ++second) {
      for (uint32_t first = 0; first < second; ++first) addHullFace(mesh, {first, second, third});
    }
  }
  return mesh;
}

}  // namespace scancast::importing
