#include "core/scene/prepare/packs.hpp"

#include <numeric>

#include "core/scene/model.hpp"

namespace scancast {
namespace {

uint32_t copyVertex(const Mesh& from, uint32_t vertex, MeshData& to) {
  to.positions.push_back(from.origin + dvec3(from.position(vertex)));
  if (!from.normals.empty()) to.normals.push_back(from.normal(vertex));
  for (size_t set = 0; set < from.uvs.size(); ++set) {
    if (!from.uvs[set].empty()) to.uvs[set].push_back(from.uvs[set][vertex]);
  }
  if (!from.colors.empty()) {
    const auto [red, green, blue, alpha] = from.colors[vertex];
    to.colors.emplace_back(linearColor(red << 16 | green << 8 | blue), static_cast<float>(alpha) / 255);
  }
  return static_cast<uint32_t>(to.positions.size() - 1);
}

}  // namespace

std::shared_ptr<const Mesh> unpackMember(const Mesh& pack, const PackMember& member) {
  MeshData data;
  std::vector<uint32_t> ring;
  for (const Cluster& cluster : pack.clusters.first(pack.exactClusters)) {
    for (uint32_t face = 0; face < cluster.faceCount; ++face) {
      const std::array<uint32_t, 3> basis = pack.basis(cluster, face);
      if (pack.objects[basis[0]] != member.object) continue;
      if (!cluster.polygons) {
        for (const uint32_t vertex : basis) data.triangles.push_back(copyVertex(pack, vertex, data));
        continue;
      }
      const PolygonRecord& record = pack.polygons[cluster.firstFace + face];
      uint32_t vertex = record.firstVertex;
      for (uint32_t index = 0; index < record.ringCount; ++index) {
        for (ring.clear(); vertex < pack.ringEnds[record.firstRing + index]; ++vertex) {
          ring.push_back(copyVertex(pack, vertex, data));
        }
        if (index == 0) {
          data.addFace(ring);
        } else {
          data.addHole(ring);
        }
      }
    }
  }
  return prepareMesh(data, pack.origin);
}

}  // namespace scancast
