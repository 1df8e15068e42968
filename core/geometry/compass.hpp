// Level directions in a model with any up axis.
#pragma once

#include <cmath>
#include <numbers>

#include "core/geometry/vectors.hpp"

namespace scancast {

/// A level direction, `degrees` from a model's front towards its right. `up` has unit length.
inline dvec3 compass(const dvec3& up, double degrees) {
  const dvec3 axis = std::abs(up.x) < 0.9 ? dvec3(1, 0, 0) : dvec3(0, 1, 0);
  const dvec3 front = glm::normalize(glm::cross(axis, up)), right = glm::cross(up, front);
  const double angle = degrees * std::numbers::pi / 180;
  return front * std::cos(angle) + right * std::sin(angle);
}

}  // namespace scancast
