// Convex polyhedra made from their symmetry, for atoms and the museum.
#pragma once

#include "core/scene/model_data.hpp"

namespace scancast::importing {

constexpr double kGoldenRatio = 1.618033988749895;

/// The convex hull of a few points, scaled to touch the unit sphere, with one polygon for each face. The points are
/// the `seeds` with all changes of sign and all cyclic changes of axes.
MeshData symmetricPolyhedron(std::initializer_list<dvec3> seeds);

}  // namespace scancast::importing
