// Splits polygons on the screen into convex pieces, for the engines that take no others.
#pragma once

#include "core/geometry/polygon.hpp"
#include "core/visibility/common/budget.hpp"

namespace scancast {

/// Twice a ring's area: positive if it turns from the x axis towards the y axis.
double doubleArea(std::span<const dvec2> ring);

/// Whether a ring goes round once and turns one way only, but for rounding.
bool isConvex(std::span<const dvec2> ring);

/// Replaces `pieces` with convex rings that tile the even-odd inside of a polygon: the polygon itself if it is convex,
/// else trapezoids between level lines through its vertices and self-crossings. Spends a step for each edge that
/// meets each such line.
void splitIntoConvexPieces(const Rings<dvec2>& polygon, Rings<dvec2>& pieces, Budget& steps);

}  // namespace scancast
