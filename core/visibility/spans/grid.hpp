// A fine grid on the screen, on which questions about points and edges have exact answers.
#pragma once

#include <cmath>
#include <compare>
#include <cstdint>

#include "core/geometry/vectors.hpp"

namespace scancast {

constexpr int64_t kGridSteps = 1 << 24;  ///< In a sample.
constexpr double kGridStep = 1.0 / kGridSteps;

/// Holds a product of three coordinates, for pictures of up to 2^18 samples a side.
using Exact = __int128;

/// Points compare in the order of a sweep: downwards, and along a level line to the right. So a level edge behaves
/// as if it fell slightly to the right, and needs no special handling.
struct GridPoint {
  int64_t y = 0, x = 0;

  static GridPoint nearest(const dvec2& point) {
    return {std::llrint(point.y * kGridSteps), std::llrint(point.x * kGridSteps)};
  }
  dvec2 onScreen() const { return dvec2(x, y) * kGridStep; }
  auto operator<=>(const GridPoint&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// The line from `top` through `bottom`.
struct GridLine {
  GridPoint top, bottom;

  int64_t dx() const { return bottom.x - top.x; }
  int64_t dy() const { return bottom.y - top.y; }
  /// Positive if a point is right of the line, 0 if it is on it.
  Exact side(const GridPoint& point) const { return Exact{dy()} * (point.x - top.x) - Exact{dx()} * (point.y - top.y); }
  /// Positive if this line runs more to the right than another.
  Exact gainOn(const GridLine& other) const { return Exact{dx()} * other.dy() - Exact{other.dx()} * dy(); }
  auto operator<=>(const GridLine&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// Rounds down. `divisor` must be positive.
inline int64_t floorDivide(Exact dividend, Exact divisor) {
  return static_cast<int64_t>((dividend >= 0 ? dividend : dividend - divisor + 1) / divisor);
}

}  // namespace scancast
