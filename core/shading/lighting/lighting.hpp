// The lights of one picture, in the form that the shading kernels read.
#pragma once

#include <vector>

#include "core/shading/view_space.hpp"

namespace scancast {

/// A point, spot or further directional light of the model's own. It casts no shadows.
struct Lamp {
  vec3 position, axis, colour;
  float inverseRangeSquared;
  float coneScale, coneOffset;  ///< Take the cosine from the axis to 0 at the outer cone and 1 at the inner.
};

/// The plain light of one picture, which serves where there is no daylight. It is in view space and in linear colours,
/// where 1 shows a surface in its own colour.
///
/// Only the sun casts shadows. The rest reaches every room: light from all around that depends on a surface's
/// orientation, and a light at the eye that fades with distance, which tells parallel walls apart.
struct Lighting {
  static constexpr size_t kMostLamps = 16;

  vec3 up;
  vec3 sun, sunColour;
  vec3 ambient;
  glm::mat3 byNormal;  ///< Takes a normal to what it adds to that, so that no two sides of a room are alike.
  float headlight, headlightStart, headlightFading;
  vec3 zenith, horizon, ground;
  std::vector<Lamp> lamps;
  bool studio = false;  ///< Gloss reflects soft boxes rather than a sky.

  Lighting(const Scene& scene, const View& view, const ViewSpace& space);
};

/// A colour's brightest channel.
float brightness(const vec3& colour);
/// The model's brightest directional light, or null.
const Light* modelSun(const Environment& environment);

/// The unit direction towards the sun, in the world: the view's, the model's brightest directional light, or the
/// estimate's.
dvec3 sunDirection(const Scene& scene, const View& view);

}  // namespace scancast
