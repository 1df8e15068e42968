#include "core/scene/prepare/cluster_writer.hpp"

#include <algorithm>
#include <cmath>

namespace scancast {
namespace {

constexpr uint8_t kNoPlace = 255;
/// Polygons share a cluster only up to this many corners, so that large ones are culled one by one.
constexpr size_t kMostSharedCorners = 128;

bool isDirection(const dvec3& vector) {
  return std::isnormal(glm::dot(vector, vector));
}

}  // namespace

ClusterWriter::ClusterWriter(const MeshData& data, MeshArrays& arrays)
    : data_(data), arrays_(arrays), places_(data.positions.size(), kNoPlace) {
  positions_.reserve(data.positions.size());
  for (const dvec3& position : data.positions) positions_.emplace_back(position - arrays.facts.origin);
}

void ClusterWriter::addTriangles(std::vector<MeshTriangle>& triangles) {
  addFaces(triangles);
}

void ClusterWriter::addPolygons(std::vector<FlatPolygon>& polygons) {
  addFaces(polygons);
}

/// Splits the faces until `write` takes a run of them as one cluster.
template <class Face>
void ClusterWriter::addFaces(std::vector<Face>& faces) {
  if (faces.empty()) return;
  std::vector<SplitItem> items(faces.size());
  for (uint32_t index = 0; index < faces.size(); ++index) {
    items[index].index = index;
    for (const uint32_t vertex : faces[index].corners) items[index].add(positions_[vertex], positions_[vertex]);
  }
  for (std::vector<std::span<SplitItem>> runs{items}; !runs.empty();) {
    const std::span<SplitItem> run = runs.back();
    runs.pop_back();
    if (run.size() <= kClusterFaces) {
      const auto solid = [&](const SplitItem& item) { return faces[item.index].solid; };
      std::ranges::sort(run, {}, [&](const SplitItem& item) { return uint64_t{!solid(item)} << 32 | item.index; });
      if (write(run, faces)) {
        arrays_.clusters.back().solidFaces = static_cast<uint8_t>(std::ranges::count_if(run, solid));
        const SplitItem box = enclose(run);
        boxes_.push_back({box.low, box.high});
        continue;
      }
    }
    const size_t cut = splitItems(run);
    runs.insert(runs.end(), {run.subspan(cut), run.first(cut)});
  }
  std::vector<Face> ordered;
  ordered.reserve(faces.size());
  for (const SplitItem& item : items) ordered.push_back(std::move(faces[item.index]));
  faces = std::move(ordered);
}

bool ClusterWriter::write(std::span<const SplitItem> items, const std::vector<MeshTriangle>& triangles) {
  struct Use {
    uint32_t vertex, face;
  };
  std::array<Use, kClusterVertices + 3> uses{};
  uint32_t used = 0;
  for (size_t at = 0; at < items.size() && used <= kClusterVertices; ++at) {
    for (const uint32_t vertex : triangles[items[at].index].corners) {
      if (places_[vertex] != kNoPlace) continue;
      places_[vertex] = static_cast<uint8_t>(used);
      uses[used++] = {vertex, items[at].index};
    }
  }
  const bool fits = used <= kClusterVertices;
  if (fits) {
    arrays_.clusters.push_back({static_cast<uint32_t>(arrays_.x.size()), used,
                                static_cast<uint32_t>(arrays_.corners.size() / 3), static_cast<uint16_t>(items.size()),
                                false});
    for (const Use& use : std::span(uses).first(used)) writeVertex(use.vertex, triangles[use.face].corners);
    for (int corner = 0; corner < 3; ++corner) {
      for (const SplitItem& item : items) arrays_.corners.push_back(places_[triangles[item.index].corners[corner]]);
    }
  }
  for (const Use& use : std::span(uses).first(used)) places_[use.vertex] = kNoPlace;
  return fits;
}

bool ClusterWriter::write(std::span<const SplitItem> items, const std::vector<FlatPolygon>& polygons) {
  size_t corners = 0;
  for (const SplitItem& item : items) corners += polygons[item.index].corners.size();
  if (items.size() > 1 && corners > kMostSharedCorners) return false;
  arrays_.clusters.push_back({static_cast<uint32_t>(arrays_.x.size()), static_cast<uint32_t>(corners),
                              static_cast<uint32_t>(arrays_.polygons.size()), static_cast<uint16_t>(items.size()),
                              true});
  for (const SplitItem& item : items) {
    const FlatPolygon& polygon = polygons[item.index];
    const auto first = static_cast<uint32_t>(arrays_.x.size());
    const auto [a, b, c] = polygon.basis;
    arrays_.polygons.push_back({first,
                                static_cast<uint32_t>(arrays_.ringEnds.size()),
                                static_cast<uint32_t>(polygon.ringEnds.size()),
                                {first + a, first + b, first + c}});
    for (const uint32_t end : polygon.ringEnds) arrays_.ringEnds.push_back(first + end);
    for (const uint32_t vertex : polygon.corners) {
      writeVertex(vertex, {polygon.corners[a], polygon.corners[b], polygon.corners[c]});
    }
  }
  return true;
}

/// `face` is one that uses the vertex. It gives the normal if the file's is no direction.
void ClusterWriter::writeVertex(uint32_t vertex, const std::array<uint32_t, 3>& face) {
  arrays_.x.push_back(positions_[vertex].x);
  arrays_.y.push_back(positions_[vertex].y);
  arrays_.z.push_back(positions_[vertex].z);
  if (!data_.normals.empty()) {
    dvec3 normal = data_.normals[vertex];
    const dvec3& corner = data_.positions[face[0]];
    if (!isDirection(normal)) normal = glm::cross(data_.positions[face[1]] - corner, data_.positions[face[2]] - corner);
    arrays_.normals.push_back(normalToStore(isDirection(normal) ? glm::normalize(normal) : dvec3(0, 0, 1)));
  }
  for (size_t set = 0; set < data_.uvs.size(); ++set) {
    if (!data_.uvs[set].empty()) arrays_.uvs[set].push_back(data_.uvs[set][vertex]);
  }
  if (!data_.colors.empty()) arrays_.colors.push_back(colorToStore(data_.colors[vertex]));
  if (!data_.objects.empty()) arrays_.objects.push_back(data_.objects[vertex]);
}

}  // namespace scancast
