#include "core/shading/daylight/walls.hpp"

#include <cmath>

namespace scancast {
namespace {

/// Surfaces up to this many cells away along each axis may ask a probe for light.
constexpr float kProbeReach = 1 + Probe::kCellLift;

/// The ways to a node's 26 neighbours, the nearest first.
const std::array<vec3, 26>& neighbourWays() {
  static const std::array<vec3, 26> ways = [] {
    std::array<vec3, 26> all;
    for (int index = 0; index < 27; ++index) {
      if (index != 13) all[index - (index > 13)] = ivec3(index % 3, index / 3 % 3, index / 9) - 1;
    }
    std::ranges::stable_sort(all, {}, [](const vec3& way) { return glm::dot(way, way); });
    return all;
  }();
  return ways;
}

/// Of four rays aimed beside a hit, how many its plane stops, and how many are stopped by then at all.
struct Extent {
  int inPlane = 0, stopped = 0;
  float relief = 0;  ///< How far, in cells, the hit stands out from what stops them.

  bool wide() const { return stopped >= 3; }
};

Extent measureExtent(const Tracer& tracer, const vec3& origin, const Tracer::Hit& hit, float cell) {
  const vec3 across =
      glm::normalize(glm::cross(hit.normal, std::abs(hit.normal.y) < 0.7F ? vec3(0, 1, 0) : vec3(1, 0, 0)));
  const vec3 along = glm::cross(hit.normal, across);
  Extent extent;
  for (int index = 0; index < 4; ++index) {
    const vec3 aim = hit.point + (across * (index & 1 ? 0.5F : -0.5F) + along * (index & 2 ? 0.5F : -0.5F)) * cell;
    const auto beside = tracer.trace(origin, aim - origin, 1.25F);
    // A ray that grazes a curved wall misses it, but one from straight ahead does not.
    const auto ahead =
        beside ? std::nullopt : tracer.trace(aim + hit.normal * (0.02F * cell), -hit.normal, 0.25F * cell);
    if (!beside && !ahead) continue;
    ++extent.stopped;
    extent.inPlane += ahead || std::abs(beside->distance - 1) < 0.03F;
    extent.relief = std::max(extent.relief, glm::dot(hit.point - (beside ? beside : ahead)->point, hit.normal) / cell);
  }
  return extent;
}

}  // namespace

Probe findWalls(const Tracer& tracer, const ivec3& node, float cell) {
  const vec3 place(node), origin = place * cell;
  std::array<vec4, 26> wide, narrow;
  size_t wideCount = 0, narrowCount = 0, hits = 0;
  const auto isBehind = [](const vec3& point, const std::array<vec4, 26>& planes, size_t count, float margin) {
    return std::any_of(planes.begin(), planes.begin() + count,
                       [&](const vec4& plane) { return glm::dot(plane, vec4(point, 1)) < margin; });
  };
  for (const vec3& way : neighbourWays()) {
    const auto hit = tracer.trace(origin, way * cell, kProbeReach);
    if (!hit) continue;
    hits += hit->distance < 1;
    const vec3 point = hit->point / cell;
    if (isBehind(point, wide, wideCount, 0.05F)) continue;
    const Extent extent = measureExtent(tracer, origin, *hit, cell);
    // A cornice or a rib must not hide the wall that it stands on.
    const vec4 plane(hit->normal, std::max(extent.relief - 0.04F, 0.0F) - glm::dot(hit->normal, point));
    if (extent.wide()) {
      wide[wideCount++] = plane;
    } else if (extent.inPlane > 0 && !isBehind(point, narrow, narrowCount, 0.05F)) {
      narrow[narrowCount++] = plane;
    }
  }

  Probe probe{.state = 1};
  probe.walls.fill({0, 0, 0, 1});  // These hide nothing, so a look-up may test more walls than there are.
  const auto keep = [&](const vec4& plane) { probe.walls[probe.state++ - 1] = plane * Probe::kWallSharpness; };
  if (wideCount > Probe::kMostWalls && hits == neighbourWays().size()) {
    // It is too hemmed in to describe.
    keep(Probe::kBlind);
    return probe;
  }
  std::stable_sort(wide.begin(), wide.begin() + wideCount, [&](const vec4& a, const vec4& b) {
    return glm::dot(a, vec4(place, 1)) < glm::dot(b, vec4(place, 1));
  });
  for (size_t index = 0; index < wideCount && probe.state <= Probe::kMostWalls; ++index) keep(wide[index]);
  for (size_t index = 0; index < narrowCount && probe.state <= Probe::kMostWalls; ++index) keep(narrow[index]);
  return probe;
}

bool isBuried(const Probe& probe, const ivec3& node) {
  if (probe.state > 1 && vec3(probe.walls[0]) == vec3(0)) return true;
  constexpr float kSharpness = Probe::kWallSharpness;
  for (uint32_t first = 0; first + 1 < probe.state; ++first) {
    for (uint32_t second = 0; second < first; ++second) {
      const vec4 sum = probe.walls[first] + probe.walls[second];
      if (glm::length(vec3(sum)) < 0.2F * kSharpness && glm::dot(sum, vec4(node, 1)) < 0.8F * kSharpness) return true;
    }
  }
  return false;
}

}  // namespace scancast
