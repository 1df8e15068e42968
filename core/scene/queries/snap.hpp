// Snaps a pick to the corner, the centre of a round hole or the edge that the user most likely meant.
#pragma once

#include <optional>

#include "core/geometry/camera.hpp"
#include "core/scene/queries/features.hpp"

namespace scancast {

struct Snap {
  enum class Kind : uint8_t { Corner, Edge, Centre };  ///< A point of a scan counts as a corner.

  Kind kind;
  dvec3 point;
  SurfaceId surface;             ///< A face of the same object, close by.
  std::optional<Circle> circle;  ///< For a centre, and for an edge that is a circle's rim.
};

/// The nearest corner or centre that shows within `radius` samples of a place on the screen, or else the nearest edge.
/// The place itself need not be on anything. It looks at no more than about 20,000 faces, the nearest first.
std::optional<Snap> snap(const Scene& scene, const Camera& camera, const std::optional<dvec4>& section,
                         const dvec2& place, double radius);

}  // namespace scancast
