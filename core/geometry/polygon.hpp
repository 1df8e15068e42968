// Polygons of any shape as rings of points, with clipping and triangulation.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/geometry/vectors.hpp"

namespace scancast {

/// Closed rings of points. The inside is where a ray crosses an odd number of edges, so rings may be concave, cross
/// themselves or be holes.
template <class Point>
struct Rings {
  std::vector<Point> points;
  std::vector<uint32_t> ends;  ///< For each ring, the index after its last point.

  bool empty() const { return ends.empty(); }
  std::span<const Point> ring(size_t index) const {
    const uint32_t first = index ? ends[index - 1] : 0;
    return {points.data() + first, ends[index] - first};
  }
  /// Makes a ring of the points added since the last one, or drops them if they are fewer than three.
  void closeRing() {
    const uint32_t first = ends.empty() ? 0 : ends.back();
    if (points.size() - first < 3) return points.resize(first);
    ends.push_back(static_cast<uint32_t>(points.size()));
  }
  void clear() {
    points.clear();
    ends.clear();
  }
};

using Polygon = Rings<dvec3>;

/// Replaces `kept` with the part of `polygon` where `side(point)`, a linear function, is not negative
/// (Sutherland and Hodgman). An edge is cut at exactly the same point whichever way it runs.
template <class Point, class Side>
void clipRings(const Rings<Point>& polygon, Side side, Rings<Point>& kept) {
  kept.clear();
  for (size_t index = 0; index < polygon.ends.size(); ++index) {
    const std::span<const Point> ring = polygon.ring(index);
    const Point* from = &ring.back();
    double fromSide = side(*from);
    for (const Point& to : ring) {
      const double toSide = side(to);
      if (fromSide > 0 && toSide < 0) kept.points.push_back(*from + (to - *from) * (fromSide / (fromSide - toSide)));
      if (fromSide < 0 && toSide > 0) kept.points.push_back(to + (*from - to) * (toSide / (toSide - fromSide)));
      if (toSide >= 0) kept.points.push_back(to);
      from = &to;
      fromSide = toSide;
    }
    kept.closeRing();
  }
}

/// The even-odd test, by brute force.
bool contains(const Rings<dvec2>& polygon, const dvec2& point);

/// Twice the ring's area times its normal (Newell).
dvec3 areaVector(std::span<const dvec3> ring);

/// Splits a ring that does not cross itself into triangles by clipping ears. Returns three indices for each.
std::vector<uint32_t> triangulate(std::span<const dvec3> ring);

}  // namespace scancast
