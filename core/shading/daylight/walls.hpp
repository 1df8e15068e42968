// Finds the walls, floors and ceilings that hide parts of a probe's cells from it, so that no light leaks through them.
#pragma once

#include "core/shading/daylight/probes.hpp"
#include "core/shading/daylight/tracer.hpp"

namespace scancast {

/// A probe with its walls and state, but no light. It stands at `node` of a lattice whose cells are `cell` wide in the
/// tracer's space.
Probe findWalls(const Tracer& tracer, const ivec3& node, float cell);

/// Whether a probe lies inside a wall, or in a gap as narrow.
bool isBuried(const Probe& probe, const ivec3& node);

}  // namespace scancast
