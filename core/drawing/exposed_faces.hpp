// The first step of a drawing: drops the faces that nearer ones provably hide, so that CROSS meets few.
#pragma once

#include <span>

#include "core/drawing/occluders.hpp"
#include "core/drawing/section_cut.hpp"

namespace scancast {

/// The surface of the faces that close cut solids. It is the largest, so they show over faces in their plane.
constexpr SurfaceId kCutSurface = UINT32_MAX;

/// Most of a building is hidden in any view. This goes through a sweep's faces from near to far, after the `caps`, and
/// keeps the convex pieces that those before them do not hide.
Occluders findExposedFaces(const Sweep& sweep, std::span<const Cap> caps, Budget& steps);

/// Of those, the ones that the later ones do not hide either.
ScreenPolygons withoutHidden(Occluders& exposed);

}  // namespace scancast
