// The step of preparing a mesh that finds triangles which are pieces of one flat face, so that they are shaded as one.
#pragma once

#include "core/scene/prepare/mesh_block.hpp"

namespace scancast {

/// Fills `representatives` from the clusters, their corners and the vertices.
void findRepresentatives(MeshArrays& arrays);

}  // namespace scancast
