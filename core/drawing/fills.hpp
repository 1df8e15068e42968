// The coloured faces of a drawing, in the order in which to paint them.
#pragma once

#include <vector>

#include "core/drawing/lines.hpp"

namespace scancast {

/// Polygons to paint in their order.
struct Fills {
  ScreenPolygons polygons;
  std::vector<uint32_t> colors;  ///< 0xRRGGBB for each.
};

/// The facets that show anywhere, from far to near, each in one colour. `sun` is a unit vector towards the light.
Fills fillFaces(const Visibility& visibility, const dvec3& sun, Budget& steps);

}  // namespace scancast
