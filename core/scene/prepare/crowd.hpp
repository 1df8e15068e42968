// A crowd is one point cloud that stands for all the small objects of a model where they are a few pixels wide. Its
// points sample their faces, with colours and normals: Pfister and others, "Surfels".
#pragma once

#include <vector>

#include "core/scene/group.hpp"

namespace scancast {

/// If the instances hold very many small objects, marks those that are plain enough as `inCrowd` and adds the crowd. A
/// point of it keeps its object. Its alpha is 255 if it shows from its front only, and else 0.
void addCrowd(std::vector<Instance>& instances);

/// Where the objects are spheres, as atoms are, the crowd has just one point for each, at its centre. Such a point has
/// no normal, and its alpha is its radius as a share of its cluster's.
inline bool isCrowdOfBalls(const Mesh& mesh) {
  return !mesh.normals.empty() && mesh.normals[0] == std::array<int16_t, 3>{};
}

}  // namespace scancast
