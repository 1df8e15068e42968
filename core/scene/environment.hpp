// What a model has besides its faces: its up direction, its unit, its lights and where its detail lies.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/geometry/box.hpp"

namespace scancast {

/// A light of the model's own, in world coordinates, with the meaning of glTF's punctual lights.
struct Light {
  enum class Kind : uint8_t { Directional, Point, Spot };
  Kind kind = Kind::Point;
  dvec3 position{0};
  dvec3 direction{0, -1, 0};  ///< The way it shines.
  vec3 color{1};              ///< Linear, times the intensity: lux if directional, else candela.
  double range = 0;           ///< 0 is unlimited.
  float innerCone = 0, outerCone = 0.785F;
};

/// What surrounds a model's faces.
struct Environment {
  dvec3 up{0, 1, 0};
  std::vector<Light> lights;
  Box focus;                   ///< Where the detail is: the bounds without a vast ground or backdrop.
  std::optional<double> unit;  ///< Metres in one unit, if the file says.
};

}  // namespace scancast
