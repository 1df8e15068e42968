#include "core/visibility/spans/facet.hpp"

#include "core/visibility/common/convex_pieces.hpp"
#include "core/visibility/spans/grid.hpp"

namespace scancast {

double breadth(std::span<const dvec2> ring) {
  double perimeter = 0;
  for (size_t from = ring.size() - 1, to = 0; to < ring.size(); from = to++) {
    perimeter += glm::distance(ring[from], ring[to]);
  }
  return perimeter > 0 ? std::abs(doubleArea(ring)) / perimeter : 0;
}

double FacetOrder::leadAt(const NearnessPlane& plane, const NearnessPlane& other, const dvec2& point) const {
  const double nearness = plane.at(point), otherNearness = other.at(point);
  const double steepness = std::abs(plane.perX - other.perX) + std::abs(plane.perY - other.perY);
  return (nearness - otherNearness) / (tolerance_ * std::max(nearness, 1e-30) + 4 * kGridStep * steepness);
}

Lead FacetOrder::overPlane(const Facet& facet, const Facet& other) const {
  Lead lead{INFINITY, -INFINITY};
  for (const dvec2& corner : facet.corners) {
    const double here = leadAt(facet.plane, other.plane, corner);
    lead = {std::min(lead.least, here), std::max(lead.most, here)};
  }
  return lead;
}

Lead FacetOrder::compare(const Facet& facet, const Facet& other) {
  overlap_.clear();
  overlap_.points.assign(facet.corners.begin(), facet.corners.end());
  overlap_.closeRing();
  dvec2 from = other.corners.back();
  for (const dvec2& to : other.corners) {
    const double margin = kGridStep * (std::abs(to.x - from.x) + std::abs(to.y - from.y));
    const auto inside = [&](const dvec2& point) { return insideEdge(from, to, point) + margin; };
    clipRings(overlap_, inside, scratch_);
    std::swap(overlap_, scratch_);
    if (overlap_.empty()) return {};
    from = to;
  }
  return overPlane({overlap_.points, facet.plane, facet.surface}, other);
}

bool FacetOrder::overlapped() const {
  return !overlap_.empty() && breadth(overlap_.points) > 4 * kGridStep;
}

}  // namespace scancast
