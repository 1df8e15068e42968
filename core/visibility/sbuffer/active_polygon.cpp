#include "core/visibility/sbuffer/active_polygon.hpp"

#include <utility>

namespace scancast {
namespace {

/// Rounds up, within bounds that are not negative.
int ceilWithin(float position, int low, int high) {
  const float bounded = std::min(std::max(static_cast<float>(low), position), static_cast<float>(high));
  const int whole = static_cast<int>(bounded);
  return whole + (static_cast<float>(whole) < bounded);
}

/// The y of a row of points, of which a sample has `kPoints` x `kPoints`.
template <int kPoints>
float lineY(int line) {
  return (static_cast<float>(line) + 0.5F) / kPoints;
}

}  // namespace

bool ActivePolygon::start(const RasterParams& raster, SurfaceId surface, const dvec3& plane, float farthest,
                          float nearest) {
  if (outline_.empty()) return false;
  vec2 low = outline_.points[0], high = low;
  for (const vec2& point : outline_.points) {
    low = glm::min(low, point);
    high = glm::max(high, point);
  }
  low -= 1 - raster.inset + raster.slack;
  high -= raster.inset - raster.slack;
  const Rect& range = raster.range;
  extent_ = {ceilWithin(low.x, range.left, range.right), ceilWithin(low.y, range.top, range.bottom),
             ceilWithin(high.x, range.left, range.right), ceilWithin(high.y, range.top, range.bottom)};
  if (extent_.empty()) return false;
  findCriticalPoints(outline_.points.data(), outline_.ends, criticalPoints_);
  nextCriticalPoint_ = 0;
  activeEdges_.clear();
  surface_ = surface;
  plane_ = plane;
  farthest_ = farthest;
  nearest_ = nearest;
  return true;
}

/// Follows each chain through the band, and calls `visit(edge, first, end)` with the rows of points that each of its
/// edges crosses there.
template <int kPoints, class Visit>
void ActivePolygon::followChains(const Band& band, Visit visit) {
  const vec2* const points = outline_.points.data();
  const int firstLine = band.top * kPoints, endLine = (band.top + kBandRows) * kPoints;
  const auto firstLineFrom = [&](uint32_t vertex) {
    return ceilWithin(points[vertex].y * kPoints - 0.5F, firstLine, endLine);
  };
  const auto follow = [&](MonotoneChain& chain) {
    for (int line = firstLineFrom(chain.upper); line < endLine;) {
      if (!chain.advance(points, lineY<kPoints>(line))) return false;
      const int end = std::max(firstLineFrom(chain.lower), line + 1);
      visit(Edge{points[chain.upper], points[chain.lower]}, std::exchange(line, end), end);
    }
    return true;
  };

  for (; nextCriticalPoint_ < criticalPoints_.size(); ++nextCriticalPoint_) {
    const CriticalPoint& start = criticalPoints_[nextCriticalPoint_];
    if (points[start.vertex].y > lineY<kPoints>(endLine - 1)) break;
    activeEdges_.emplace_back(start, true);
    activeEdges_.emplace_back(start, false);
  }
  auto kept = activeEdges_.begin();
  for (MonotoneChain chain : activeEdges_) {
    if (follow(chain)) *kept++ = chain;
  }
  activeEdges_.erase(kept, activeEdges_.end());
}

/// Calls `mark(row, column)` where the outline crosses a row. Both count the band's points.
template <int kPoints, class Mark>
void ActivePolygon::findCrossings(const Band& band, Mark mark) {
  const int firstLine = band.top * kPoints, firstPoint = band.left * kPoints,
            endPoint = (band.left + band.width()) * kPoints;
  followChains<kPoints>(band, [&](const Edge& edge, int first, int end) {
    // The same arithmetic as for a triangle's edges, so that a shared edge gives both faces the same x.
    const float slope = (edge.lower.x - edge.upper.x) / (edge.lower.y - edge.upper.y);
    for (int line = first; line < end; ++line) {
      const float x = edge.upper.x + (lineY<kPoints>(line) - edge.upper.y) * slope;
      mark(line - firstLine, ceilWithin(x * kPoints - 0.5F, firstPoint, endPoint) - firstPoint);
    }
  });
}

void ActivePolygon::draw(const Kernels& kernels, const RasterParams& raster, Toggles* toggles, bool opaque,
                         Band& band) {
  if (extent_.top >= band.top + kBandRows || extent_.bottom <= band.top) return;
  // Floats are exact enough about a point in the band, on the line of the face's first vertex.
  const float x = std::clamp(outline_.points[0].x, 0.0F, raster.width),
              y = static_cast<float>(band.top + kBandRows / 2.0);
  const auto there = static_cast<float>(glm::dot(plane_, dvec3(double{x} + kNudgeX, double{y} + kNudgeY, 1)));
  const DepthRamp ramp{x, y, there, static_cast<float>(plane_.x), static_cast<float>(plane_.y), farthest_, nearest_};
  int left = band.width(), right = -1;
  const auto reach = [&](int first, int last) {
    left = std::min(left, first);
    right = std::max(right, last);
  };
  if (raster.coverageMasks) {
    findCrossings<4>(band, [&](int row, int point) {
      const uint32_t after = 15U << point % 4 & 15, shift = row % 4 * 4;
      toggles[point / 4].bits[row / 4] ^= after << shift;
      toggles[point / 4 + 1].bits[row / 4] ^= (after ^ 15) << shift;
      reach(point / 4, point / 4 + 1);
    });
  } else if (criticalPoints_.size() > 1 || !opaque) {
    findCrossings<1>(band, [&](int row, int column) {
      toggles[column].bits[row] ^= 0xffff;
      reach(column, column);
    });
  } else {
    // With one critical point there is one pair of chains, as in a triangle.
    bandEdges_.clear();
    followChains<1>(band, [&](const Edge& edge, int, int) { bandEdges_.push_back(edge); });
    return kernels.fillBetween(raster, bandEdges_, ramp, surface_, band);
  }
  if (right >= 0)
    kernels.fillToggles(raster, toggles, left, std::min(right, band.width()), ramp, surface_, opaque, band);
}

}  // namespace scancast
