#include "core/visibility/list_priority/depth_conflicts.hpp"

#include "core/visibility/common/convex_pieces.hpp"
#include "core/visibility/list_priority/split_convex.hpp"

namespace scancast {
namespace {

/// The least and the most that `own` comes in front of `other` at some points, as shares of its nearness there.
struct Leads {
  Leads(std::span<const dvec2> points, const NearnessPlane& own, const NearnessPlane& other) {
    for (const dvec2& point : points) {
      const double lead = 1 - other.at(point) / std::max(own.at(point), 1e-30);
      least = std::min(least, lead);
      most = std::max(most, lead);
    }
  }

  double least = INFINITY, most = -INFINITY;
};

/// Whether a ring is under a thousandth of a sample wide, like the overlap of faces that meet at a rounded seam.
bool isHairline(std::span<const dvec2> ring) {
  double perimeter = glm::distance(ring.back(), ring.front());
  for (size_t index = 1; index < ring.size(); ++index) perimeter += glm::distance(ring[index - 1], ring[index]);
  return doubleArea(ring) < 1e-3 * perimeter;
}

}  // namespace

Conflict ConflictTests::test(const DepthPolygon& p, const DepthPolygon& q) {
  // In one plane the larger id shows. So P passes tests 3 and 4 then only if it clearly leaves that plane.
  const bool winsTies = p.surface > q.surface;
  const double clearly = 64 * tolerance_;

  // 3. Does P lie on the far side of Q?
  const Leads ofP(p.points, p.plane, q.plane);
  if (ofP.most <= tolerance_ && (!winsTies || ofP.least < -clearly)) return {};
  // 4. Does Q lie on the near side of P?
  const Leads ofQ(q.points, q.plane, p.plane);
  if (ofQ.least >= -tolerance_ && (!winsTies || ofQ.most > clearly)) return {};
  // 5. Do their projections fail to overlap?
  const std::span<const dvec2> shared = overlap(p, q);
  if (shared.size() < 3) return {};

  // The depths where they overlap tell what the reversed tests would, and spare splitting polygons that do not meet.
  const Leads there(shared, p.plane, q.plane);
  const bool inFront = there.most > tolerance_, behind = there.least < -tolerance_;
  if (inFront) return {behind ? Conflict::Kind::Pierces : Conflict::Kind::Obscures, there.most};
  if (behind || !winsTies || isHairline(shared)) return {};
  return {Conflict::Kind::Obscures, 0};
}

bool ConflictTests::straddles(const DepthPolygon& polygon, const NearnessPlane& plane) const {
  const Leads leads(polygon.points, polygon.plane, plane);
  return leads.least < -tolerance_ && leads.most > tolerance_;
}

/// Cuts P by each edge of Q, moved inwards a little so that a shared edge is no overlap.
std::span<const dvec2> ConflictTests::overlap(const DepthPolygon& p, const DepthPolygon& q) {
  std::span<const dvec2> left = p.points;
  dvec2 from = q.points.back();
  for (const dvec2& to : q.points) {
    const dvec2 inwards(from.y - to.y, to.x - from.x);
    const double inset = 1e-8 * (std::abs(inwards.x) + std::abs(inwards.y));
    scratch_.clear();
    keepPositivePart(
        left, [&](const dvec2& point) { return glm::dot(point - from, inwards) - inset; }, 0, scratch_);
    std::swap(overlap_, scratch_);
    left = overlap_;
    if (left.size() < 3) break;
    from = to;
  }
  return left;
}

}  // namespace scancast
