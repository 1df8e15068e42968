// Smooth shading for triangles that approximate curved surfaces but come without their normals.
#pragma once

#include "core/scene/model_data.hpp"

namespace scancast::importing {

/// Joins equal positions, and smooths across edges that bend by less than `degrees`. A mesh that is flat between its
/// creases gets no normals. Throws `Error` for an index that is out of range.
MeshData shadedWithCreases(std::span<const dvec3> positions, std::span<const uint32_t> triangles, double degrees);

}  // namespace scancast::importing
