// Where a plane cuts a scene's objects: the outlines of the solids in it, and the lines of what is not closed.
#pragma once

#include <functional>
#include <vector>

#include "core/scene/scene.hpp"

namespace scancast {

/// Coordinates on a section plane.
struct SectionAxes {
  dvec4 plane;  ///< With a unit normal.
  dvec3 origin, x, y;

  /// The origin is the plane's point next to `near`.
  SectionAxes(const dvec4& section, const dvec3& near);
  dvec2 along(const dvec3& vector) const { return {glm::dot(vector, x), glm::dot(vector, y)}; }
  dvec3 inWorld(const dvec2& point) const { return origin + x * point.x + y * point.y; }
};

/// The cut through one object.
struct CrossSection {
  Face face;                         ///< The one with the longest cut.
  std::vector<Rings<dvec2>> solids;  ///< Each an outline and its holes, the larger first.
  std::vector<std::vector<dvec2>> sheets;
};

/// Cuts each object that shows in a layer of the scene. `spend` is told of the work, in steps of about ten nanoseconds,
/// and may throw.
std::vector<CrossSection> cutObjects(const Scene& scene, const Layer& layer, const SectionAxes& axes,
                                     const std::function<void(uint64_t)>& spend);

}  // namespace scancast
