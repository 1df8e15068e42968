#include "core/shading/daylight/ground_shadow.hpp"

#include <cmath>

namespace scancast {
namespace {

constexpr int kGroundSide = GroundShadow::kSide;

/// The share of the light that the model keeps from a point of the ground.
float groundLoss(const Tracer& tracer, const Sources& sources, const vec3& point, uint32_t seed) {
  constexpr float kSkyShare = 0.7F, kSunShare = 0.27F, kSunRadius = 0.06F;
  float sky = 0, sun = 0;
  for (const ProbeRay& ray : probeRays(64, seed)) {
    if (ray.direction.y > 0 && tracer.isBlocked(point, ray.direction)) sky += ray.weights.y;
  }
  const auto rays = probeRays(32, seed);
  for (size_t index = 0; index < rays.size() && sources.sun.y > 0; index += 4) {
    sun += tracer.isBlocked(point, sources.sun + rays[index].direction * kSunRadius) ? 1.0F / 8 : 0;
  }
  return kSkyShare * sky * (1.5F - 0.5F * sky) + kSunShare * sun;
}

}  // namespace

GroundShadow castGroundShadow(const Tracer& tracer, const Layout& layout, const Sources& sources, float level) {
  const vec3 size(layout.fine.size);
  const float width = std::max(size.x, size.z) + 2.4F * (size.y - 9), last = kGroundSide - 1;
  GroundShadow ground{{(size.x - width) / 2, level - 0.02F, (size.z - width) / 2}, width / last};
  std::vector<float> losses;
  for (int index = 0; index < kGroundSide * kGroundSide; ++index) {
    const vec3 offset(index % kGroundSide, 0, index / kGroundSide);
    losses.push_back(groundLoss(tracer, sources, ground.corner + offset * ground.texel, index));
  }
  ground.shades.assign(losses.size(), 1);
  for (int row = 1; row < kGroundSide - 1; ++row) {
    for (int column = 1; column < kGroundSide - 1; ++column) {
      float loss = 0;
      for (int tap = 0; tap < 9; ++tap) {
        const int right = tap % 3 - 1, down = tap / 3 - 1;
        loss += losses[(row + down) * kGroundSide + column + right] * (right ? 0.25F : 0.5F) * (down ? 0.25F : 0.5F);
      }
      const auto fade = [](int place) {
        return glm::smoothstep(1.0F, 14.0F, static_cast<float>(std::min(place, kGroundSide - 1 - place)));
      };
      ground.shades[row * kGroundSide + column] = 1 - loss * fade(row) * fade(column);
    }
  }
  return ground;
}

}  // namespace scancast
