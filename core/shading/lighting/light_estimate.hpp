// Chooses a sun and a brightness for a model that names neither.
#pragma once

#include "core/scene/scene.hpp"

namespace scancast {

/// What a few hundred rays tell about the light that suits a model.
struct LightEstimate {
  dvec3 sun;          ///< In front and off all axes, on the side from which more light reaches the floors indoors.
  float reflectance;  ///< The mean, in their brightest channel, of the surfaces met. Textures count as fairly bright.
  double roomHeight = 0;  ///< From floor to ceiling, in the middle case. 0 if it has no rooms.
  double metre = 1;       ///< In its units. A guess if its file does not say.
  bool studio = false;    ///< It is a thing rather than a place.
};

/// The estimate for the scene's model, made once. Edits do not change it.
const LightEstimate& lightEstimateOf(const Scene& scene);

}  // namespace scancast
