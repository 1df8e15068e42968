#include "core/visibility/active_polygon.hpp"

namespace scancast {
namespace {

/// Rounds up, within bounds that are not negative.
int ceilWithin(float position, int low, int high) {
  const float bounded = std::min(std::max(static_cast<float>(low), position), static_cast<float>(high));
  const int whole = static_cast<int>(bounded);
  return whole + (static_cast<float>(whole) < bounded);
}

}  // namespace

bool ActivePolygon::start(const Screen& screen, SurfaceId surface, const dvec3& plane, float farthest, float nearest) {
  if (outline_.empty()) return false;
  vec2 low = outline_.points[0], high = low;
  for (const vec2& point : outline_.points) {
    low = glm::min(low, point);
    high = glm::max(high, point);
  }
  low -= 1 - screen.inset + screen.slack;
  high -= screen.inset - screen.slack;
  const Rect& range = screen.range;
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

/// Follows each section through the band and toggles the coverage where it crosses a scanline. A sample has
/// `kPoints` x `kPoints` points. Widens `left` and `right` to the columns that were touched.
template <int kPoints>
void ActivePolygon::markCrossings(Toggles* toggles, const Band& band, int& left, int& right) {
  const vec2* const points = outline_.points.data();
  const int firstLine = band.top * kPoints, endLine = (band.top + kBandRows) * kPoints;
  const int firstPoint = band.left * kPoints, endPoint = (band.left + band.width()) * kPoints;
  const auto lineY = [](int line) { return (static_cast<float>(line) + 0.5F) / kPoints; };

  const auto follow = [&](Section& section) {
    int line = ceilWithin(points[section.upper].y * kPoints - 0.5F, firstLine, endLine);
    while (line < endLine) {
      if (!section.advance(points, lineY(line))) return false;
      // The same arithmetic as for a triangle's edges, so that a shared edge gives both faces the same x.
      const vec2 upper = points[section.upper], lower = points[section.lower];
      const float slope = (lower.x - upper.x) / (lower.y - upper.y);
      for (; line < endLine && lineY(line) < lower.y; ++line) {
        const float x = upper.x + (lineY(line) - upper.y) * slope;
        const int point = ceilWithin(x * kPoints - 0.5F, firstPoint, endPoint) - firstPoint;
        const int column = point / kPoints, row = line - firstLine;
        left = std::min(left, column);
        right = std::max(right, column + (kPoints > 1));
        if constexpr (kPoints == 1) {
          toggles[column].bits[row] ^= 0xffff;
        } else {
          const uint32_t after = 15U << point % kPoints & 15, shift = row % kPoints * kPoints;
          toggles[column].bits[row / kPoints] ^= after << shift;
          toggles[column + 1].bits[row / kPoints] ^= (after ^ 15) << shift;
        }
      }
    }
    return true;
  };

  for (; nextCriticalPoint_ < criticalPoints_.size(); ++nextCriticalPoint_) {
    const CriticalPoint& start = criticalPoints_[nextCriticalPoint_];
    if (points[start.vertex].y > lineY(endLine - 1)) break;
    activeEdges_.emplace_back(start, true);
    activeEdges_.emplace_back(start, false);
  }
  auto kept = activeEdges_.begin();
  for (Section section : activeEdges_) {
    if (follow(section)) *kept++ = section;
  }
  activeEdges_.erase(kept, activeEdges_.end());
}

void ActivePolygon::draw(const Kernels& kernels, const Screen& screen, Toggles* toggles, bool opaque, Band& band) {
  if (extent_.top >= band.top + kBandRows || extent_.bottom <= band.top) return;
  int left = band.width(), right = -1;
  if (screen.coverageMasks) {
    markCrossings<4>(toggles, band, left, right);
  } else {
    markCrossings<1>(toggles, band, left, right);
  }
  if (right < 0) return;
  // Floats are exact enough about a point in the band, on the line of the face's first vertex.
  const float x = std::clamp(outline_.points[0].x, 0.0F, screen.width),
              y = static_cast<float>(band.top + kBandRows / 2.0);
  const DepthRamp plane{x,
                        y,
                        static_cast<float>(glm::dot(plane_, dvec3(x, y, 1))),
                        static_cast<float>(plane_.x),
                        static_cast<float>(plane_.y),
                        farthest_,
                        nearest_};
  kernels.fillToggles(screen, toggles, left, std::min(right, band.width()), plane, surface_, opaque, band);
}

}  // namespace scancast
