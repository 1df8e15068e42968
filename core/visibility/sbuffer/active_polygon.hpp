// Scan conversion of one polygon, a band at a time: Barkan and Gordon, "The scanline principle", section 3.
#pragma once

#include <vector>

#include "core/visibility/sbuffer/critical_points.hpp"
#include "core/visibility/sbuffer/kernels/kernels.hpp"

namespace scancast {

/// A face of any shape on the screen, with its critical points and its own active edge table.
class ActivePolygon {
 public:
  /// The owner fills this, then calls `start`.
  Rings<vec2>& outline() { return outline_; }

  /// Returns false if the face covers no sample of the range. `plane` gives the nearness at (x, y, 1), which the face
  /// keeps between `farthest` and `nearest`.
  bool start(const RasterParams& raster, SurfaceId surface, const dvec3& plane, float farthest, float nearest);
  /// The paper's POLINE for all scanlines of a band. Bands come in order, but any may be left out. `toggles` has two
  /// more entries than the band has columns; all are zero before and after.
  void draw(const Kernels& kernels, const RasterParams& raster, Toggles* toggles, bool opaque, Band& band);

 private:
  template <int kPoints, class Visit>
  void followChains(const Band& band, Visit visit);
  template <int kPoints, class Mark>
  void findCrossings(const Band& band, Mark mark);

  Rings<vec2> outline_;
  std::vector<CriticalPoint> criticalPoints_;
  size_t nextCriticalPoint_ = 0;
  std::vector<MonotoneChain> activeEdges_;
  std::vector<Edge> bandEdges_;
  Rect extent_;
  SurfaceId surface_ = kNoSurface;
  dvec3 plane_{0};
  float farthest_ = 0, nearest_ = 0;
};

}  // namespace scancast
