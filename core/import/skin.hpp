// Poses a skinned mesh once, as it is read.
#pragma once

#include <glm/matrix.hpp>

#include "core/scene/model_data.hpp"

namespace scancast::importing {

/// Linear blend skinning. Each of `blends` is a vertex's sum of joint matrices times weights, which need not add up to
/// 1. A vertex with no weight stays.
inline void applySkin(MeshData& mesh, std::span<const dmat4> blends) {
  for (size_t vertex = 0; vertex < blends.size(); ++vertex) {
    const double weight = blends[vertex][3][3];
    if (weight == 0) continue;
    mesh.positions[vertex] = transformPoint(blends[vertex], mesh.positions[vertex]) / weight;
    if (mesh.normals.empty()) continue;
    const dmat3 linear(blends[vertex]);
    const bool flattens = glm::determinant(linear) == 0;
    if (!flattens) mesh.normals[vertex] = dvec3(mesh.normals[vertex]) * glm::inverse(linear);
  }
}

}  // namespace scancast::importing
