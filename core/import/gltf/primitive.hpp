// One glTF primitive as a mesh, in its still pose.
#pragma once

#include "core/import/gltf/document.hpp"

namespace scancast::importing {

/// The still pose of a mesh.
struct GltfDeformation {
  std::vector<double> morphWeights;
  std::vector<dmat4> joints;  ///< From the bind pose to the world. Empty if there is no skin.
};

/// Adds a primitive to the model's meshes and returns its index. `uvSets` are the two TEXCOORD_n that it keeps.
uint32_t readGltfPrimitive(GltfDocument& document, const Json& primitive, const GltfDeformation& deformation,
                           const std::array<uint64_t, 2>& uvSets, Context& context);

}  // namespace scancast::importing
