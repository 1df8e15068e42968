#include "core/drawing/exposed_faces.hpp"

#include <algorithm>
#include <array>

#include "core/visibility/common/convex_pieces.hpp"

namespace scancast {
namespace {

constexpr uint64_t kMostExposed = 600000;

struct ClusterInView {
  const Layer* layer;
  SurfaceId firstSurface;
  Box onScreen;  ///< In x, y and nearness. It has no bounds if the cluster passes the eye.
};

Box screenBox(const Mesh& mesh, const Cluster& cluster, const dmat4& toScreen) {
  Box box;
  for (uint32_t vertex = cluster.firstVertex; vertex < cluster.firstVertex + cluster.vertexCount; ++vertex) {
    const dvec4 point = toScreen * dvec4(mesh.position(vertex), 1);
    if (point.w < 1) return {dvec3(-INFINITY), dvec3(INFINITY)};
    box.add(dvec3(point) / point.w);
  }
  return box;
}

class Exposer {
 public:
  Exposer(const Sweep& sweep, Budget& steps)
      : sweep_(sweep), projector_(sweep), steps_(steps), exposed_(sweep.camera, steps) {}

  Occluders run(std::span<const Cap> caps) {
    for (const Cap& cap : caps) offer(cap.rings, cap.plane, kCutSurface);
    for (const ClusterInView& cluster : clustersNearToFar()) {
      if (!hidden(cluster.onScreen)) offerFaces(*cluster.layer, cluster.firstSurface);
    }
    return std::move(exposed_);
  }

 private:
  std::vector<ClusterInView> clustersNearToFar() {
    std::vector<ClusterInView> clusters;
    Handover(sweep_).forEachTaken([&](uint32_t layerIndex, uint32_t index) {
      const Layer& layer = sweep_.scene->layers()[layerIndex];
      const Instance& instance = layer.group->instances()[index];
      if (!projector_.mayShow(instance.bounds())) return;
      const dmat4 toScreen = sweep_.camera.toScreen(instance.toWorld);
      for (uint32_t number = 0; number < instance.mesh->exactClusters; ++number) {
        const Cluster& cluster = instance.mesh->clusters[number];
        steps_.spend(100 + cluster.vertexCount);
        Box box = screenBox(*instance.mesh, cluster, toScreen);
        box.low = glm::max(box.low, dvec3(0));
        box.high = glm::min(box.high, dvec3(sweep_.camera.width(), sweep_.camera.height(), 1));
        if (box.low.x < box.high.x && box.low.y < box.high.y)
          clusters.push_back({&layer, layer.surface(index, number), box});
      }
    });
    std::ranges::stable_sort(clusters, std::greater(), [](const ClusterInView& each) { return each.onScreen.high.z; });
    return clusters;
  }

  bool hidden(const Box& box) {
    const std::array<dvec2, 4> corners{box.corner(0), box.corner(1), box.corner(3), box.corner(2)};
    return exposed_.hide({corners, {.atOrigin = box.high.z}, kCutSurface});
  }

  void offerFaces(const Layer& layer, SurfaceId firstSurface) {
    Face face = sweep_.scene->face(firstSurface);
    steps_.spend(30 * face.cluster->faceCount + 10 * face.cluster->vertexCount);
    for (; face.index < face.cluster->faceCount; ++face.index) {
      if (layer.shows(face) && projector_.project(face))
        offer(projector_.rings(), projector_.plane(), firstSurface + face.index);
    }
  }

  void offer(const Rings<dvec2>& polygon, const NearnessPlane& plane, SurfaceId surface) {
    splitIntoConvexPieces(polygon, pieces_, steps_);
    for (size_t index = 0; index < pieces_.ends.size(); ++index) {
      const std::span<const dvec2> ring = pieces_.ring(index);
      const double area = doubleArea(ring);
      if (std::abs(area) < 1e-9) continue;
      corners_.assign(ring.begin(), ring.end());
      if (area < 0) std::ranges::reverse(corners_);
      const Facet facet{corners_, plane, surface};
      if (exposed_.hide(facet)) continue;
      count_.spend(1);
      exposed_.add(facet);
    }
  }

  const Sweep& sweep_;
  Projector projector_;
  Budget& steps_;
  Budget count_{"cross", kMostExposed, "exposed faces"};
  Occluders exposed_;
  Rings<dvec2> pieces_;
  std::vector<dvec2> corners_;
};

}  // namespace

Occluders findExposedFaces(const Sweep& sweep, std::span<const Cap> caps, Budget& steps) {
  return Exposer(sweep, steps).run(caps);
}

ScreenPolygons withoutHidden(Occluders& exposed) {
  ScreenPolygons kept;
  for (size_t index = 0; index < exposed.polygons().size(); ++index) {
    const Facet facet = facetOf(exposed.polygons(), index);
    if (!exposed.hide(facet)) kept.add(facet.corners, {}, facet.plane, facet.surface);
  }
  return kept;
}

}  // namespace scancast
