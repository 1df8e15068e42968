// Convex polygons as STACK and CROSS (Hamlin and Gear) take them, and the comparison of their depths.
#pragma once

#include "core/visibility/common/screen_polygons.hpp"

namespace scancast {

/// The share of their nearness by which two faces may differ and count as one plane. See `hides`.
inline double coplanarTolerance(int coplanarSteps) {
  return coplanarSteps * 0x1.6p-24;
}

/// `hides` as a linear rule: a face shows where its nearness exceeds the other's times this.
inline double coplanarHandicap(SurfaceId surface, SurfaceId other, double tolerance) {
  return surface > other ? 1 / (1 + tolerance) : 1 + tolerance;
}

/// Positive on the inside of an edge of a ring whose `doubleArea` is positive: the distance times the edge's length.
inline double insideEdge(const dvec2& from, const dvec2& to, const dvec2& point) {
  return (to.x - from.x) * (point.y - from.y) - (to.y - from.y) * (point.x - from.x);
}

/// Twice the area of a convex ring over its perimeter: its width if it is thin, and never less than half of that.
double breadth(std::span<const dvec2> ring);

/// A convex polygon on the screen whose `doubleArea` is positive.
struct Facet {
  std::span<const dvec2> corners;
  NearnessPlane plane;
  SurfaceId surface;
};

inline Facet facetOf(const ScreenPolygons& polygons, size_t index) {
  return {polygons.points(polygons[index]), polygons[index].plane, polygons[index].surface};
}

/// How far one facet is in front of another, in coplanar tolerances, over all the screen that they share.
struct Lead {
  double least = 0, most = 0;

  bool coplanar() const { return least >= -1 && most <= 1; }
  bool intersect() const { return least < -1 && most > 1; }
  /// They are nowhere so close that a third facet could be both behind the farther and in front of the nearer.
  bool clear() const { return least > 3 || most < -3; }
};

/// Compares facets over their whole overlap. A comparison at one point, as in the papers, fails where they touch.
class FacetOrder {
 public:
  explicit FacetOrder(int coplanarSteps) : tolerance_(coplanarTolerance(coplanarSteps)) {}

  /// The lead of one plane over another at a point. It allows for corners that were moved to the grid.
  double leadAt(const NearnessPlane& plane, const NearnessPlane& other, const dvec2& point) const;
  /// The lead over the other's plane, taken all over `facet`.
  Lead overPlane(const Facet& facet, const Facet& other) const;
  /// The lead where the two overlap, or come within rounding of it. It is 0 if they do neither.
  Lead compare(const Facet& facet, const Facet& other);
  /// Whether the overlap of the last `compare` was more than rounding.
  bool overlapped() const;

 private:
  double tolerance_;
  Rings<dvec2> overlap_, scratch_;
};

}  // namespace scancast
