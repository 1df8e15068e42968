// The step of preparing a mesh that finds triangles which are pieces of one flat face, so that they are shaded as one.
#pragma once

#include "core/scene/prepare/mesh_block.hpp"

namespace scancast {

/// Fills `representatives`, and reorders the triangles within their clusters so that the pieces of a face are together.
void findRepresentatives(MeshArrays& arrays);

}  // namespace scancast
