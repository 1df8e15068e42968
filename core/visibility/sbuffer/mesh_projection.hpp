// What the S-buffer works out once for an instance: its projection, and which sides of its faces can show.
#pragma once

#include "core/visibility/engine.hpp"
#include "core/visibility/sbuffer/kernels/kernels.hpp"

namespace scancast {

/// How the floats of a mesh or a tree lie on the screen in one sweep.
struct MeshProjection {
  Projection projection;
  dmat4 toScreen;
  dvec4 section;  ///< In the same space as the floats.

  MeshProjection() = default;
  MeshProjection(const Sweep& sweep, const dmat4& toWorld);
};

/// An instance in one sweep.
struct PlacedMesh : MeshProjection {
  const Mesh* mesh = nullptr;
  SurfaceId firstSurface = kNoSurface;
  bool opaque = true, representatives = false;
  /// The sign of the area on the screen of faces that do not show, or 0: for any face, and for those of closed shells.
  float droppedSide = 0, droppedSolidSide = 0;
  const Layer* hiding = nullptr;  ///< Set if the mesh holds many objects, of which some may be hidden.

  PlacedMesh() = default;
  PlacedMesh(const Sweep& sweep, const Layer& layer, uint32_t index);

  bool hides(uint32_t vertex) const { return hiding && hiding->hides(mesh->objects[vertex]); }
};

/// World units for one unit before a transform, at most.
double largestScale(const dmat4& toWorld);

/// All zero if the projection flattens its space.
Unprojection unprojectionOf(const MeshProjection& projection);

}  // namespace scancast
