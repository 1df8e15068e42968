// Depth sort, after Newell, Newell and Sancha: the lecture "Hidden Surface Algorithms", section 6.
#pragma once

#include "core/visibility/common/screen_polygons.hpp"

namespace scancast {

/// Orders convex polygons so that painting them one over another removes hidden surfaces. Those that pierce each other
/// or obscure each other in a cycle are split. A step takes about as long as comparing two polygons' extents.
/// Throws `Error` if the steps run out, or if there are too many pieces.
ScreenPolygons sortByDepth(const ScreenPolygons& convex, int coplanarSteps, Budget& steps);

}  // namespace scancast
