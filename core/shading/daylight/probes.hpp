// Probes: points of a lattice that know the light around them, and the walls that hide them. The idea is from Majercik
// and others, "Dynamic Diffuse Global Illumination with Ray-Traced Irradiance Fields"; planes stand for their depths.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <vector>

#include "core/geometry/vectors.hpp"

namespace scancast {

using glm::ivec3;

/// A value for each of the directions +x, -x, +y, -y, +z and -z of the lattice. Y is up.
template <class Value>
using Cube = std::array<Value, 6>;

inline int cubeSide(const vec3& direction, int axis) {
  return 2 * axis + (direction[axis] < 0);
}

/// The value for a unit direction: its squared components weigh the three sides that it faces.
template <class Value>
Value cubeAt(const Cube<Value>& cube, const vec3& direction) {
  const vec3 weights = direction * direction;
  return cube[cubeSide(direction, 0)] * weights.x + cube[cubeSide(direction, 1)] * weights.y +
         cube[cubeSide(direction, 2)] * weights.z;
}

inline float luminance(const vec3& colour) {
  return glm::dot(colour, vec3(0.25F, 0.6F, 0.15F));
}

inline ivec3 cellCorner(int index) {
  return {index & 1, index >> 1 & 1, index >> 2};
}

struct Probe {
  static constexpr int kMostWalls = 4;
  /// A point is fully seen once it is the inverse of this, in cells, in front of a wall.
  static constexpr float kWallSharpness = 12;
  /// How far, in cells, a point is lifted off its surface to find its cell, and to be tested against walls.
  static constexpr float kCellLift = 0.3F, kWallLift = 0.08F;
  /// A wall that hides all points, so that the probe serves only as a last resort.
  static constexpr vec4 kBlind{0, 0, 0, -1};

  Cube<vec3> light;  ///< The mean radiance that a surface facing each way receives. The sun itself is left out.
  /// Its weight for a point that it does not see. In rooms it counts only if no probe sees the point.
  float lastResort;
  uint32_t state;                      ///< 0 until all else is written, then 1 more than the number of walls.
  std::array<vec4, kMostWalls> walls;  ///< Planes, positive on its side, scaled by `kWallSharpness`.

  uint32_t loadState() const { return std::atomic_ref(const_cast<uint32_t&>(state)).load(std::memory_order_acquire); }
  /// Takes another's value, which other threads may read from then on.
  void publish(const Probe& from) {
    light = from.light;
    lastResort = from.lastResort;
    walls = from.walls;
    std::atomic_ref(state).store(from.state, std::memory_order_release);
  }
  /// From 0 to 1.
  float sees(const vec3& point) const {
    float seen = 1;
    for (uint32_t index = 1; index < state; ++index) seen = std::min(seen, glm::dot(walls[index - 1], vec4(point, 1)));
    return std::max(seen, 0.0F);
  }
};

/// The nodes of a lattice, one cell apart from the origin on. Those near a surface have a probe; the others share the
/// nearest.
struct Lattice {
  ivec3 size{0};
  std::vector<uint32_t> probeOfNode;  ///< X counts fastest.
  std::vector<uint32_t> nodeOfProbe;  ///< Neighbouring probes have close numbers.

  size_t probeCount() const { return nodeOfProbe.size(); }
  size_t bytes() const { return sizeof(uint32_t) * (probeOfNode.size() + nodeOfProbe.size()); }
  uint32_t node(const ivec3& place) const { return place.x + size.x * (place.y + size.y * place.z); }
  uint32_t probeAt(const ivec3& place) const { return probeOfNode[node(place)]; }
  ivec3 placeOf(uint32_t probe) const {
    const auto number = static_cast<int>(nodeOfProbe[probe]);
    return {number % size.x, number / size.x % size.y, number / size.x / size.y};
  }
  bool holds(const vec3& point) const {
    return glm::all(glm::greaterThanEqual(point, vec3(0))) && glm::all(glm::lessThan(point, vec3(size - 1)));
  }
  vec3 clamp(const vec3& point) const { return glm::clamp(point, vec3(0), vec3(size) - 1.001F); }

  /// Calls `visit(probe, weight)` for the corners of the cell of a point, which it must hold.
  template <class Visit>
  void forEachCorner(const vec3& point, Visit visit) const {
    const ivec3 cell(point);
    const vec3 within = point - vec3(cell);
    for (int index = 0; index < 8; ++index) {
      const vec3 shares = glm::mix(1.0F - within, within, vec3(cellCorner(index)));
      visit(probeAt(cell + cellCorner(index)), shares.x * shares.y * shares.z);
    }
  }
};

}  // namespace scancast
