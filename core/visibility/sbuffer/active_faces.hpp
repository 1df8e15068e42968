// The S-buffer's active polygon table: Barkan and Gordon, "The scanline principle", section 4.2.
#pragma once

#include <boost/container/small_vector.hpp>
#include <vector>

#include "core/visibility/sbuffer/active_polygon.hpp"
#include "core/visibility/sbuffer/band_pool.hpp"
#include "core/visibility/sbuffer/point_levels.hpp"

namespace scancast {

/// The faces of one or more clusters, set up for scan conversion.
struct ActiveFaces {
  bool opaque = true;
  std::vector<const ScreenPoints*> points;  ///< They are always opaque.
  std::vector<ActivePolygon*> polygons;
  boost::container::small_vector<PlacedBlock, 6> triangles;  ///< Mostly held in place, which spares a cache miss.
};

/// The paper's active polygon table: sets faces up when a cluster first may show, and keeps them to its last row.
class ActivePolygonTable {
 public:
  /// All three must outlive the sweep.
  void begin(const Kernels& kernels, const RasterParams& raster, const Camera& camera);
  const ActiveFaces& activate(const PlacedMesh& placed, uint32_t firstCluster, uint32_t clusterCount, int bottom);
  const ActiveFaces& activatePoints(const PlacedMesh& placed, const PointLevels& levels, uint32_t firstCluster,
                                    uint32_t clusterCount, int bottom, float nearest);
  void draw(const ActiveFaces& faces, Band& band);
  /// Frees the faces that end at or above a row.
  void reclaim(int row);

 private:
  /// The cluster that is being set up.
  struct Source {
    const PlacedMesh& placed;
    const Cluster& cluster;
    SurfaceId firstSurface;
    ActiveFaces& faces;
    int bottom;
  };

  ActiveFaces& lendFaces(int bottom, bool opaque);
  void addTriangles(const Source& source, bool clipping);
  void addPolygon(const Source& source, uint32_t face);
  void copyOutline(const Source& source, const PolygonRecord& record, ActivePolygon& polygon,
                   vec2& nearnessRange) const;
  void clipOutline(const Source& source, uint32_t face, ActivePolygon& polygon, vec2& nearnessRange);

  const Kernels* kernels_ = nullptr;
  const RasterParams* raster_ = nullptr;
  const Camera* camera_ = nullptr;
  BandPool<ActiveFaces> sets_;
  BandPool<TriangleBlock> blocks_;
  BandPool<ActivePolygon> polygons_;
  BandPool<ScreenPoints> points_;
  std::vector<Toggles> toggles_;

  struct alignas(64) VertexLanes {
    float values[kLanes];
  };
  std::vector<VertexLanes> vertexStorage_;
  ScreenVertices vertices_{};
  Polygon whole_, sectioned_;
  Rings<dvec4> clipped_, scratch_;
};

}  // namespace scancast
