// The simple solids that users can add to a scene.
#pragma once

#include <cstdint>

#include "core/scene/model_data.hpp"

namespace scancast {

enum class Shape : uint8_t { Box, Sphere, Cylinder, Cone, Pin };
constexpr int kShapeCount = 5;

/// A closed solid with normals that stands along y. All but the pin fill the cube from -0.5 to 0.5. The pin has its
/// point at the origin and its top at y = 1.
MeshData makeShape(Shape shape);

/// The height of the centre of the pin's round head, and its radius.
constexpr double kPinHeadHeight = 0.78, kPinHeadRadius = 0.22;

/// The rotation that stands a shape upright in a scene with this up direction.
dmat4 upright(const dvec3& up);

}  // namespace scancast
