// Where a model's probes stand: a lattice along its walls, as fine as the bound on probes allows.
#pragma once

#include "core/shading/daylight/probes.hpp"
#include "core/shading/daylight/surfaces.hpp"

namespace scancast {

/// Daylight is worked out in lattice space, whose unit is the fine lattice's cell.
struct Layout {
  static constexpr size_t kMostProbes = 170'000, kMostNodes = 2'500'000;
  static constexpr float kCoarseCell = 2;
  /// Detail smaller than this does not matter to light.
  static constexpr double kGrain = 1.0 / 12;

  dmat3 turn{1};  ///< From world directions.
  dvec3 origin{0};
  double cell = 1;  ///< In world units.
  Lattice fine, coarse;

  vec3 point(const dvec3& world) const { return turn * (world - origin) / cell; }
  dmat4 fromWorld() const { return dmat4(turn / cell) * translation(-origin); }
};

/// Lays out the probes for a model, and gives its surfaces in lattice space. Without any, there are no probes.
Layout layOutProbes(const Scene& model, Surfaces& surfaces);

}  // namespace scancast
