#include "core/shading/daylight/sources.hpp"

#include <cmath>
#include <glm/gtc/quaternion.hpp>
#include <numbers>
#include <random>

#include "core/shading/lighting/light_estimate.hpp"
#include "core/shading/lighting/lighting.hpp"

namespace scancast {
namespace {

constexpr std::array<int, 9> kRayCounts{32, 64, 96, 128, 192, 320, 512, 768, 1024};
constexpr uint32_t kRayTurns = 32;
/// A probe tries this many lamps, the strongest where it stands.
constexpr size_t kLampsPerProbe = 24;

/// A spherical Fibonacci lattice.
std::vector<ProbeRay> spreadRays(int count, const glm::quat& turn) {
  std::vector<ProbeRay> rays;
  Cube<float> sums{};
  for (int index = 0; index < count; ++index) {
    const double height = 1 - (2 * index + 1.0) / count, radius = std::sqrt(1 - height * height);
    const double angle = 2 * std::numbers::pi * std::numbers::phi * index;
    const vec3 direction = turn * vec3(radius * std::cos(angle), height, radius * std::sin(angle));
    rays.emplace_back(ProbeRay{direction, glm::abs(direction)}).addTo(sums, 1.0F);
  }
  for (ProbeRay& ray : rays) {
    for (int axis = 0; axis < 3; ++axis) ray.weights[axis] /= sums[cubeSide(ray.direction, axis)];
  }
  return rays;
}

/// Exporters disagree about intensities by factors of thousands, so only their ratios count: the brightest lamp gives
/// half the sky's light at the height of a room, or at a share of the model's size.
std::vector<Sources::Lamp> lampsOf(const Scene& model, const Layout& layout) {
  constexpr float kFar = 1e5F;
  const Environment& environment = model.environment();
  const Light* sun = modelSun(environment);
  float brightest = 0;
  for (const Light& light : environment.lights) {
    if (light.kind != Light::Kind::Directional) brightest = std::max(brightest, brightness(light.color));
  }
  const double room = lightEstimateOf(model).roomHeight;
  const double reach = (room > 0 ? 0.6 * room : focusOf(model).diagonal() / 4) / layout.cell;
  std::vector<Sources::Lamp> lamps;
  for (const Light& light : environment.lights) {
    if (&light == sun || !(brightness(light.color) > 0)) continue;
    const vec3 axis = glm::normalize(layout.turn * light.direction);
    Sources::Lamp lamp{layout.point(light.position), axis, light.color, Tracer::kUnlimited, 0, 1};
    if (light.kind == Light::Kind::Directional) {
      lamp.position = -axis * kFar;
      lamp.colour *= kFar * kFar / brightness(sun->color);
    } else {
      lamp.colour *= static_cast<float>(0.5 * reach * reach) / brightest;
      if (light.range > 0) lamp.range = static_cast<float>(light.range / layout.cell);
    }
    if (light.kind == Light::Kind::Spot) {
      lamp.coneScale = 1 / std::max(1e-3F, std::cos(light.innerCone) - std::cos(light.outerCone));
      lamp.coneOffset = -std::cos(light.outerCone) * lamp.coneScale;
    }
    lamps.push_back(lamp);
  }
  return lamps;
}

}  // namespace

Cube<vec3> Sources::open() const {
  const vec3 level = (sky + ground) * 0.5F;
  return {level, level, sky, ground, level, level};
}

Cube<vec3> Sources::lampLightAt(const Tracer& tracer, const vec3& point) const {
  std::vector<std::pair<vec3, vec3>> arriving;  // Ways to lamps, and their light.
  for (const Lamp& lamp : lamps) {
    const vec3 way = lamp.position - point;
    const float squared = glm::dot(way, way) + 1e-6F, share = squared / (lamp.range * lamp.range);
    const float cone =
        std::clamp(lamp.coneOffset - glm::dot(way, lamp.axis) / std::sqrt(squared) * lamp.coneScale, 0.0F, 1.0F);
    // A lamp has a size, so that what is close to it does not burn out.
    const float strength = std::max(1 - share * share, 0.0F) * cone * cone / (squared + 2);
    if (strength > 0 && way != vec3(0)) arriving.emplace_back(way, lamp.colour * strength);
  }
  std::ranges::stable_sort(arriving, {}, [](const auto& each) { return -luminance(each.second); });
  arriving.resize(std::min(arriving.size(), kLampsPerProbe));
  Cube<vec3> light{};
  for (const auto& [way, colour] : arriving) {
    // The ray stops short of the lamp's own bulb.
    const float distance = glm::length(way);
    if (distance > 0.25F && tracer.isBlocked(point, way / distance, distance - 0.25F)) continue;
    for (int axis = 0; axis < 3; ++axis) light[cubeSide(way, axis)] += colour * (std::abs(way[axis]) / distance);
  }
  return light;
}

bool Sources::isSunlit(const Tracer& tracer, const Tracer::Hit& hit) const {
  const float lift = 0.003F + 2e-6F * hit.distance;
  return glm::dot(hit.normal, sun) > 0 && !tracer.isBlocked(hit.point + hit.normal * lift, sun);
}

void Sources::finish(const Cube<vec3>& received, const Cube<float>& openness, Probe& probe) const {
  // The fill comes mostly from above, like a ceiling's lamps, and no two sides of a room get the same.
  static constexpr Cube<float> kFillBySide{1.0F, 0.86F, 1.3F, 0.8F, 1.12F, 0.93F};
  float brightest = 0, mostOpen = 0;
  for (int side = 0; side < 6; ++side) {
    const float real = luminance(received[side]), own = fill * kFillBySide[side] * (0.1F + openness[side]);
    probe.light[side] = received[side] + vec3(1.03F, 1, 0.95F) * (std::hypot(real, own) - real);
    brightest = std::max(brightest, real);
    mostOpen = std::max(mostOpen, openness[side]);
  }
  if (hasRooms) {
    // A point that no probe sees lies in a corner, where a bright probe is one outside.
    const float trust = (mostOpen + 0.01F) * 0.05F / (brightest + 0.05F);
    probe.lastResort = 1e-3F * trust * trust;
    return;
  }
  // Planes describe round shapes badly, so bright probes count even behind their walls. In a place they count little,
  // since it may have a room that was not found.
  const float lit = std::min(brightest, 1.0F);
  probe.lastResort = (isThing ? 0.3F : 2e-3F) * lit * lit * lit + 1e-9F;
}

vec3 sunTint(const Scene& scene) {
  const Light* own = modelSun(scene.environment());
  return own ? own->color / std::max(luminance(own->color), 0.7F * brightness(own->color)) : vec3(1.07F, 1, 0.88F);
}

Sources sourcesOf(const Scene& model, const dvec3& sun, const Layout& layout) {
  const bool studio = lightEstimateOf(model).studio;
  return {.sun = layout.turn * sun,
          .sunColour = sunTint(model) * (studio ? 0.55F : 1) * Sources::kSunStrength,
          .sky = studio ? vec3(1.15F) : vec3(0.88F, 1, 1.2F),
          .ground = studio ? vec3(0.6F) : vec3(0.84F, 0.8F, 0.72F),
          .fill = 0.07F,
          .lamps = lampsOf(model, layout),
          .hasRooms = lightEstimateOf(model).roomHeight > 0,
          .isThing = studio};
}

std::span<const ProbeRay> probeRays(int count, uint32_t seed) {
  static const auto* const sets = [] {
    auto* all = new std::vector<std::vector<ProbeRay>>;  // Never freed: the background thread outlives `main`.
    std::minstd_rand random;                             // Not seeded: every server must choose alike.
    const auto any = [&] { return static_cast<float>(random() % 2001) / 1000 - 1; };
    for (const int each : kRayCounts) {
      for (uint32_t turn = 0; turn < kRayTurns; ++turn) {
        all->push_back(spreadRays(each, glm::normalize(glm::quat{any(), any(), any(), any()})));
      }
    }
    return all;
  }();
  const auto size = std::ranges::lower_bound(kRayCounts, std::min(count, kRayCounts.back())) - kRayCounts.begin();
  return (*sets)[size * kRayTurns + (seed * 2654435761U >> 16) % kRayTurns];
}

}  // namespace scancast
