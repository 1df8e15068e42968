// The five tests of depth sort: the lecture "Hidden Surface Algorithms", section 6.
#pragma once

#include <span>
#include <vector>

#include "core/visibility/common/scanline.hpp"

namespace scancast {

/// The bounds of a polygon in x, y and nearness.
struct DepthExtents {
  dvec3 low, high;
};

/// A convex polygon on the screen whose ring has a positive `doubleArea`.
struct DepthPolygon {
  std::span<const dvec2> points;
  NearnessPlane plane;
  SurfaceId surface;
};

/// How a polygon P stands to another, Q.
struct Conflict {
  enum class Kind : uint8_t {
    None,      ///< P does not obscure Q, so it may be painted first.
    Obscures,  ///< Q must be painted first.
    Pierces,   ///< Each obscures the other.
  };
  Kind kind = Kind::None;
  double lead = 0;  ///< How far P comes in front of Q, as a share of its nearness.
};

class ConflictTests {
 public:
  /// See `Camera::coplanarSteps`.
  explicit ConflictTests(int coplanarSteps) : tolerance_(coplanarSteps * 0x1p-24) {}

  /// Whether P lies wholly behind all that is at least as near as `nearness`.
  bool liesBehind(const DepthExtents& p, double nearness) const { return p.high.z * (1 + tolerance_) < nearness; }
  /// Whether depths conflict and tests 1 and 2, on the x- and y-extents, both fail.
  bool extentsOverlap(const DepthExtents& p, const DepthExtents& q) const {
    return !liesBehind(p, q.low.z) && p.low.x < q.high.x && q.low.x < p.high.x && p.low.y < q.high.y &&
           q.low.y < p.high.y;
  }
  /// Tests 3, 4 and 5.
  Conflict test(const DepthPolygon& p, const DepthPolygon& q);
  /// Whether a polygon has vertices on both sides of a plane.
  bool straddles(const DepthPolygon& polygon, const NearnessPlane& plane) const;

 private:
  std::span<const dvec2> overlap(const DepthPolygon& p, const DepthPolygon& q);

  double tolerance_;
  std::vector<dvec2> overlap_, scratch_;
};

}  // namespace scancast
