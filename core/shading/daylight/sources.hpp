// Where daylight comes from, in lattice space, and the rays that probes look for it with.
#pragma once

#include <span>

#include "core/shading/daylight/layout.hpp"
#include "core/shading/daylight/tracer.hpp"

namespace scancast {

/// The unit of all strengths is the sky's radiance. The sun's is what a surface that faces it receives.
struct Sources {
  static constexpr float kSunStrength = 3.8F;

  struct Lamp {
    vec3 position, axis, colour;
    float range;  ///< Infinite if it has none.
    float coneScale, coneOffset;
  };

  vec3 sun{0, 1, 0}, sunColour{0};
  vec3 sky{1}, ground{1};  ///< What a ray that meets nothing sees, going up or down.
  /// A light without a source, which keeps rooms without windows readable. It gives way where there is other light.
  float fill = 0;
  std::vector<Lamp> lamps;
  bool hasRooms = true;  ///< Light must then not leak in.
  bool isThing = false;  ///< Rather than a place.

  vec3 outside(const vec3& direction) const { return direction.y > 0 ? sky : ground; }
  /// The light where nothing is in the way.
  Cube<vec3> open() const;
  /// What the lamps give a point directly.
  Cube<vec3> lampLightAt(const Tracer& tracer, const vec3& point) const;
  /// The sun's light on a hit's surface, if nothing is in its way.
  vec3 sunlightOn(const Tracer::Hit& hit) const { return sunColour * std::max(glm::dot(hit.normal, sun), 0.0F); }
  bool isSunlit(const Tracer& tracer, const Tracer::Hit& hit) const;
  /// Sets a probe's light, with the fill added, from what it receives and how open it is on each side, from 0 to 1.
  void finish(const Cube<vec3>& received, const Cube<float>& openness, Probe& probe) const;
};

/// The sun's colour for a model, with a luminance of about 1.
vec3 sunTint(const Scene& scene);
/// The sky, the sun from the world direction `sun`, and the model's lamps.
Sources sourcesOf(const Scene& model, const dvec3& sun, const Layout& layout);

/// One of a probe's rays.
struct ProbeRay {
  vec3 direction;
  vec3 weights;  ///< Its shares of the three sides of a cube that it faces. Those of a side add up to 1.

  template <class Value>
  void addTo(Cube<Value>& cube, const Value& value) const {
    for (int axis = 0; axis < 3; ++axis) cube[cubeSide(direction, axis)] += value * weights[axis];
  }
};

/// At least `count` rays, up to 1,024, spread evenly over the sphere. Neighbouring `seed`s turn them differently.
std::span<const ProbeRay> probeRays(int count, uint32_t seed);

/// How open a direction is in which a surface lies `distance` fine cells away.
inline float opennessOf(float distance) {
  return distance / (distance + 1.5F);
}

}  // namespace scancast
