// The step of preparing a mesh that finds its closed shells.
#pragma once

#include "core/scene/prepare/faces.hpp"

namespace scancast {

/// Sets `solid` on the faces of each closed shell that faces outwards. From outside, such a shell hides its own backs.
void markSolids(const MeshData& data, Faces& faces);

}  // namespace scancast
