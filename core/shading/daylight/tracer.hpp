// Rays through a scene's surfaces, by Embree.
#pragma once

#include <limits>
#include <memory>
#include <optional>

#include "core/shading/daylight/surfaces.hpp"

struct RTCSceneTy;

namespace scancast {

/// Immutable, and shared by all threads.
class Tracer {
 public:
  static constexpr float kUnlimited = std::numeric_limits<float>::infinity();

  struct Hit {
    float distance;  ///< The ray's parameter.
    vec3 point;
    vec3 normal;  ///< Of unit length, turned against the ray.
    Surfaces::Colour colour;
    uint32_t triangle;
  };

  /// Builds its tree on the calling thread. Throws `Error` if it cannot.
  explicit Tracer(Surfaces surfaces);

  std::optional<Hit> trace(const vec3& origin, const vec3& direction, float reach = kUnlimited) const;
  bool isBlocked(const vec3& origin, const vec3& direction, float reach = kUnlimited) const;
  const vec3& glowOf(const Hit& hit) const { return surfaces_.glows[hit.colour.glow]; }
  bool hasMirrors() const { return !surfaces_.ids.empty(); }
  /// If it has mirrors. See `Surfaces::ids`.
  SurfaceId surfaceOf(const Hit& hit) const { return surfaces_.ids[hit.triangle]; }
  /// An estimate.
  size_t bytes() const { return 64 * surfaces_.triangles.size(); }

 private:
  Surfaces surfaces_;
  std::shared_ptr<RTCSceneTy> scene_;
};

}  // namespace scancast
