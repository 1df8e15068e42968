// The vector and matrix types, which are GLM's, and helpers for affine transforms and planes.
#pragma once

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/mat3x3.hpp>
#include <glm/mat4x4.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>

namespace scancast {

using glm::dmat3;
using glm::dmat4;
using glm::dvec2;
using glm::dvec3;
using glm::dvec4;
using glm::vec2;
using glm::vec3;
using glm::vec4;

inline dvec3 transformPoint(const dmat4& affine, const dvec3& point) {
  return affine * dvec4(point, 1);
}

inline dmat4 translation(const dvec3& offset) {
  dmat4 matrix(1);
  matrix[3] = dvec4(offset, 1);
  return matrix;
}

/// A plane is (normal, offset). This is positive on the side that the normal points to.
inline double planeSide(const dvec4& plane, const dvec3& point) {
  return glm::dot(plane, dvec4(point, 1));
}

}  // namespace scancast
