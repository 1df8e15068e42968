// A scene as light meets it: plain triangles with one colour each, without detail that probes could not show.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/scene/scene.hpp"

namespace scancast {

struct Surfaces {
  /// Larger scenes keep plain light.
  static constexpr uint64_t kMostFaces = 30'000'000, kMostTriangles = 3'000'000;

  /// Files seldom mean a glow in real units. It lights its surroundings this many times more than it shows.
  static constexpr float kGlowGain = 4;
  /// Rougher surfaces blur what they mirror beyond telling.
  static constexpr float kRoughestMirror = 0.45F;

  struct Colour {
    std::array<uint8_t, 3> albedo;  ///< Linear, in 255ths.
    uint8_t glow;                   ///< A place in `glows`.

    vec3 reflectance() const { return vec3(albedo[0], albedo[1], albedo[2]) * (1.0F / 255); }
  };

  std::vector<vec3> vertices;
  std::vector<glm::uvec3> triangles;
  std::vector<Colour> colours;          ///< By triangle.
  std::vector<vec3> glows = {vec3(0)};  ///< Radiance.
  /// By triangle, for those of the imported model, whose ids no edit changes. Empty if no material mirrors anything.
  std::vector<SurfaceId> ids;

  std::array<vec3, 3> corners(size_t triangle) const {
    const glm::uvec3& indices = triangles[triangle];
    return {vertices[indices.x], vertices[indices.y], vertices[indices.z]};
  }
};

/// All that shows and is not glass, placed by `transform`. Vertices that it takes into the same cube of side `grain`
/// become one. Of a cut-out's triangles, as large a share stays as its texture is solid. Empty if there is too much.
Surfaces collectSurfaces(const Scene& scene, const dmat4& transform, double grain);

}  // namespace scancast
