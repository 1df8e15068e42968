#pragma once

#include "core/visibility/engine.hpp"
#include "core/visibility/kernels/kernels.hpp"

namespace scancast {

/// How the floats of a mesh or a tree lie on the screen in one sweep.
struct Placement {
  Projection projection;
  dmat4 toScreen;
  dvec4 section;  ///< In the same space as the floats.

  Placement() = default;
  Placement(const Sweep& sweep, const dmat4& toWorld);
};

/// An instance in one sweep.
struct PlacedMesh : Placement {
  const Mesh* mesh = nullptr;
  SurfaceId firstSurface = kNoSurface;
  bool opaque = true;
  /// The sign of the area on the screen of faces that do not show, or 0: for any face, and for those of closed shells.
  float droppedSide = 0, droppedSolidSide = 0;

  PlacedMesh() = default;
  PlacedMesh(const Sweep& sweep, const Instance& instance, SurfaceId surface);
};

/// Finds the sides of a box that face the eye. They bound its nearness far better than its nearest corner does, above
/// all for things that lie just behind a wall or under a roof.
class BoxFronts {
 public:
  BoxFronts() = default;
  BoxFronts(const Placement& placement, const Screen& screen);

  /// A plane for each axis, all about one point. `nearest` is the box's greatest nearness.
  std::array<DepthRamp, 3> of(const TreeNode& node, int slot, const vec2& about, float nearest) const;

 private:
  dmat4 fromScreen_{1};  ///< By rows.
  double reach_ = 0, margin_ = 1;
};

}  // namespace scancast
