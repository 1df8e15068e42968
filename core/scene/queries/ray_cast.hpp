// Single rays against a scene, for picks, walking and the reference engine.
#pragma once

#include <limits>
#include <optional>

#include "core/geometry/camera.hpp"
#include "core/scene/scene.hpp"

namespace scancast {

struct RayQuery {
  Ray ray;
  double from = 0, to = std::numeric_limits<double>::infinity();  ///< The range of the ray's parameter.
  std::optional<dvec4> section;        ///< Hits on the positive side of this plane do not count.
  bool opaqueOnly = false;             ///< Pass through glass and cut-outs.
  bool backFaces = false;              ///< Hit the backs of one-sided faces too.
  const ObjectMask* passes = nullptr;  ///< Objects to pass through, such as `Model::doors`.
  double pointSize = 1;                ///< See `Sweep`.
};

struct Hit {
  SurfaceId surface;
  double distance;  ///< The ray's parameter.
  dvec3 point;
  dvec3 normal;  ///< The face's, of unit length, turned against the ray.
};

/// The nearest exact face along a ray, found through the cluster trees in double precision.
std::optional<Hit> castRay(const Scene& scene, const RayQuery& query);

}  // namespace scancast
