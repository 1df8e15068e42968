#include "core/scene/mesh.hpp"

namespace scancast {

void Mesh::outline(const Cluster& cluster, uint32_t face, Polygon& polygon) const {
  polygon.clear();
  if (isPointCloud()) return;
  if (!cluster.polygons) {
    for (const uint32_t vertex : basis(cluster, face)) polygon.points.emplace_back(position(vertex));
    polygon.closeRing();
    return;
  }
  const PolygonRecord& record = polygons[cluster.firstFace + face];
  uint32_t vertex = record.firstVertex;
  for (const uint32_t end : ringEnds.subspan(record.firstRing, record.ringCount)) {
    for (; vertex < end; ++vertex) polygon.points.emplace_back(position(vertex));
    polygon.closeRing();
  }
}

}  // namespace scancast
