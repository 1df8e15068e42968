// Projects the faces of a sweep into one list of polygons, which is where most engines start.
#pragma once

#include <span>
#include <vector>

#include "core/visibility/common/budget.hpp"
#include "core/visibility/common/handover.hpp"
#include "core/visibility/common/projector.hpp"

namespace scancast {

/// A face on the screen, or a piece of one.
struct ScreenPolygon {
  NearnessPlane plane;
  Rect samples;  ///< Those within its bounds.
  SurfaceId surface;
  uint32_t firstPoint, pointCount, firstRing, ringCount;
};

/// Polygons on the screen, with their points in one array.
class ScreenPolygons {
 public:
  /// Adds an even-odd polygon. `ringEnds` count from the first of `points`; without any, the points are one ring.
  void add(std::span<const dvec2> points, std::span<const uint32_t> ringEnds, const NearnessPlane& plane,
           SurfaceId surface);

  size_t size() const { return polygons_.size(); }
  const ScreenPolygon& operator[](size_t index) const { return polygons_[index]; }
  auto begin() const { return polygons_.begin(); }
  auto end() const { return polygons_.end(); }
  std::span<const dvec2> points(const ScreenPolygon& polygon) const {
    return {points_.data() + polygon.firstPoint, polygon.pointCount};
  }
  /// Counted from the polygon's first point.
  std::span<const uint32_t> ringEnds(const ScreenPolygon& polygon) const {
    return {ringEnds_.data() + polygon.firstRing, polygon.ringCount};
  }

 private:
  std::vector<ScreenPolygon> polygons_;
  std::vector<dvec2> points_;
  std::vector<uint32_t> ringEnds_;
};

/// What an engine asks of its polygons, and how many it can bear.
struct PolygonNeeds {
  const char* engine;
  bool convex;                     ///< Split each face into convex pieces.
  uint64_t mostFaces = 2000000;    ///< In the instances whose boxes are in view.
  uint64_t mostPolygons = 600000;  ///< On the screen.
  bool betweenSamples = false;     ///< Keep polygons whose bounds hold no sample, as a vector drawing must.
};

/// Gathers the polygons of one picture, within an engine's limits. Its calls throw `Error` beyond them.
class PolygonCollector {
 public:
  /// The most polygons that a picture may have over a sample, on average. This bounds the time to fill them.
  static constexpr uint64_t kMostLayers = 256;

  PolygonCollector(const Sweep& sweep, const PolygonNeeds& needs);

  const Projector& projector() const { return projector_; }
  void addInstance(const Layer& layer, uint32_t instance);
  void addFace(SurfaceId surface, const Face& face);
  /// See `Projector::project`.
  void addPolygon(SurfaceId surface, const Polygon& polygon, const dvec4& plane, bool twoSided);
  ScreenPolygons take() { return std::move(polygons_); }

 private:
  void addProjected(SurfaceId surface);
  void keep(std::span<const dvec2> points, std::span<const uint32_t> ringEnds, SurfaceId surface);

  PolygonNeeds needs_;
  Projector projector_;
  Rect picture_;
  Budget faces_, count_, corners_, splitting_, layers_;
  double unspentArea_ = 0;
  Rings<dvec2> pieces_;
  ScreenPolygons polygons_;
};

/// The polygons of all instances that an engine takes. Throws `Error` beyond its limits.
ScreenPolygons projectSweep(const Sweep& sweep, const Handover& handover, const PolygonNeeds& needs);

}  // namespace scancast
