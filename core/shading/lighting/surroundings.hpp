// What shading reads about the faces around a sample.
#pragma once

#include <array>
#include <cstdint>

#include "core/geometry/vectors.hpp"

namespace scancast {

class Reflector;
struct DaylightMap;

/// A light buffer as one view sees it.
struct SunMap {
  static constexpr int kSquareBits = 4;

  const uint16_t* depths = nullptr;  ///< Null without a light buffer. It has a border of 4 empty texels.
  int size = 0;                      ///< Texels a side, with the border.
  /// The greatest depth in each square of 16 x 16 texels, with `squares` to a row. 16 more can be read past the end.
  const uint16_t* deepest = nullptr;
  int squares = 0;
  std::array<vec4, 3> fromView;  ///< Take (x, y, z, 1) to a texel's place in its row, its row, and its depth.
  float texel = 0;               ///< Its width in view space.
  bool soft = false;             ///< Filter over 4 x 4 texels rather than 2 x 2.
};

/// Some rows of a coarse picture of ambient occlusion.
struct OcclusionMap {
  static constexpr int kRows = 32;  ///< Row `y` is at `y % kRows`.

  const vec2* points = nullptr;  ///< Depth, and the share of ambient light that arrives. Null without occlusion.
  int width = 0, height = 0;
  float step = 0;  ///< The distance in view space's x or y from a point to the next. The middle is at 0.
};

struct Surroundings {
  static constexpr int kMostNearMaps = 2;

  SunMap sun;
  std::array<SunMap, kMostNearMaps> nearSun;  ///< Sharper ones around the viewer, the smallest first.
  int nearMaps = 0;
  const DaylightMap* daylight = nullptr;  ///< Null for plain light.
  Reflector* reflector = nullptr;         ///< The worker's. It serves final pictures under daylight.
  OcclusionMap occlusion;
};

}  // namespace scancast
