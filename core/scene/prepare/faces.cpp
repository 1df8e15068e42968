#include "core/scene/prepare/faces.hpp"

#include <meshoptimizer.h>

#include <algorithm>
#include <numeric>
#include <optional>

#include "core/geometry/polygon.hpp"

namespace scancast {
namespace {

/// Clipping ears can take cubic time. A bent face with more corners than this, or with holes, is drawn as if flat.
constexpr size_t kMostCornersToSplit = 512;
/// A pack's faces are small, and small triangles are drawn 16 at a time. So it splits flat faces too, up to this size.
constexpr size_t kMostCornersOfPackedFace = 16;

void addRing(FlatPolygon& polygon, std::span<const uint32_t> ring, const MeshData& data) {
  const size_t start = polygon.corners.size();
  for (size_t index = 0; index < ring.size(); ++index) {
    const uint32_t next = ring[index + 1 == ring.size() ? 0 : index + 1];
    if (data.positions[ring[index]] != data.positions[next]) polygon.corners.push_back(ring[index]);
  }
  if (polygon.corners.size() - start < 3) return polygon.corners.resize(start);
  polygon.ringEnds.push_back(static_cast<uint32_t>(polygon.corners.size()));
}

/// Three points of an outline that span a large triangle, turning as the outline does.
std::optional<std::array<uint32_t, 3>> findBasis(std::span<const dvec3> outline) {
  const auto best = [&](auto score) {
    return static_cast<uint32_t>(std::ranges::max_element(outline, {}, score) - outline.begin());
  };
  const auto square = [](const dvec3& vector) { return glm::dot(vector, vector); };
  const uint32_t a = best([&](const dvec3& point) { return square(point - outline[0]); });
  const uint32_t b = best([&](const dvec3& point) { return square(point - outline[a]); });
  const auto areaWith = [&](const dvec3& point) { return glm::cross(outline[b] - outline[a], point - outline[a]); };
  const uint32_t c = best([&](const dvec3& point) { return square(areaWith(point)); });
  if (square(areaWith(outline[c])) == 0) return std::nullopt;
  return glm::dot(areaWith(outline[c]), areaVector(outline)) < 0 ? std::array{a, c, b} : std::array{a, b, c};
}

/// Whether the basis predicts the position and attributes of every corner.
bool isLinear(const FlatPolygon& polygon, const MeshData& data) {
  const uint32_t a = polygon.corners[polygon.basis[0]], b = polygon.corners[polygon.basis[1]],
                 c = polygon.corners[polygon.basis[2]];
  const dvec3 ab = data.positions[b] - data.positions[a], ac = data.positions[c] - data.positions[a];
  const dvec3 area = glm::cross(ab, ac), dual = area / glm::dot(area, area);
  // Splitting a quad is always safe; a larger outline gets more room for the rounding in its file.
  const double mostBend = (polygon.corners.size() == 4 ? 1e-5 : 1e-3) * std::max(glm::length(ab), glm::length(ac));
  return std::ranges::all_of(polygon.corners, [&](uint32_t vertex) {
    const dvec3 offset = data.positions[vertex] - data.positions[a];
    const auto s = static_cast<float>(glm::dot(glm::cross(offset, ac), dual));
    const auto t = static_cast<float>(glm::dot(glm::cross(ab, offset), dual));
    const auto fits = [&](const auto& values, float tolerance) {
      if (values.empty()) return true;
      return glm::distance(values[a] + (values[b] - values[a]) * s + (values[c] - values[a]) * t, values[vertex]) <=
             tolerance;
    };
    return std::abs(glm::dot(offset, area)) <= mostBend * glm::length(area) && fits(data.normals, 0.01F) &&
           fits(data.uvs[0], 5e-4F) && fits(data.uvs[1], 5e-4F) && fits(data.colors, 0.002F);
  });
}

}  // namespace

std::vector<uint32_t> firstEqualVertices(const MeshData& data, bool attributes) {
  const size_t count = data.positions.size();
  if (count == 0) return {};
  std::vector<meshopt_Stream> streams;
  const auto addStream = [&](const auto& values) {
    if (!values.empty()) streams.push_back({values.data(), sizeof values[0], sizeof values[0]});
  };
  addStream(data.positions);
  addStream(data.objects);
  if (attributes) {
    addStream(data.normals);
    addStream(data.uvs[0]);
    addStream(data.uvs[1]);
    addStream(data.colors);
  }
  std::vector<uint32_t> same(count);
  std::iota(same.begin(), same.end(), 0);
  same.resize((count + 2) / 3 * 3);  // The library takes whole triangles only.
  meshopt_generateShadowIndexBufferMulti(same.data(), same.data(), same.size(), count, streams.data(), streams.size());
  same.resize(count);
  return same;
}

Faces collectFaces(const MeshData& data) {
  const std::vector<uint32_t> same = firstEqualVertices(data, true);
  Faces faces;
  const auto addTriangle = [&](uint32_t a, uint32_t b, uint32_t c) {
    const dvec3 area = glm::cross(data.positions[b] - data.positions[a], data.positions[c] - data.positions[a]);
    // A triangle along a line stays, since it may close a seam between its neighbours.
    const bool repeats =
        area == dvec3(0) && (data.positions[a] == data.positions[b] || data.positions[b] == data.positions[c] ||
                             data.positions[c] == data.positions[a]);
    if (!repeats) faces.triangles.push_back({{same[a], same[b], same[c]}});
  };
  faces.triangles.reserve(data.triangles.size() / 3);
  for (size_t at = 0; at + 2 < data.triangles.size(); at += 3) {
    addTriangle(data.triangles[at], data.triangles[at + 1], data.triangles[at + 2]);
  }

  std::vector<dvec3> outline;
  uint32_t ring = 0, corner = 0;
  for (const uint32_t polygonEnd : data.polygonEnds) {
    FlatPolygon polygon;
    for (; ring < polygonEnd; corner = data.ringEnds[ring++]) {
      addRing(polygon, std::span(data.corners).subspan(corner, data.ringEnds[ring] - corner), data);
    }
    if (polygon.ringEnds.empty()) continue;
    outline.clear();
    for (uint32_t at = 0; at < polygon.ringEnds[0]; ++at) outline.push_back(data.positions[polygon.corners[at]]);
    const auto basis = findBasis(outline);
    if (!basis) continue;
    polygon.basis = *basis;
    const bool splittable = polygon.ringEnds.size() == 1 && outline.size() <= kMostCornersToSplit;
    if (!splittable ||
        (outline.size() > (data.objects.empty() ? 3 : kMostCornersOfPackedFace) && isLinear(polygon, data))) {
      faces.polygons.push_back(std::move(polygon));
      continue;
    }
    const std::vector<uint32_t> places = triangulate(outline);
    for (size_t at = 0; at < places.size(); at += 3) {
      addTriangle(polygon.corners[places[at]], polygon.corners[places[at + 1]], polygon.corners[places[at + 2]]);
    }
  }
  return faces;
}

}  // namespace scancast
