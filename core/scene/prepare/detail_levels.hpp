// The step of preparing a mesh that makes coarser stand-ins for its parts, with meshoptimizer.
#pragma once

#include "core/scene/prepare/cluster_writer.hpp"

namespace scancast {

/// Gives the nodes of a mesh's tree their `DetailLevels`. `faces` are in the order of the exact clusters.
void addDetailLevels(const MeshData& data, const Faces& faces, ClusterWriter& writer, MeshArrays& arrays);

}  // namespace scancast
