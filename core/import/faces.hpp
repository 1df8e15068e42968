// Kinds of face that several formats share.
#pragma once

#include "core/scene/model_data.hpp"

namespace scancast::importing {

/// Adds a triangle strip. Triangles with a repeated corner only join strips, and are left out.
inline void addTriangleStrip(MeshData& mesh, std::span<const uint32_t> strip) {
  for (size_t last = 2; last < strip.size(); ++last) {
    const uint32_t a = strip[last - 2 + last % 2], b = strip[last - 1 - last % 2], c = strip[last];
    if (a != b && b != c && c != a) mesh.triangles.insert(mesh.triangles.end(), {a, b, c});
  }
}

}  // namespace scancast::importing
