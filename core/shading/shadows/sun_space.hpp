// The scene as the sun sees it, for both kinds of shadows.
#pragma once

#include <cmath>

#include "core/geometry/box.hpp"

namespace scancast {

/// Coordinates in which shadows fall straight along z. The unit is the world's.
struct SunSpace {
  dvec3 origin, right, down, forward;

  /// `sun` is the unit direction towards it.
  SunSpace(const dvec3& sun, const dvec3& centre) : origin(centre), forward(-sun) {
    right = glm::normalize(glm::cross(forward, std::abs(sun.y) < 0.99 ? dvec3(0, 1, 0) : dvec3(0, 0, 1)));
    down = glm::cross(forward, right);
  }
  dvec3 direction(const dvec3& world) const {
    return {glm::dot(world, right), glm::dot(world, down), glm::dot(world, forward)};
  }
  dvec3 point(const dvec3& world) const { return direction(world - origin); }
  dvec3 toWorld(const dvec3& point) const { return origin + right * point.x + down * point.y + forward * point.z; }
};

}  // namespace scancast
